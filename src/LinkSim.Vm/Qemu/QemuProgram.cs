using System.ComponentModel;
using System.Diagnostics;
using System.Globalization;
using System.Text.RegularExpressions;
using LinkSim.Protocol.Text;

namespace LinkSim.Vm.Qemu;

/// <summary>The QEMU that is installed.</summary>
/// <param name="Path">Its name or path.</param>
/// <param name="NeedsHotPlug">It crashes if the proxy device is there before Linux has booted, as 10.0 does.</param>
internal sealed partial record QemuProgram(string Path, bool NeedsHotPlug)
{
    public const string Variable = "LINKSIM_QEMU";
    private const string UsualName = "qemu-system-x86_64";
    private const int FirstWithProxy = 6;
    private const int LastWithColdPlug = 7;

    /// <exception cref="InputException">There is none that will do.</exception>
    public static QemuProgram Find() =>
        At(Environment.GetEnvironmentVariable(Variable) is { Length: > 0 } given ? given : UsualName);

    /// <exception cref="InputException">It is no QEMU that will do.</exception>
    public static QemuProgram At(string path)
    {
        if (!OperatingSystem.IsLinux())
        {
            throw new InputException("A guest can be run only on Linux.");
        }

        Match version = Version().Match(AskVersion(path));
        int major = version.Success ? int.Parse(version.Groups[1].Value, CultureInfo.InvariantCulture) : 0;
        return major >= FirstWithProxy
            ? new QemuProgram(path, NeedsHotPlug: major > LastWithColdPlug)
            : throw new InputException($"{Words.Quote(path)} is not QEMU {FirstWithProxy} or later.");
    }

    private static string AskVersion(string path)
    {
        var start = new ProcessStartInfo(path, ["--version"]) { RedirectStandardOutput = true };
        try
        {
            using Process process = Process.Start(start) ?? throw new Win32Exception();
            return process.StandardOutput.ReadToEnd();
        }
        catch (Win32Exception e)
        {
            throw new InputException(
                $"QEMU cannot be started as {Words.Quote(path)}; install qemu-system-x86, or set {Variable} to it.",
                e
            );
        }
    }

    [GeneratedRegex(@"QEMU emulator version (\d{1,4})\.")]
    private static partial Regex Version();
}
