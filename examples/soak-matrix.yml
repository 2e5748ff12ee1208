# One soak over four GitHub Actions jobs, and a fifth that merges them.
# Copy it to .github/workflows/ in a LinkSim checkout. In any other CI system it is the same two commands.
name: soak
on:
  schedule:
    - cron: "0 18 * * 5"
  workflow_dispatch:
jobs:
  soak:
    runs-on: ubuntu-24.04
    strategy:
      fail-fast: false
      matrix:
        shard: [1, 2, 3, 4]
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-dotnet@v4
        with:
          dotnet-version: 10.0.x
      - run: >
          dotnet run -c Release --project src/LinkSim.Host --
          soak --db shard-${{ matrix.shard }}.db --shard ${{ matrix.shard }}/4
          --seed ${{ github.run_number }} --duration 5h
      - uses: actions/upload-artifact@v4
        if: always()
        with:
          name: shard-${{ matrix.shard }}
          path: shard-${{ matrix.shard }}.db*
  report:
    runs-on: ubuntu-24.04
    needs: soak
    if: always()
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-dotnet@v4
        with:
          dotnet-version: 10.0.x
      - uses: actions/download-artifact@v4
        with:
          pattern: shard-*
          merge-multiple: true
      - run: dotnet run --project src/LinkSim.Host -- report shard-*.db --out results
      - uses: actions/upload-artifact@v4
        if: always()
        with:
          name: soak-report
          path: results
