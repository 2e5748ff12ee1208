using System.ComponentModel;
using System.Diagnostics;
using System.Text;
using LinkSim.Protocol.Text;

namespace LinkSim.Lab.Sources;

/// <summary>
/// One run of a user's program. It is started without a shell, gets no input, and the end of its output is kept.
/// </summary>
internal sealed class UserCommand : IDisposable
{
    private const int KeptCharacters = 1 << 18;

    // A child of the program may keep its output open.
    private static readonly TimeSpan DrainTime = TimeSpan.FromMilliseconds(500);

    private readonly Process process;
    private readonly StringBuilder output = new();
    private readonly Task draining;
    private readonly Descendants descendants = new();

    /// <exception cref="InputException">It cannot be started.</exception>
    public UserCommand(IReadOnlyList<string> words, IEnumerable<(string Name, string? Value)> variables)
    {
        string program = words[0].Contains('/', StringComparison.Ordinal) ? Path.GetFullPath(words[0]) : words[0];
        var start = new ProcessStartInfo(program, words.Skip(1))
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        foreach (var (name, value) in variables)
        {
            start.Environment[name] = value;
        }

        descendants.Mark(start);
        try
        {
            process = Process.Start(start) ?? throw new Win32Exception();
        }
        catch (Exception e) when (e is Win32Exception or InvalidOperationException)
        {
            string cause = e is Win32Exception { NativeErrorCode: var code and not 0 }
                ? new Win32Exception(code).Message
                : "it is not a program";
            throw new InputException(
                $"The command {Words.Quote(words[0])} cannot be started: {cause.TrimEnd('.')}.",
                e
            );
        }

        process.StandardInput.Close();
        draining = Task.WhenAll(KeepAsync(process.StandardOutput), KeepAsync(process.StandardError));
    }

    public static TimeSpan PollInterval => TimeSpan.FromMilliseconds(200);

    public int? ExitCode => process.HasExited ? process.ExitCode : null;

    /// <summary>How it ended, as in "exited with 1"; or null if it has not.</summary>
    public string? Ending =>
        ExitCode switch
        {
            null => null,
            > 128 and < 160 and var code => $"was ended by signal {Signal(code - 128)}",
            var code => $"exited with {code}",
        };

    public bool Crashed => ExitCode is < 0 or (> 128 and < 160);

    public bool WaitForExit(TimeSpan time) => process.WaitForExit(time);

    /// <summary>Ends it and its children if it still runs, and returns what it printed.</summary>
    public string Stop()
    {
        EndIfRunning();
        process.WaitForExit();
        draining.Wait(DrainTime);
        lock (output)
        {
            return output.ToString();
        }
    }

    public static string Overdue(TimeSpan timeout) =>
        FormattableString.Invariant($"was still running after {timeout.TotalSeconds} s, and was ended");

    /// <summary>The last line of some output, as a sentence to follow a complaint; or nothing.</summary>
    public static string LastWords(string printed) =>
        printed.Split('\n', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries) is [.., var last]
            ? $" Its last words were {Words.Quote(last)}."
            : "";

    public void Dispose()
    {
        EndIfRunning();
        process.Dispose();
    }

    // What a command leaves behind when it ends by itself may be meant to stay, as when a hook keeps a mode set.
    private void EndIfRunning()
    {
        if (!process.HasExited)
        {
            process.Kill(entireProcessTree: true);
            descendants.End();
        }
    }

    // On a thread of its own, since a pool that is busy with other scenarios would miss the program's last words.
    private Task KeepAsync(StreamReader reader) =>
        Task.Factory.StartNew(
            () => Keep(reader),
            CancellationToken.None,
            TaskCreationOptions.LongRunning,
            TaskScheduler.Default
        );

    private static string Signal(int number) =>
        number switch
        {
            6 => "6 (SIGABRT)",
            8 => "8 (SIGFPE)",
            9 => "9 (SIGKILL)",
            11 => "11 (SIGSEGV)",
            _ => $"{number}",
        };

    private void Keep(StreamReader reader)
    {
        char[] buffer = new char[4096];
        using (reader)
        {
            for (int count = reader.Read(buffer); count > 0; count = reader.Read(buffer))
            {
                lock (output)
                {
                    output.Append(buffer, 0, count);
                    output.Remove(0, output.Length > 2 * KeptCharacters ? output.Length - KeptCharacters : 0);
                }
            }
        }
    }
}
