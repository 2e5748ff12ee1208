using LinkSim.Formats.Traces;
using LinkSim.Formats.Trainings;
using LinkSim.Protocol;
using LinkSim.Protocol.Dpcd;
using LinkSim.Protocol.Wire;

namespace LinkSim.Reports.Digests;

/// <summary>One stay in self refresh, from an entry until the sink is inactive or is made to enter again.</summary>
internal sealed class SelfRefreshSpell(long number, BoardTime start)
{
    public long Number => number;

    public BoardTime Start => start;

    /// <summary>Null if the trace ends first.</summary>
    public BoardTime? End { get; set; }

    public long Updates { get; set; }

    public BoardTime LinkOff { get; set; }

    public PsrErrors Errors { get; set; }

    /// <summary>The last state before its end.</summary>
    public PsrState LastState { get; set; }
}

/// <summary>The sink's self refresh beside the main link, over the whole trace.</summary>
internal sealed class SelfRefreshTimeline : ITraceSink
{
    private readonly MainLink link = new();
    private SelfRefreshSpell? spell;
    private SinkStatus status;
    private BoardTime now;

    public Track LinkOn { get; } = new();

    public Track Video { get; } = new();

    /// <summary>Whether the sink is in each state but the inactive one.</summary>
    public Dictionary<PsrState, Track> States { get; } =
        Enum.GetValues<PsrState>()
            .Where(state => state != PsrState.Inactive)
            .ToDictionary(state => state, _ => new Track());

    /// <summary>Whether an error is flagged, which it is until the source clears it.</summary>
    public Track Flagged { get; } = new();

    public HeadAndTail<SelfRefreshSpell> Spells { get; } = new(12, 4);

    /// <summary>Each time that the sink flagged errors, and which.</summary>
    public HeadAndTail<(BoardTime Time, PsrErrors Errors)> Errors { get; } = new(12, 4);

    /// <summary>Null if the sink never entered self refresh, nor flagged an error.</summary>
    public BoardTime? Start { get; private set; }

    /// <summary>The last moment of either.</summary>
    public BoardTime End { get; private set; }

    public void Add<T>(in T e)
        where T : struct, ITraceEvent
    {
        BoardTime time = BoardTime.Max(now, e.Time);
        if (spell is { End: null })
        {
            spell.LinkOff += link.Phase == LinkPhase.Off ? time - now : BoardTime.Zero;
            End = time;
        }

        now = time;
        link.Add(e);
        LinkOn.Set(now, link.Phase != LinkPhase.Off);
        if (e is StatusEvent sink)
        {
            FollowState(sink.Status.State());
            FollowErrors(sink.Status.Errors());
            Video.Set(now, sink.Status.HasFlag(SinkStatus.VideoValid));
            status = sink.Status;
        }
    }

    private void FollowState(PsrState state)
    {
        if (state == status.State())
        {
            return;
        }

        foreach (var (each, track) in States)
        {
            track.Set(now, each == state);
        }

        if (state is PsrState.Inactive or PsrState.Entering && spell is { End: null })
        {
            spell.End = now;
        }

        if (state == PsrState.Inactive)
        {
            return;
        }

        if (spell is not { End: null })
        {
            spell = new SelfRefreshSpell((spell?.Number ?? 0) + 1, now);
            Spells.Add(spell);
            Include();
        }

        spell.LastState = state;
        spell.Updates += state == PsrState.Updating ? 1 : 0;
    }

    private void FollowErrors(PsrErrors errors)
    {
        Flagged.Set(now, errors != PsrErrors.None);
        PsrErrors raised = errors & ~status.Errors();
        if (raised == PsrErrors.None)
        {
            return;
        }

        Errors.Add((now, raised));
        Include();
        if (spell is { End: null })
        {
            spell.Errors |= raised;
        }
    }

    private void Include()
    {
        Start ??= now;
        End = now;
    }
}
