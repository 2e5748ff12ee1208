using LinkSim.Formats.Traces;
using LinkSim.Formats.Trainings;
using LinkSim.Protocol;
using LinkSim.Protocol.AuxChannel;
using LinkSim.Protocol.Dpcd;
using LinkSim.Protocol.Packets;
using LinkSim.Protocol.Wire;

namespace LinkSim.Judging.State;

/// <summary>Self refresh, as the source asks for it and as the sink reports it.</summary>
internal sealed class SelfRefreshState(RunFacts facts)
{
    private SinkStatus status,
        before;
    private BoardTime statusSince;
    private bool hasStored;
    private long entries,
        exits,
        updates;
    private double frames;

    /// <summary>DPCD 170h bit 0.</summary>
    public bool IsOn => Has(PsrConfiguration.On);

    /// <summary>Whether it has ever been on.</summary>
    public bool WasUsed { get; private set; }

    /// <summary>DPCD 2008h.</summary>
    public PsrState State => status.State();

    /// <summary>The same, before the latest event.</summary>
    public PsrState StateBefore => before.State();

    /// <summary>It is on, and the last VSC packet said that it is active.</summary>
    public bool IsAsked { get; private set; }

    /// <summary>One end or the other takes the panel to be refreshing itself, or on its way in or out.</summary>
    public bool IsEngaged => IsAsked || State != PsrState.Inactive;

    /// <summary>The sink takes a link that stops for no fault, and raises no IRQ.</summary>
    public bool LinkMayStop => IsEngaged && State != PsrState.Leaving && !Has(PsrConfiguration.LinkStaysUp);

    public bool ShowsBuffer => (status & SinkStatus.ShowsBuffer) != 0;

    /// <summary>An error bit is set, or the sink is in state 7.</summary>
    public bool HasError => status.Errors() != PsrErrors.None || State == PsrState.Failed;

    /// <summary>The error bits that the latest event set.</summary>
    public PsrErrors NewErrors => status.Errors() & ~before.Errors();

    /// <summary>Whether the latest event put the sink into state 7.</summary>
    public bool JustFailed => State == PsrState.Failed && StateBefore != PsrState.Failed;

    /// <summary>Whether the latest event ended an entry or an update, so that the buffer may have changed.</summary>
    public bool JustStored => State == PsrState.Active && StateBefore is PsrState.Entering or PsrState.Updating;

    /// <summary>Whether the latest event was the packet that asks for an entry.</summary>
    public bool JustAsked { get; private set; }

    /// <summary>What the latest event said about self refresh, if it was an intact VSC packet.</summary>
    public VscPacket? Packet { get; private set; }

    /// <summary>Null if it has never been on.</summary>
    public SelfRefreshSummary? Summary =>
        WasUsed ? new(entries, exits, (long)Math.Round(frames + FramesUntil(facts.Now)), updates) : null;

    /// <summary>Whether a request would tell the source of an error.</summary>
    public static bool ReadsStatus(in AuxRequest request) =>
        request.IsRead && (DpcdState.Covers(request, PsrAddress.Errors) || DpcdState.Covers(request, PsrAddress.State));

    public bool Has(PsrConfiguration option) => (facts.Dpcd.Psr & option) != 0;

    public void Add(ITraceEvent e)
    {
        before = status;
        Packet = e is PacketEvent { IsIntact: true } received ? VscPacket.From(received.Packet) : null;
        bool wasAsked = IsAsked;
        IsAsked = IsOn && (Packet?.Has(VscFlags.Active) ?? IsAsked);
        JustAsked = IsAsked && !wasAsked;
        if (e is StatusEvent report)
        {
            frames += FramesUntil(e.Time);
            status = report.Status;
            statusSince = e.Time;
            Count();
        }

        WasUsed |= IsOn || State != PsrState.Inactive;
    }

    private double FramesUntil(BoardTime time) =>
        ShowsBuffer ? Math.Max(0, (time - statusSince).Seconds) * (facts.Stream.ModeHertz ?? 0) : 0;

    private void Count()
    {
        if (State == PsrState.Active && !hasStored)
        {
            hasStored = true;
            entries++;
        }
        else if (JustStored)
        {
            updates++;
        }
        else if (hasStored && State is PsrState.Leaving or PsrState.Inactive)
        {
            hasStored = false;
            exits += facts.Pins.IsUnpowered ? 0 : 1;
        }
    }
}
