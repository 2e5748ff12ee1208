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

    private readonly Process process;
    private string? complaint;

    public QemuProcess(string program, IEnumerable<string> arguments, SafeFileHandle[] inherited)
    {
        var start = new ProcessStartInfo("/bin/sh", ["-c", Tether, "sh", program, .. arguments])
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        process = new Process { StartInfo = start };
        process.ErrorDataReceived += (_, line) => complaint = string.IsNullOrEmpty(line.Data) ? complaint : line.Data;
        lock (Starting)
        {
            Array.ForEach(inherited, handle => Libc.SetInherited(handle, true));
            process.Start();
            Array.ForEach(inherited, handle => Libc.SetInherited(handle, false));
        }

        process.BeginErrorReadLine();
    }

    /// <summary>Null while it runs.</summary>
    public int? ExitCode => process.HasExited ? process.ExitCode : null;

    /// <summary>Says that it has died, with its last message.</summary>
    public BoardException Death()
    {
        const int SignalBase = 128;
        process.WaitForExit();
        int code = process.ExitCode;
        string how = code > SignalBase ? $"was ended by signal {code - SignalBase}" : $"exited with {code}";
        return new BoardException(
            $"QEMU {how} before the run was "
                + $"over{(complaint is null ? "" : $": {Words.Printable(complaint).TrimEnd('.')}")}."
        );
    }

    /// <summary>It last printed that a signal had ended it, although it then exits with 0.</summary>
    public bool WasSignalled()
    {
        process.WaitForExit();
        return complaint?.Contains("terminating on signal", StringComparison.Ordinal) == true;
    }

    public void Dispose()
    {
        process.StandardInput.Close();
        process.WaitForExit();
        process.Dispose();
    }
}
