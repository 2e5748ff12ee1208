using LinkSim.Formats.Panels;
using LinkSim.Formats.Scenarios;
using LinkSim.Judging.State;
using LinkSim.Lab;
using LinkSim.Protocol.Datasheets;

namespace LinkSim.Judging.Conditions;

/// <summary>
/// Works out from a scenario's tables whether a source's limits keep it from what the pass condition asks.
/// </summary>
internal static class LinkReach
{
    /// <summary>Why the scenario does not apply to such a source, or null if it does.</summary>
    public static string? Obstacle(Scenario scenario, Panel panel, SourceLimits limits)
    {
        bool mustTrain = scenario.Test is { Outcome: TestOutcome.Trained or TestOutcome.Video };
        return
            mustTrain
            && limits != SourceLimits.None
            && !CanMeet(scenario, panel, limits)
            && CanMeet(scenario, panel, SourceLimits.None)
            ? $"It needs more than the source's limits ({limits})."
            : null;
    }

    private static bool CanMeet(Scenario scenario, Panel panel, SourceLimits limits)
    {
        PanelLink sink = scenario.Sink.Link(panel);
        var offers = new SinkOffers(panel, scenario);
        IEnumerable<LinkConfiguration> links =
            from lanes in (int[])[1, 2, 4]
            from rate in sink.Rates
            where lanes <= sink.Lanes && rate.Mbps <= sink.MaxRate.Mbps
            select new LinkConfiguration(lanes, rate);
        return links.Any(link =>
            limits.Allows(link) && Suits(link, scenario.Test, panel, offers) && Locks(link, scenario, limits)
        );
    }

    private static bool Suits(LinkConfiguration link, TestCondition? test, Panel panel, SinkOffers offers) =>
        (test?.Lanes ?? link.Lanes) == link.Lanes
        && (test?.Rate ?? link.Rate) == link.Rate
        && (
            LinkBudget.Depth(panel.Modes[0].Timing, panel.Bpc, link) is not null
            || offers.FitsCompressed(panel.Modes[0].Timing, link)
        );

    private static bool Locks(LinkConfiguration link, Scenario scenario, SourceLimits limits)
    {
        DriveLevel[] levels =
        [
            .. Enumerable
                .Range(0, 16)
                .Select(DriveLevel.FromRequest)
                .Where(level => level == level.Allowed && level.Swing <= limits.Swing),
        ];
        return Enumerable
            .Range(0, link.Lanes)
            .All(lane =>
                levels.Any(level =>
                    scenario.Behaviour(link.Rate, lane, level, scenario.Sink.Locks).Reach == LinkStatus.Locked
                )
            );
    }
}
