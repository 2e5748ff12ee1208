using LinkSim.Formats.Traces;
using LinkSim.Judging.State;
using LinkSim.Lab;
using LinkSim.Protocol.Link;

namespace LinkSim.Judging.Rules;

/// <summary>
/// <c>link.bandwidth</c>: the link must carry the video that the source asks for. A source that then finds a mode or a
/// link that fits has only a warning, and so has one that sends no video and ends on a link that could carry none.
/// </summary>
internal sealed class BandwidthRule(RunFacts facts) : Rule(facts)
{
    private const string Name = "link.bandwidth";

    private VideoRefusedEvent? refusal;
    private bool isMended,
        sentVideo;

    public override IEnumerable<Claim> Claims => [new(Name, Evidence.Transmitter, "video")];

    public override void Add(ITraceEvent e)
    {
        if (e is VideoRefusedEvent refused)
        {
            refusal = refusal is null || isMended ? refused : refusal;
            isMended = false;
        }
        else if (e is FrameSentEvent)
        {
            isMended = sentVideo = true;
            Exercise(Name);
        }
    }

    public override IEnumerable<Finding> Judge()
    {
        const string Advice = "fall back only to links that carry the mode, or lower the depth or the refresh rate";
        if (refusal is var (time, reason))
        {
            string message = $"The link is too slow for the mode. {reason.TrimEnd('.')}; {Advice}.";
            yield return isMended ? Warning(Name, time, message) : Error(Name, time, message);
        }
        else if (!sentVideo && Facts is { Trained: true, Lanes: { } lanes, Rate: { } rate, Panel: { } panel })
        {
            var link = new LinkConfiguration(lanes, rate);
            if (!panel.Modes.Any(mode => Carries(link, mode.Timing)))
            {
                yield return Warning(
                    Name,
                    Facts.Now,
                    $"The link ended on {link}, which is too slow for any mode of the panel; {Advice}."
                );
            }
        }
    }

    private bool Carries(LinkConfiguration link, VideoTiming timing) =>
        FramePlan.TryCreate(timing, new PixelFormat(6), link, out _) is null
        || Facts.Offers.FitsCompressed(timing, link);
}
