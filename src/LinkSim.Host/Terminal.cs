using LinkSim.Protocol.Wire;

namespace LinkSim.Host;

/// <summary>The program's surroundings: results go to <paramref name="Out"/>, and messages and progress to <paramref name="Error"/>.</summary>
internal sealed record Terminal(TextWriter Out, TextWriter Error, Func<Stream?> OpenInput, bool IsInteractive, CancellationToken Interrupt)
{
    /// <summary>What is on the connector of a board within this process. The program itself has nothing to put there.</summary>
    public Action<IConnector>? Plug { get; init; }

    /// <summary>What stands between the program and its boards. In the program itself nothing does.</summary>
    public Func<IBoard, IBoard>? Cable { get; init; }

    public static Terminal OfProcess(CancellationToken interrupt) => new(
        Console.Out,
        Console.Error,
        () => Console.IsInputRedirected ? Console.OpenStandardInput() : null,
        !Console.IsErrorRedirected && Environment.GetEnvironmentVariable("TERM") != "dumb",
        interrupt);

    public void Warn(IEnumerable<string> warnings)
    {
        foreach (string warning in warnings)
        {
            Error.WriteLine($"linksim: warning: {warning}");
        }
    }
}
