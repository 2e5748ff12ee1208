using LinkSim.Formats.Traces;
using LinkSim.Judging.State;
using LinkSim.Lab;
using LinkSim.Protocol.Dpcd;
using LinkSim.Protocol.Text;

namespace LinkSim.Judging.Rules;

/// <summary>
/// <c>link.rate</c> and <c>link.lanes</c>: while it trains, the source must transmit what it told the sink.
/// </summary>
internal sealed class LinkSettingRule(RunFacts facts) : Rule(facts)
{
    private int? lanes;
    private Finding? wrongRate,
        wrongLanes;

    public override IEnumerable<Claim> Claims =>
        Claim.Each(["link.rate", "link.lanes"], Evidence.Aux | Evidence.MainLink | Evidence.Transmitter, "training");

    public override void Add(ITraceEvent e)
    {
        if (Facts.Exchange is not { } exchange)
        {
            return;
        }

        lanes = (exchange.Wrote(DpcdAddress.LaneCountSet) & 0x1F) ?? lanes;
        if (exchange.Read(DpcdAddress.Lane01Status) is null || Facts.Transmitter?.Configuration is not { } sent)
        {
            return;
        }

        Exercise("link.rate");
        Exercise("link.lanes");
        if (Facts.Dpcd.Rate is { Mbps: { } mbps } choice && mbps != sent.Rate.Mbps)
        {
            string told = RateCode.Describe(mbps),
                setting = choice.Index is { } index ? $"LINK_RATE_SET to entry {index}, which is" : "LINK_BW_SET to";
            wrongRate ??= Error(
                "link.rate",
                e.Time,
                $"Wrong rate: the source transmits at {sent.Rate}, but set {setting} {told}; "
                    + "program the PHY and the DPCD alike.",
                $"{sent.Rate}",
                told
            );
        }

        if (lanes is { } count && count != sent.Lanes)
        {
            wrongLanes ??= Error(
                "link.lanes",
                e.Time,
                $"The source drives {Words.Count(sent.Lanes, "lane")}, but set LANE_COUNT_SET to {count}; "
                    + "program the PHY and the DPCD alike.",
                Words.Count(sent.Lanes, "lane"),
                Words.Count(count, "lane")
            );
        }
    }

    public override IEnumerable<Finding> Judge() => new[] { wrongRate, wrongLanes }.OfType<Finding>();
}
