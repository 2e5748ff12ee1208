using LinkSim.Formats.Dumps.Finds;
using LinkSim.Formats.KernelLogs;
using LinkSim.Formats.Panels;
using LinkSim.Protocol.Dpcd;
using LinkSim.Protocol.Link;

namespace LinkSim.Formats.Import;

/// <summary>Turns what a kernel log shows of a sink into registers and modes.</summary>
internal static class LoggedPanel
{
    public static FoundSink Of(LoggedSink sink)
    {
        string name = sink.Name ?? "unnamed";
        LinkRate? rate = LinkRate.Standard.Cast<LinkRate?>().LastOrDefault(rate => rate?.Mbps <= sink.MaxRateMbps);
        VideoTiming[] timings = [.. sink.Modes.Where(Modeline.IsUsable)];
        return new FoundSink(sink.Number, name, sink.IsEmbedded, Dpcd(sink, name))
        {
            Told = new ToldLink(sink.MaxLanes, rate),
            Modes =
                timings.Length == 0
                    ? null
                    : FoundModes.Of(timings, "the driver's messages", ModeRank.Fixed) with
                    {
                        AreOfEdid = true,
                    },
        };
    }

    private static DpcdImage Dpcd(LoggedSink sink, string name)
    {
        var image = new DpcdImage { EnablesDsc = sink.EnabledDsc };
        foreach (var (start, values) in sink.Registers)
        {
            for (int i = 0; i < values.Length; i++)
            {
                image.KeepAside(start + i, values[i]);
            }
        }

        foreach (var (address, value) in sink.Capabilities)
        {
            image.Add(address, [value], name);
        }

        // A driver lists the standard rates for a sink without a table, so any other list is the table.
        LinkRate[] rates =
        [
            .. sink.RatesMbps.Select(mbps => LinkRate.FromMbps(mbps)).OfType<LinkRate>().Take(RateTable.Entries),
        ];
        bool isTable =
            !rates.SequenceEqual(LinkRate.Standard.Take(rates.Length)) || sink.Capability(DpcdAddress.MaxLinkRate) == 0;
        if (rates.Length > 0 && isTable && sink[DpcdAddress.SupportedRates] is null)
        {
            image.Add(DpcdAddress.SupportedRates, RateTable.Bytes(rates), name);
        }

        return image;
    }
}
