using LinkSim.Formats.Files;
using LinkSim.Protocol.Link;
using LinkSim.Protocol.Text;

namespace LinkSim.Formats.Scenarios;

/// <summary>The <c>[channel]</c> of a scenario.</summary>
/// <param name="LossDecibels">For each lane, at 5.4 Gb/s.</param>
/// <param name="BitErrorRates">For each lane, on top of what the loss causes.</param>
/// <param name="Wiring">As in the board's Wiring register.</param>
internal sealed record ChannelSettings(
    IReadOnlyList<double> LossDecibels,
    IReadOnlyList<double> BitErrorRates,
    uint Wiring
)
{
    public static string[] Keys => ["loss", "ber", "skew", "dead", "inverted", "order"];

    public static ChannelSettings Read(Setting? table)
    {
        int[] skew = (table?["skew"]).PerLane(symbols => symbols.Integer(0, LaneDelay.MaxDelay), _ => 0);
        int[] order = (table?["order"]).PerLane(lane => lane.Integer(0, LinkConfiguration.MaxLanes - 1), lane => lane);
        int dead = (table?["dead"]).LaneSet(),
            inverted = (table?["inverted"]).LaneSet();
        if (table?["order"] is { } given && order.Distinct().Count() < order.Length)
        {
            throw given.Error("must name each lane once, as in [1, 0]");
        }

        return new ChannelSettings(
            (table?["loss"]).PerLane(
                loss =>
                    loss.Measure(
                        text => Quantity.TryParse(text, ("dB", 1), ("", 1)),
                        0,
                        60,
                        "from \"0dB\" to \"60dB\""
                    ),
                _ => 0
            ),
            (table?["ber"]).PerLane(SettingValues.ErrorRate, _ => 0),
            (uint)
                order
                    .Select(
                        (from, lane) =>
                            (long)(
                                (from ^ lane)
                                | ((dead >> lane & 1) << 2)
                                | ((inverted >> lane & 1) << 3)
                                | (skew[lane] << 4)
                            ) << (8 * lane)
                    )
                    .Sum()
        );
    }
}
