using LinkSim.Transport;

namespace LinkSim.Host.Shell;

/// <summary>
/// The program's surroundings: results go to <paramref name="Out"/>, and messages and progress to <paramref
/// name="Error"/>.
/// </summary>
internal sealed record Terminal(
    TextWriter Out,
    TextWriter Error,
    Func<Stream?> OpenInput,
    bool IsInteractive,
    CancellationToken Interrupt
)
{
    /// <summary>
    /// What is on the connector of a board within this process. The program itself has nothing to put there.
    /// </summary>
    public Action<IConnector>? Plug { get; init; }

    /// <summary>What stands between the program and its boards. In the program itself nothing does.</summary>
    public Func<IBoard, IBoard>? Cable { get; init; }

    /// <summary>What stands between the writers and their files, if anything does yet.</summary>
    private IReadOnlyList<GuardedWriter> Guards { get; init; } = [];

    /// <summary>A sentence on output that was lost, if any was.</summary>
    public string? Failure => Guards.Select(guard => guard.Failure).FirstOrDefault(failure => failure is not null);

    public static Terminal OfProcess(CancellationToken interrupt)
    {
        Terminal terminal = new Terminal(
            Console.Out,
            Console.Error,
            () => Console.IsInputRedirected ? Console.OpenStandardInput() : null,
            !Console.IsErrorRedirected && Environment.GetEnvironmentVariable("TERM") != "dumb",
            interrupt
        ).Guarded();

        // The log of -v writes to the console's own writer, and the progress bar knows a terminal by it.
        Console.SetError(terminal.Error);
        return terminal with { Error = Console.Error };
    }

    /// <summary>
    /// The same, but a write that fails is noted in <see cref="Failure"/> and does not stop the work.
    /// </summary>
    public Terminal Guarded()
    {
        if (Guards.Count > 0)
        {
            return this;
        }

        GuardedWriter output = new(Out, "Standard output"),
            error = new(Error, "Standard error");
        return this with { Out = output, Error = error, Guards = [output, error] };
    }

    public void Warn(IEnumerable<string> warnings)
    {
        foreach (string warning in warnings)
        {
            Error.WriteLine($"linksim: warning: {warning}");
        }
    }
}
