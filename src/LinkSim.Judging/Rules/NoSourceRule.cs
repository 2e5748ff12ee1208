using LinkSim.Formats.Traces;
using LinkSim.Judging.State;
using LinkSim.Lab;
using LinkSim.Protocol.Wire;

namespace LinkSim.Judging.Rules;

/// <summary>
/// <c>source.absent</c> and <c>video.none</c>: the source and the video that were meant to come must have come. A pass
/// condition says for itself how far a source must get.
/// </summary>
internal sealed class NoSourceRule(RunFacts facts) : Rule(facts)
{
    private const string Absent = "source.absent",
        NoVideo = "video.none";

    private bool heard,
        wasAligned;

    public override IEnumerable<Claim> Claims => Claim.Each([Absent, NoVideo], Evidence.MainLink, null);

    private bool HasCondition => Facts.Scenario.Test is not null;

    public override void Add(ITraceEvent e)
    {
        heard |= e is AuxEvent;
        wasAligned |= e is StatusEvent status && (status.Status & SinkStatus.Aligned) != 0;
    }

    public override IEnumerable<Finding> Judge()
    {
        if (!Facts.HasEnded || Facts.FramesReceived > 0)
        {
            yield break;
        }

        if (!heard && Silence() is { } silence)
        {
            yield return silence;
        }
        else if (Facts.Scope.Meant.HasFlag(Goals.Video) && !HasCondition)
        {
            yield return Error(
                NoVideo,
                Facts.Now,
                Facts.Shows(Evidence.Aux)
                    ? $"No whole frame arrived: {WhyNoneArrived()}"
                    : $"The recording holds no whole frame: {WhyNoneIsRecorded()}"
            );
        }
    }

    private Finding? Silence()
    {
        bool wasPowered = Facts.Pins.HasMoved(Pins.Vccs90),
            hpdRose = Facts.Pins.HasMoved(Pins.Hpd);
        if (Facts.Scope.Meant.HasFlag(Goals.Source))
        {
            string? why = (wasPowered, hpdRose) switch
            {
                (false, _) => "VCCS never rose; check the wiring, or leave vccs out of --wired.",
                (_, true) => "HPD rose, but no AUX request came; plug a source in, and enable its output.",
                _ => HasCondition ? null : "the watch ended before the panel had raised HPD.",
            };
            return why is null ? null : Error(Absent, Facts.Now, $"No source was heard on the connector: {why}");
        }

        if (!Facts.Shows(Evidence.Aux) || Facts.Shows(Evidence.SourceFailures))
        {
            return null;
        }

        // Outside a test, a driver may be trying the power sequence alone.
        string lack = wasPowered ? "made no AUX request" : "never raised VCCS";
        string message = $"The driver {lack}; power the panel, wait for HPD, and read the DPCD.";
        return HasCondition ? Error(Absent, Facts.Now, message) : Warning(Absent, Facts.Now, message);
    }

    private string WhyNoneArrived() =>
        Facts switch
        {
            { Trained: false } => "the link was not trained.",
            { Attributes: null } => "the link was trained, but carried no MSA; set a mode on this output.",
            { Attributes.Attributes: { IsSupported: false } msa } =>
                $"the sink cannot unpack the stream (width {msa.Width}, MISC0 {msa.Misc0:X2}h); "
                    + "send RGB at 6, 8 or 10 bpc.",
            _ => "the video ended within its first frame.",
        };

    private string WhyNoneIsRecorded() =>
        Facts switch
        {
            _ when !wasAligned => "its lanes never aligned, so check --lanes and the file's format.",
            { Counters.Counters.BlankingIds: 0 } => "it has no SR, without which nothing can be descrambled.",
            { Attributes: null } => "it has no MSA.",
            { Attributes.Attributes: { IsSupported: false } msa } =>
                $"its MSA announces a stream that the sink cannot unpack (width {msa.Width}, MISC0 {msa.Misc0:X2}h).",
            _ => "it ends before a frame that follows an MSA does.",
        };
}
