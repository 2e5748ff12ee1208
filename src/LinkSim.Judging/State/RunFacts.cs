using LinkSim.Formats.Scenarios;
using LinkSim.Formats.Traces;
using LinkSim.Formats.Trainings;
using LinkSim.Lab;
using LinkSim.Protocol;
using LinkSim.Protocol.AuxChannel;
using LinkSim.Protocol.Link;
using LinkSim.Protocol.Wire;

namespace LinkSim.Judging.State;

/// <summary>The state of the link as far as a trace has told it, which the result and several rules need.</summary>
internal sealed class RunFacts
{
    private readonly AuxPairing pairing = new();
    private readonly TrainingLog trainings = new(0, 1);

    /// <summary>For whoever follows a run of this panel without judging it, or a log.</summary>
    public RunFacts(Panel? panel, LogState? log = null)
        : this(new TraceHeader(panel, "", null) { Scope = log is null ? TraceScope.Connector : TraceScope.Log })
    {
        Log = log;
    }

    public RunFacts(TraceHeader header)
    {
        Panel = header.Panel;
        Scope = header.Scope;
        Scenario = header.Scenario;
        Limits = Scenario.Source.Limits;
        Offers = new SinkOffers(Panel, Scenario);
        Dpcd = new DpcdState(Panel);
        Faults = new FaultState(this);
        Link = new LinkState(this);
        Display = new DisplayState(this);
        Hpd = new HpdState(this);
        Pwm = new PwmState(this);
        SelfRefresh = new SelfRefreshState(this);
        Stream = new StreamState(this);
        Backlight = new BacklightSettings(this);
    }

    public Panel? Panel { get; }

    /// <summary>Null unless the trace is of a kernel log, which may start anywhere and leave things out.</summary>
    public LogState? Log { get; }

    public TraceScope Scope { get; }

    public Scenario Scenario { get; }

    public SinkOffers Offers { get; }

    /// <summary>What the source has declared that it can do at most.</summary>
    public SourceLimits Limits { get; private set; }

    /// <summary>Until the run has ended, what has not happened may be still to come.</summary>
    public bool HasEnded { get; private set; }

    /// <summary>False where stamps are too coarse, or too far from the moment, to time an AUX access by.</summary>
    public bool TimesAreFine => Log?.TimesAreFine ?? true;

    /// <summary>The lanes that the source has told the sink, or has said that it trains.</summary>
    public int? AnnouncedLanes => Dpcd.Lanes ?? Log?.Trainings.Last?.Lanes;

    /// <summary>The attempts at training, of which it keeps only the last.</summary>
    public TrainingLog Trainings => Log?.Trainings ?? trainings;

    public FaultState Faults { get; }

    public PinState Pins { get; } = new();

    public DpcdState Dpcd { get; }

    public LinkState Link { get; }

    public DisplayState Display { get; }

    public HpdState Hpd { get; }

    public PwmState Pwm { get; }

    public SelfRefreshState SelfRefresh { get; }

    public StreamState Stream { get; }

    public PacketState Packets { get; } = new();

    public BacklightSettings Backlight { get; }

    public BrightnessState Brightness { get; } = new();

    /// <summary>Null until the sink has reported.</summary>
    public SinkStatus? Sink { get; private set; }

    /// <summary>The latest AUX request, unless it was too short to be one.</summary>
    public AuxRequest? Request { get; private set; }

    public BoardTime RequestBegan { get; private set; }

    public BoardTime RequestEnded { get; private set; }

    /// <inheritdoc cref="StreamState.TotalsAreSteady"/>
    public bool TotalsAreSteady => Stream.TotalsAreSteady;

    public BoardTime Now { get; private set; }

    /// <summary>The exchange that the latest event completed, if it did.</summary>
    public AuxExchange? Exchange { get; private set; }

    /// <summary>Of the last link that was tried.</summary>
    public int? Lanes { get; private set; }

    /// <summary>The lanes that carry one MSA: all of them, or those of a segment.</summary>
    public int? LinkLanes => Lanes is { } lanes ? FramePlan.LinkLanes(lanes, Offers.Segments) : null;

