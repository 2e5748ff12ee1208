using LinkSim.Formats.Dumps.Finds;
using LinkSim.Formats.KernelLogs;
using LinkSim.Formats.Panels;
using LinkSim.Protocol.Text;

namespace LinkSim.Formats.Import;

/// <summary>One of the sinks in a file: on an AUX channel of a kernel log, or on a port of a dump.</summary>
internal sealed record FoundSink(int Number, string Name, bool IsEmbedded, DpcdImage Dpcd)
{
    public ToldLink Told { get; init; }

    public FoundModes? Modes { get; init; }
}

/// <summary>Picks the panel from among the sinks of a file.</summary>
internal static class SinkChoice
{
    /// <summary>The sink on the channel named; else the only one, or the only embedded one.</summary>
    /// <exception cref="InputException">That leaves none or several.</exception>
    public static FoundSink Of(IReadOnlyList<FoundSink> sinks, string? channel, string path)
    {
        FoundSink[] fitting = channel is null
            ? [.. sinks.Where(sink => sinks.Count == 1 || sink.IsEmbedded)]
            : ChannelChoice.Fitting(sinks, sink => (sink.Number, sink.Name), channel);
        if (fitting is [var only])
        {
            return only;
        }

        string names = Words.List(sinks.Select(sink => Words.Quote(sink.Name)));
        string count = fitting.Length == 0 ? "no sink" : "several sinks";
        throw new InputException(
            channel is null
                ? $"{Words.Quote(path)} describes {sinks.Count} sinks; choose {names} with --channel."
                : $"{Words.Quote(path)} describes {count} on a channel called {Words.Quote(channel)}; choose {names}."
        );
    }
}
