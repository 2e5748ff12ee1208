using System.ComponentModel;
using System.Diagnostics;
using LinkSim.Lab.Sources;

namespace LinkSim.Vm.Guests;

/// <summary>One of the system's tools, running. Cancelling or disposing ends it and its children.</summary>
internal sealed class Tool : IDisposable
{
    private const int EndedByCtrlC = 130;

    private readonly Process process;
    private readonly Task<string> complaint;
    private readonly CancellationToken cancellation;
    private readonly CancellationTokenRegistration onCancel;

    /// <param name="package">The Debian package that has it.</param>
    /// <param name="words">The tool and its arguments.</param>
    /// <param name="folder">Where it works, and keeps its temporary files.</param>
    /// <param name="cancellation">Ends it.</param>
    /// <exception cref="InputException">It is missing.</exception>
    public Tool(string package, string[] words, string folder, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        var start = new ProcessStartInfo(words[0], words.Skip(1))
        {
            WorkingDirectory = folder,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            Environment = { ["LC_ALL"] = "C", ["TMPDIR"] = folder },
        };
        try
        {
            process = Process.Start(start) ?? throw new Win32Exception();
        }
        catch (Win32Exception e)
        {
            throw new InputException($"Making this guest needs {words[0]}; install {package}.", e);
        }

        this.cancellation = cancellation;
        complaint = process.StandardError.ReadToEndAsync(CancellationToken.None);
        onCancel = cancellation.Register(() => process.Kill(entireProcessTree: true));
    }

    public Stream Output => process.StandardOutput.BaseStream;

    /// <summary>Its last words on standard error, to follow a sentence. Waits for its end.</summary>
    public string LastWords => UserCommand.LastWords(complaint.GetAwaiter().GetResult());

    /// <summary>Waits for its end, and returns the exit code.</summary>
    /// <param name="rest">Takes the output that has not been read.</param>
    public int Finish(Stream rest)
    {
        Output.CopyTo(rest);
        process.WaitForExit();
        cancellation.ThrowIfCancellationRequested();

        // The terminal signals the tool too, which may end before the cancellation arrives.
        return process.ExitCode == EndedByCtrlC ? throw new OperationCanceledException() : process.ExitCode;
    }

    public void Dispose()
    {
        onCancel.Dispose();
        process.Kill(entireProcessTree: true);
        process.WaitForExit();
        process.Dispose();
    }
}
