namespace LinkSim.Lab.Rules;

/// <summary>
/// <c>link.scrambler</c>: both ends must use the same seed. Under the wrong one, three VB-IDs in four are invalid but
/// would be valid under the other. A lost SR spoils 512 lines too, but only three in sixteen look like that.
/// </summary>
internal sealed class ScramblerRule(RunFacts facts) : Rule(facts)
{
    public override IEnumerable<Finding> Judge()
    {
        if (Facts.Counters is { Counters: { OtherSeedIds: >= 8 } counted } sample && counted.OtherSeedIds > counted.BlankingIds / 3)
        {
            string ends = Facts.SinkUsesAssr ? "the sink uses ASSR and the source does not" : "the source uses ASSR and the sink does not";
            string hint = !Facts.IsRecording ? "; make the transmitter agree with DPCD 10Ah bit 0." : Facts.SinkUsesAssr ? ". Decode it without --assr." : ". Decode it with --assr.";
            yield return Error("link.scrambler", sample.Time, $"ASSR is on at one end only: {ends}, since {counted.OtherSeedIds} of {counted.BlankingIds} VB-IDs fit only the other scrambler seed{hint}");
        }
    }
}
