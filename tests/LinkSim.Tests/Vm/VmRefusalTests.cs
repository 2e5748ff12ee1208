using System.Runtime.Versioning;
using LinkSim.Tests.Support;
using LinkSim.Vm.Qemu;

namespace LinkSim.Tests.Vm;

/// <summary>What goes wrong before a guest runs. A script stands in for QEMU.</summary>
[TestClass]
[OSCondition(OperatingSystems.Linux)]
[SupportedOSPlatform("linux")]
public sealed class VmRefusalTests : IDisposable
{
    private const string ReportsAPowerOff = """
        [[ $* =~ id=monitor,fd=([0-9]+) ]]
        echo '{"event": "SHUTDOWN", "data": {"guest": true}}' >&${BASH_REMATCH[1]}
        """;

    private readonly TempFolder guest = new();

    public VmRefusalTests()
    {
        guest.Write("guest.json", """{"format":2,"kernel":"6.1.0"}""");
        guest.Write("kernel", "");
        guest.Write("initramfs", "");
    }

    public void Dispose() => guest.Dispose();

    [TestMethod]
    public void WrongOptionsAreRefused()
    {
        Linksim.Run("vm", "run").ExpectRefusal("--guest");
        Linksim.Run("vm", "run", "--guest", guest["none"]).ExpectRefusal("no such folder", "vm prepare");
        Linksim.Run("vm", "run", "--guest", guest.Path, "--gpu", "rv350").ExpectRefusal("kabylake or tigerlake");
        Linksim.Run("test", "--gpu", "tigerlake").ExpectRefusal("--guest");
    }

    [TestMethod]
    [DataRow("""{"format":3}""", "upgrade LinkSim")]
    [DataRow("""{"format":1,"kernel":"6.1.0"}""", "an earlier LinkSim")]
    [DataRow("[]", "damaged")]
    [DataRow("{", "damaged")]
    public void AGuestOfAnotherFormatIsRefused(string manifest, string words)
    {
        guest.Write("guest.json", manifest);

        Linksim.Run("vm", "run", "--guest", guest.Path).ExpectRefusal(words);
    }

    [TestMethod]
    public void MissingQemuIsNamed() => RunWith(guest["no-qemu"]).ExpectRefusal("install qemu-system-x86");

    [TestMethod]
    [DataRow("5.2.0", "exit 0", 2, "QEMU 6 or later")]
    [DataRow("7.2.0", "kill -SEGV $$", 3, "QEMU was ended by signal 11")]
    [DataRow("7.2.0", "echo no such device >&2; exit 1", 3, "exited with 1 before the run was over: no such device")]
    [DataRow("7.2.0", "exit 0", 3, "QEMU was told to end")]
    [DataRow("7.2.0", ReportsAPowerOff, 2, "stopped while it was booting")]
    public void AQemuThatFailsIsNoPass(string version, string ending, int code, string words)
    {
        string script =
            $"#!/bin/bash\n[ \"$1\" = --version ] && echo 'QEMU emulator version {version}' && exit\n{ending}\n";
        File.SetUnixFileMode(guest.Write("qemu", script), UnixFileMode.UserRead | UnixFileMode.UserExecute);

        Outcome outcome = RunWith(guest["qemu"]).Expect(code);

        Assert.Contains(words, outcome.Error);
        Assert.HasCount(1, outcome.Error.TrimEnd().Split('\n'));
        Assert.AreEqual("", outcome.Out);
    }

    private Outcome RunWith(string qemu) =>
        Linksim.Start(["vm", "run", "--guest", guest.Path], (QemuProgram.Variable, qemu)).Finish();
}