    public LinkRate? Rate { get; private set; }

    /// <summary>Whether the last training brought the link up.</summary>
    public bool Trained { get; private set; }

    /// <summary>The board's own transmitter, if it is the source.</summary>
    public TransmitterState? Transmitter { get; private set; }

    /// <summary>The picture that frames are compared with, if there is one.</summary>
    public ExpectedEvent? Expected { get; private set; }

    public bool SinkUsesAssr { get; private set; }

    public AttributesEvent? Attributes => Stream.Attributes;

    public CountersEvent? Counters { get; private set; }

    public long FramesReceived => Stream.FramesReceived;

    public FrameCrc? LastCrc => Stream.LastCrc;

    /// <summary>Of the whole panel.</summary>
    public MeasuredMode? Mode =>
        Attributes is { Attributes: { IsSupported: true } msa } && Stream.Measured is { } frame
            ? MeasuredMode.From(msa, frame, Rate).OfWholePanel(Offers)
            : null;

    public bool Shows(Evidence evidence) => (Scope.Shows & evidence) == evidence;

    /// <summary>A guest's driver sends black while its plane is off, as at each start and end of video.</summary>
    public bool IsBlanked(FrameCrc crc) => crc == default && Shows(Evidence.KernelLog);

    public void Add(ITraceEvent e)
    {
        (Now, Exchange) = (e.Time, null);
        switch (e)
        {
            case AuxEvent message:
                Exchange = pairing.Take(message);
                RequestEnded = message.IsReply ? RequestEnded : e.Time;
                (Request, RequestBegan) = message.IsReply
                    ? (Request, RequestBegan)
                    : (AuxRequest.Parse(message.Bytes), e.Time - AuxRequest.Duration(message.Bytes.Length));
                SinkUsesAssr = Exchange?.Wrote(DpcdAddress.EdpConfigurationSet) is { } set
                    ? (set & 1) != 0
                    : SinkUsesAssr;
                break;
            case TransmitterEvent { State: var state }:
                if (state.Configuration is { } link)
                {
                    (Lanes, Rate) = (link.Lanes, link.Rate);
                }

                Transmitter = state;
                break;
            case RecordingEvent recording:
                (Lanes, Rate, SinkUsesAssr) = (recording.Lanes, recording.Rate, recording.Assr);
                break;
            case LimitsEvent declared:
                Limits = declared.Limits;
                break;
            case EndEvent:
                HasEnded = true;
                break;
            case ExpectedEvent expected:
                Expected = expected;
                break;
            case StatusEvent status:
                Sink = status.Status;
                break;
            case PacketEvent packet:
                Packets.Add(packet);
                break;
            case BrightnessEvent brightness:
                Brightness.Add(brightness);
                break;
            case CountersEvent counters:
                Counters = counters;
                break;
            case DpcdEvent printed:
                Dpcd.Learn(printed.Address, printed.Bytes);
                break;
            case LogGapEvent or AuxFailureEvent:
                Dpcd.Forget();
                break;
        }

        if (Log is null)
        {
            trainings.Add(e);
        }

        Log?.Add(e);
        Pins.Add(e);
        Dpcd.Add(Exchange, Pins);
        if (Shows(Evidence.MainLink) && !Shows(Evidence.Transmitter) && Exchange is { Request.IsWrite: true })
        {
            FollowLinkSettings();
        }

        SelfRefresh.Add(e);
        Link.Add(e);
        Trained = Link.CameUp || (Trained && !Link.TrainingBegan);
        Faults.Add(e);
        Display.Add(e);
        Hpd.Add(e.Time);
        Pwm.Add(e);
        Backlight.Add();
        Stream.Add(e);
    }

    // The sink listens as the DPCD tells it to. Settings that name no link, as some sources leave behind, change
    // nothing.
    private void FollowLinkSettings()
    {
        Lanes = Dpcd.Lanes is { } lanes && LinkConfiguration.IsLaneCount(lanes) ? lanes : Lanes;
        Rate = LinkRate.FromMbps(Dpcd.Rate.Mbps ?? 0) ?? Rate;
    }
}
