using LinkSim.Formats.Traces;
using LinkSim.Judging.State;
using LinkSim.Lab;
using LinkSim.Protocol.Wire;

namespace LinkSim.Judging.Rules;

/// <summary>
/// <c>link.scrambler</c>: both ends must use the same seed. Under the wrong one, three VB-IDs in four are invalid but
/// would be valid under the other. A lost SR spoils 512 lines too, but only three in sixteen look like that.
/// </summary>
internal sealed class ScramblerRule(RunFacts facts) : Rule(facts)
{
    private SinkCounters last;
    private long all,
        otherSeed;

    // The sink's counters wrap after nine hours at 4K, so their steps are added up.
    public override IEnumerable<Claim> Claims => [new("link.scrambler", Evidence.MainLink, "scrambled stream")];

    public override IEnumerable<string> Exercised => all > 0 ? ["link.scrambler"] : [];

    public override void Add(ITraceEvent e)
    {
        if (e is CountersEvent { Counters: var now })
        {
            all += unchecked(now.BlankingIds - last.BlankingIds);
            otherSeed += unchecked(now.OtherSeedIds - last.OtherSeedIds);
            last = now;
        }
    }

    public override IEnumerable<Finding> Judge()
    {
        // Chunks arrive only under the right seed. Their VB-IDs are invalid to a sink that does not decompress.
        if (Facts is { Counters: { } sample, Stream.FramesCompressed: 0 } && otherSeed >= 8 && otherSeed > all / 3)
        {
            string ends = Facts.SinkUsesAssr
                ? "the sink uses ASSR and the source does not"
                : "the source uses ASSR and the sink does not";
            string hint =
                Facts.Shows(Evidence.Aux) ? "; make the transmitter agree with DPCD 10Ah bit 0."
                : Facts.SinkUsesAssr ? ". Decode it without --assr."
                : ". Decode it with --assr.";
            yield return Error(
                "link.scrambler",
                sample.Time,
                "ASSR is on at one end only: "
                    + $"{ends}, since {otherSeed} of {all} VB-IDs fit only the other scrambler seed{hint}"
            );
        }
    }
}
