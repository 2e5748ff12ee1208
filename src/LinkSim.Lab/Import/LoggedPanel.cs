using LinkSim.Lab.KernelLogs;
using LinkSim.Protocol.Dpcd;
using LinkSim.Protocol.Import;
using LinkSim.Protocol.Text;

namespace LinkSim.Lab.Import;

/// <summary>Picks the panel from among the sinks of a kernel log, and turns what the log shows of it into registers.</summary>
internal static class LoggedPanel
{
    /// <summary>The sink on the channel named; else the only one, or the only embedded one.</summary>
    /// <exception cref="InputException">That leaves none or several.</exception>
    public static LoggedSink Choose(IReadOnlyList<LoggedSink> sinks, string? channel, string path)
    {
        LoggedSink[] fitting = channel is null
            ? [.. sinks.Where(sink => sinks.Count == 1 || sink.IsEmbedded)]
            : ChannelChoice.Fitting(sinks, sink => (sink.Number, NameOf(sink)), channel);
        string names = Words.List(sinks.Select(sink => Words.Quote(NameOf(sink))));
        return fitting is [var only] ? only : throw new InputException(channel is null
            ? $"{Words.Quote(path)} describes {sinks.Count} sinks; choose {names} with --channel."
            : $"{Words.Quote(path)} describes {(fitting.Length == 0 ? "no sink" : "several sinks")} on a channel called {Words.Quote(channel)}; choose {names}.");
    }

    public static string NameOf(LoggedSink sink) => sink.Name ?? "unnamed";

    public static DpcdImage Dpcd(LoggedSink sink)
    {
        var image = new DpcdImage();
        foreach (var (address, value) in sink.Capabilities)
        {
            image.Add(address, [value], NameOf(sink));
        }

        // A driver lists the standard rates for a sink without a table, so any other list is the table.
        LinkRate[] rates = [.. sink.RatesMbps.Select(mbps => LinkRate.FromMbps(mbps)).OfType<LinkRate>().Take(RateTable.Entries)];
        bool isTable = !rates.SequenceEqual(LinkRate.Standard.Take(rates.Length)) || sink.Capability(DpcdAddress.MaxLinkRate) == 0;
        if (rates.Length > 0 && isTable && sink[DpcdAddress.SupportedRates] is null)
        {
            image.Add(DpcdAddress.SupportedRates, RateTable.Bytes(rates), NameOf(sink));
        }

        return image;
    }
}
