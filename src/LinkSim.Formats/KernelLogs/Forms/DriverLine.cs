using System.Text.RegularExpressions;
using LinkSim.Formats.KernelLogs.Lines;
using LinkSim.Formats.Traces;

namespace LinkSim.Formats.KernelLogs.Forms;

/// <summary>A message of a driver, and what it means.</summary>
/// <param name="Text">How it starts. %d is a number, %e an error number and %x hex digits.</param>
internal sealed record DriverLine(string Text)
{
    private readonly string start = LogMessage.Squeeze(Text.Split('%')[0]);

    /// <summary>What it says of a training, or of a feature.</summary>
    public DriverStep[] Steps { get; init; } = [];

    /// <summary>The rule under which it is a warning.</summary>
    public string? Warns { get; init; }

    /// <summary>The access that it says has failed. Without an address, %x gives it if the text has that.</summary>
    public AuxFailureEvent? Access { get; init; }

    /// <summary>False if it has not been seen in the driver's source or in a public log.</summary>
    public bool IsConfirmed { get; init; } = true;

    private Regex Form =>
        field ??= new Regex(
            "^"
                + Regex
                    .Escape(LogMessage.Squeeze(Text))
                    .Replace("%d", "-?[0-9]{1,9}", StringComparison.Ordinal)
                    .Replace("%e", "(?<error>-?[0-9]{1,4})", StringComparison.Ordinal)
                    .Replace("%x", "(?<address>[0-9a-f]{1,5})", StringComparison.Ordinal),
            RegexOptions.CultureInvariant
        );

    public Match Match(LogMessage message) =>
        message.Body.StartsWith(start, StringComparison.Ordinal)
            ? Form.Match(message.Body)
            : System.Text.RegularExpressions.Match.Empty;
}

/// <summary>The messages of one file of Linux, whose path is below drivers/gpu/drm.</summary>
internal sealed record DriverFile(string Driver, string Path, params DriverLine[] Lines);
