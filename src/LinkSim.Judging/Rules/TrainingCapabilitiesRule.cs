using LinkSim.Formats.Traces;
using LinkSim.Formats.Trainings;
using LinkSim.Judging.State;
using LinkSim.Protocol.Dpcd;
using LinkSim.Protocol.Link;
using LinkSim.Protocol.Text;

namespace LinkSim.Judging.Rules;

/// <summary><c>training.capabilities</c>: the source must neither set nor send what the sink does not offer.</summary>
internal sealed class TrainingCapabilitiesRule(RunFacts facts) : Rule(facts)
{
    private const string Name = "training.capabilities";

    private bool wasBeyond;

    public override IEnumerable<Claim> Claims => [new(Name, Evidence.Aux, "training")];

    public override void Add(ITraceEvent e)
    {
        DpcdState dpcd = Facts.Dpcd;
        if (
            e is not TransmitterEvent
            && !Facts.Link.CameUp
            && Facts.Exchange is not { Request: { IsNative: true, IsWrite: true } }
        )
        {
            return;
        }

        if (
            !Facts.Shows(Evidence.AllAccesses)
            && dpcd.IsTraining
            && (dpcd.Offered is null || dpcd.Lanes is null || dpcd.Rate.Mbps is null)
        )
        {
            Withhold(
                Name,
                dpcd.Offered is null
                    ? "The log lacks the sink's capabilities before a training."
                    : "The log lacks the rate or the lanes of a training."
            );
        }

        if (dpcd.Offered is not { } sink)
        {
            return;
        }

        if (dpcd.IsTraining)
        {
            Exercise(Name);
        }

        // Settings count once they are used. Until then a source may be halfway through them, or echo what it has read.
        bool isInUse =
            dpcd.IsTraining
            || Facts.Link.IsUp
            || Facts.Transmitter is { Configuration: not null, Pattern: not LinkPattern.Idle };
        int laneSet = dpcd[DpcdAddress.LaneCountSet] ?? 0;
        var excess = MissingEntry(dpcd)
            ?? (
                isInUse
                    ? Excess(
                        sink,
                        dpcd.Rate.Mbps ?? 0,
                        laneSet & 0x1F,
                        (laneSet & 0x80) != 0,
                        (dpcd[DpcdAddress.EdpConfigurationSet] & 1) == 1,
                        dpcd.Pattern,
                        dpcd.Drive
                    )
                    : null
            )
            ?? (
                Facts.Transmitter is { Configuration: { } link } sent
                    ? Excess(
                        sink,
                        link.Rate.Mbps,
                        link.Lanes,
                        sent.EnhancedFraming,
                        sent.Assr,
                        sent.Pattern,
                        sent.Drive
                    )
                    : null
            );
        if (excess is var (used, limit) && !wasBeyond && IsFirstBreach(Name))
        {
            Report(
                Error(
                    Name,
                    e.Time,
                    $"The source used {used}, but the sink allows {limit}; keep within the capabilities in DPCD "
                        + $"{(sink.HasExtended ? "2200h to 220Eh" : "000h to 00Eh")}.",
                    used,
                    limit
                )
            );
        }

        wasBeyond = excess is not null;
    }

    // Until training begins, the source may be halfway through its choice of rate.
    private static (string Used, string Limit)? MissingEntry(DpcdState dpcd) =>
        dpcd is { IsTraining: true, Rate: { Index: { } index, TableMbps.Count: var count } } && index >= count
            ? (
                $"entry {index} of the rate table",
                count == 0 ? "only the rates of 100h, having no table" : $"entries 0 to {count - 1}"
            )
            : null;

    private (string Used, string Limit)? Excess(
        in ReceiverCapabilities sink,
        int mbps,
        int lanes,
        bool enhanced,
        bool assr,
        LinkPattern pattern,
        uint drive
    )
    {
        for (int lane = 0; lane < Math.Min(lanes, LinkConfiguration.MaxLanes); lane++)
        {
            if (DpcdState.LevelOf(drive, lane) is var level && level != level.Allowed)
            {
                return ($"{level} on lane {lane}", $"levels that add up to {DriveLevel.Max} at most");
            }
        }

        // A sink that lists its rates in a table may have a lower top rate in 001h, or none.
        int top = Math.Max(sink.MaxRate.Mbps, Facts.Dpcd.Rate.TableMbps?.DefaultIfEmpty().Max() ?? 0);
        return top != 0 && mbps > top ? (RateCode.Describe(mbps), $"up to {RateCode.Describe(top)}")
            : lanes > sink.MaxLanes ? (Words.Count(lanes, "lane"), $"up to {Words.Count(sink.MaxLanes, "lane")}")
            : pattern == LinkPattern.Tps3 && !sink.Tps3
                ? ("TPS3", sink.Tps4 ? "only TPS1, TPS2 and TPS4" : "only TPS1 and TPS2")
            : pattern == LinkPattern.Tps4 && !sink.Tps4
                ? ("TPS4", sink.Tps3 ? "only TPS1 to TPS3" : "only TPS1 and TPS2")
            : assr && !sink.Assr ? ("ASSR", "only the standard scrambler seed")
            : enhanced && !sink.EnhancedFraming ? ("enhanced framing", "only standard framing")
            : null;
    }
}
