# A job that tests a kernel's i915 on every commit. It takes the repository to be the kernel's, with LinkSim as the
# submodule linksim/ and a baseline in linksim-baseline.json. It needs no KVM.
name: panel tests
on: [push, pull_request]
jobs:
  linksim:
    runs-on: ubuntu-24.04
    container: debian:12
    steps:
      - name: Install the tools
        run: >
          apt-get update && apt-get install -y --no-install-recommends
          git ca-certificates curl libicu72 qemu-system-x86 busybox-static gcc libc6-dev xz-utils
          make flex bison bc libelf-dev libssl-dev
      - uses: actions/checkout@v4
        with:
          submodules: true
      - uses: actions/setup-dotnet@v4
        with:
          dotnet-version: 10.0.x
      - name: Build the kernel
        run: make defconfig && make -j"$(nproc)" bzImage modules
      - name: Make a guest of it
        run: dotnet run --project linksim/src/LinkSim.Host -- vm prepare --kernel . --out /tmp/guest
      - name: Run the suite
        run: >
          dotnet run --project linksim/src/LinkSim.Host --
          test --guest /tmp/guest --jobs 2 --baseline linksim-baseline.json --out results
      - uses: actions/upload-artifact@v4
        if: always()
        with:
          name: panel-reports
          path: results
