# A job that tests a driver on every commit. Copy it to .github/workflows/ in the driver's repository, which is taken to
# have LinkSim as the submodule linksim/. Other CI systems need only the three `run` steps and results/junit.xml.
name: panel tests
on: [push, pull_request]
jobs:
  linksim:
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v4
        with:
          submodules: true
      - uses: actions/setup-dotnet@v4
        with:
          dotnet-version: 10.0.x
      - name: Build liblinksim
        run: dotnet publish linksim/src/LinkSim.CApi
      - name: Build the driver for the PC
        run: >
          cc linksim/examples/c-driver/driver.c -Ilinksim/artifacts/c -Llinksim/artifacts/c -llinksim
          -Wl,-rpath,"$PWD/linksim/artifacts/c" -o driver
      - name: Run the suite
        run: dotnet run --project linksim/src/LinkSim.Host -- test --jobs 2 --out results -- ./driver
      - uses: actions/upload-artifact@v4
        if: always()
        with:
          name: panel-reports
          path: results
