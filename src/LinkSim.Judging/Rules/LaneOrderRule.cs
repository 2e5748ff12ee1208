using LinkSim.Formats.Traces;
using LinkSim.Judging.State;
using LinkSim.Lab;
using LinkSim.Protocol.Link;
using LinkSim.Protocol.Text;
using LinkSim.Protocol.Wire;

namespace LinkSim.Judging.Rules;

/// <summary>
/// <c>link.lane-order</c>: swapped lanes train like any others, but each carries another part of the MSA. If the MSA
/// contradicts the measured frame and agrees with it in some other order of the lanes, that order is the wiring.
/// </summary>
internal sealed class LaneOrderRule(RunFacts facts) : Rule(facts)
{
    public override IEnumerable<Claim> Claims => [new("link.lane-order", Evidence.MainLink, "frame")];

    public override IEnumerable<string> Exercised => Facts.FramesReceived > 0 ? ["link.lane-order"] : [];

    public override IEnumerable<Finding> Judge()
    {
        if (Facts is not { Attributes: { } msa, Stream.Measured: { } frame, LinkLanes: { } lanes })
        {
            yield break;
        }

        // The unchanged order comes first.
        int[]? order = Orders([.. Enumerable.Range(0, lanes)])
            .FirstOrDefault(each => Agrees(Reorder(msa.Attributes, each), frame, lanes));
        string[] moves =
        [
            .. (order ?? [])
                .Select((arrival, lane) => (arrival, lane))
                .Where(move => move.arrival != move.lane)
                .Select(move => $"lane {move.lane} arrives on lane {move.arrival}"),
        ];
        if (moves.Length > 0)
        {
            string advice = Facts.Link.Connector is { } wiring
                ? $"; if the adapter is at fault, try {Corrected(wiring, order!)}"
                : "";
            string message = $"The lanes are swapped: {Words.List(moves, "and")}{advice}.";
            yield return Error("link.lane-order", msa.Time, message);
        }
    }

    private static ConnectorWiring Corrected(ConnectorWiring wiring, int[] arrivals) =>
        ConnectorWiring.Of(arrivals.Select(wiring.SourceOf).Union(wiring.Order), wiring.InvertedLanes);

    private static IEnumerable<int[]> Orders(int[] lanes) =>
        lanes.Length < 2
            ? [lanes]
            : lanes.SelectMany(first =>
                Orders([.. lanes.Where(lane => lane != first)]).Select(rest => (int[])[first, .. rest])
            );

    private static StreamAttributes Reorder(StreamAttributes received, int[] arrivals)
    {
        var sent = default(StreamAttributes);
        for (int time = 0; time < StreamAttributes.Length / arrivals.Length; time++)
        {
            sent.Receive(
                time,
                [.. arrivals.Select(lane => received[StreamAttributes.IndexOf(time, lane, arrivals.Length)])]
            );
        }

        return sent;
    }

    private static bool Agrees(StreamAttributes msa, FrameReport frame, int lanes) =>
        msa.IsSupported
        && msa.Height == frame.ActiveLines
        && msa.HTotal > msa.Width
        && msa.Nvid > 0
        && (frame.TotalLines == 0 ? msa.VTotal > msa.Height : msa.VTotal == frame.TotalLines)
        && StreamRule.HoldsLine(msa, frame, lanes);
}
