using System.Diagnostics;
using LinkSim.Protocol.Text;
using Microsoft.Win32.SafeHandles;

namespace LinkSim.Vm.Qemu;

/// <summary>A running QEMU. It ends when this process does, even if that is killed.</summary>
internal sealed class QemuProcess : IDisposable
{
    // The shell becomes QEMU. A child of it waits for our end of its input to close, and then kills it.
    private const string Tether = "exec 3<&0; (read -r _ <&3; kill -KILL $$) >/dev/null 2>&1 & exec \"$@\" </dev/null";

    // No QEMU may inherit what is meant for another.
    private static readonly Lock Starting = new();

    private static readonly TimeSpan DrainTime = TimeSpan.FromSeconds(2);

    private readonly Process process;
    private readonly Task<string> complaints;

    public QemuProcess(string program, IEnumerable<string> arguments, SafeFileHandle[] inherited)
    {
        var start = new ProcessStartInfo("/bin/sh", ["-c", Tether, "sh", program, .. arguments])
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        process = new Process { StartInfo = start };
        lock (Starting)
        {
            Array.ForEach(inherited, handle => Libc.SetInherited(handle, true));
            process.Start();
            Array.ForEach(inherited, handle => Libc.SetInherited(handle, false));
        }

        complaints = process.StandardError.ReadToEndAsync();
    }

    /// <summary>Null while it runs.</summary>
    public int? ExitCode => process.HasExited ? process.ExitCode : null;

    /// <summary>What to tell the user once it has exited, if the guest did not make it do so.</summary>
    public BoardException Death()
    {
        const int SignalBase = 128;
        int code = process.ExitCode;
        string printed = complaints.Wait(DrainTime) ? complaints.Result : "";
        string how = code switch
        {
            0 => "was told to end",
            > SignalBase => $"was ended by signal {code - SignalBase}",
            _ => $"exited with {code}",
        };
        string? last = printed.Split('\n', StringSplitOptions.RemoveEmptyEntries).LastOrDefault();
        string cause = last is null ? "" : $": {Words.Printable(last).TrimEnd('.')}";
        return new BoardException($"QEMU {how} before the run was over{cause}.");
    }

    public void Dispose()
    {
        process.StandardInput.Close();
        process.WaitForExit();
        process.Dispose();
    }
}
