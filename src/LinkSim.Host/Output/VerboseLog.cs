using Microsoft.Extensions.Logging;

namespace LinkSim.Host.Output;

/// <summary>The log that <c>-v</c> sends to standard error. Disposing it writes out what is still queued.</summary>
internal sealed class VerboseLog : IDisposable
{
    private readonly ILoggerFactory factory = LoggerFactory.Create(logging =>
        logging
            .SetMinimumLevel(LogLevel.Debug)
            .AddSimpleConsole(format => format.SingleLine = true)
            .AddConsole(console => console.LogToStandardErrorThreshold = LogLevel.Trace)
    );

    private VerboseLog() => Logger = factory.CreateLogger("LinkSim");

    public ILogger Logger { get; }

    public static VerboseLog? If(bool wanted) => wanted ? new VerboseLog() : null;

    public void Dispose() => factory.Dispose();
}
