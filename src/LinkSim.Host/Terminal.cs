namespace LinkSim.Host;

/// <summary>The program's surroundings: results go to <paramref name="Out"/>, and messages and progress to <paramref name="Error"/>.</summary>
internal sealed record Terminal(TextWriter Out, TextWriter Error, Func<Stream?> OpenInput, bool IsInteractive, CancellationToken Interrupt)
{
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
