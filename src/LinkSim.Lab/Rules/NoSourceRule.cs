using LinkSim.Lab.Traces;
using LinkSim.Protocol.Wire;

namespace LinkSim.Lab.Rules;

/// <summary><c>source.absent</c> and <c>video.none</c>: a watch or a test in which nothing happened is no pass.</summary>
/// <param name="facts">The state of the link.</param>
/// <param name="hasCondition">A scenario says how far the source must get, which may be nowhere.</param>
internal sealed class NoSourceRule(RunFacts facts, bool hasCondition) : Rule(facts)
{
    private bool heard;

    public override void Add<T>(in T e) => heard |= e is AuxEvent;

    public override IEnumerable<Finding> Judge()
    {
        if (Facts.IsLinkedDriver && !heard)
        {
            // Outside a test, a driver may be trying the power sequence alone.
            string lack = Facts.Pins.HasMoved(Pins.Vccs90) ? "made no AUX request" : "never raised VCCS";
            yield return new Finding(
                "source.absent", hasCondition ? Severity.Error : Severity.Warning, Facts.Now.Microseconds, $"The driver {lack}; power the panel, wait for HPD, and read the DPCD.");
        }

        if (!Facts.OnConnector || Facts.FramesReceived > 0)
        {
            yield break;
        }

        bool wasPowered = Facts.Pins.HasMoved(Pins.Vccs90), hpdRose = Facts.Pins.HasMoved(Pins.Hpd);
        if (!heard && (!hasCondition || hpdRose || !wasPowered))
        {
            yield return Error("source.absent", Facts.Now, "No source was heard on the connector: " + (
                !wasPowered ? "VCCS never rose; check the wiring, or leave vccs out of --wired."
                : hpdRose ? "HPD rose, but no AUX request came; plug a source in, and enable its output."
                : "the watch ended before the panel had raised HPD."));
        }
        else if (!hasCondition)
        {
            yield return Error("video.none", Facts.Now, "No whole frame arrived: " + (
                !Facts.Trained ? "the link was not trained."
                : Facts.Attributes is not { Attributes: var msa } ? "the link was trained, but carried no MSA; set a mode on this output."
                : !msa.IsSupported ? $"the sink cannot unpack the stream (width {msa.Width}, MISC0 {msa.Misc0:X2}h); send RGB at 6, 8 or 10 bpc."
                : "the video ended within its first frame."));
        }
    }
}
