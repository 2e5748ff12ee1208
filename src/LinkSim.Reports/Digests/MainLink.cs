using LinkSim.Formats.Traces;
using LinkSim.Protocol.Link;
using LinkSim.Protocol.Wire;

namespace LinkSim.Reports.Digests;

internal enum LinkPhase
{
    Off,
    Training,
    Idle,
    Video,
}

/// <summary>What the main link carries: as the board's own transmitter says, or else as the sink sees it.</summary>
internal sealed class MainLink : ITraceSink
{
    private bool ownSource;

    public LinkPhase Phase { get; private set; }

    public void Add<T>(in T e)
        where T : struct, ITraceEvent
    {
        if (e is TransmitterEvent { State: var state })
        {
            ownSource = true;
            Phase = state.Configuration is null
                ? LinkPhase.Off
                : state.Pattern switch
                {
                    LinkPattern.Idle => LinkPhase.Idle,
                    LinkPattern.Video => LinkPhase.Video,
                    _ => LinkPhase.Training,
                };
        }
        else if (!ownSource && e is StatusEvent { Status: var status })
        {
            Phase =
                (status & SinkStatus.VideoValid) != 0 ? LinkPhase.Video
                : (status & SinkStatus.Aligned) != 0 ? LinkPhase.Idle
                : LinkStatus.Of(status).LaneNibbles != 0 ? LinkPhase.Training
                : LinkPhase.Off;
        }
    }
}
