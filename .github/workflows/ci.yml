# NOT YET RUN: no runner has ever taken this file. Its Linux job is the project's own check, and the last step of the
# other two has been tried on Linux and under Wine only.
name: ci
on: [push, pull_request]
permissions:
  contents: read
jobs:
  linux:
    runs-on: ubuntu-24.04
    container: debian:12
    timeout-minutes: 90
    steps:
      - run: apt-get update && apt-get install -y ca-certificates curl git libicu72 clang zlib1g-dev procps
      - uses: actions/checkout@v4
      - uses: actions/setup-dotnet@v4
        with:
          global-json-file: global.json
      - run: .ci/run
  other:
    strategy:
      fail-fast: false
      matrix:
        os: [windows-2025, macos-15]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 30
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-dotnet@v4
        with:
          global-json-file: global.json
      # The link, the boards and the rules. Many of the other tests need a POSIX shell and Linux's devices.
      - run: dotnet test --filter "FullyQualifiedName~Tests.Link.|FullyQualifiedName~Tests.Boards.|FullyQualifiedName~Tests.Rules."
      - run: dotnet publish src/LinkSim.Host --use-current-runtime --self-contained --output artifacts/program
      - run: .ci/try-program "$PWD/artifacts/program/linksim"
