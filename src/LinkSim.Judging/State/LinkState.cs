using LinkSim.Formats.Traces;
using LinkSim.Formats.Trainings;
using LinkSim.Protocol;
using LinkSim.Protocol.Link;
using LinkSim.Protocol.Wire;

namespace LinkSim.Judging.State;

/// <summary>Whether the link is up, and whether it was the source that took it down.</summary>
internal sealed class LinkState(RunFacts facts)
{
    private const double MostSpread = 0.005;

    // A drop so soon after the source has changed the link is its own doing.
    private static readonly BoardTime Aftermath = BoardTime.FromMilliseconds(1);

    private BoardTime? changedAt,
        videoEndedAt,
        lastSilentDrop;
    private TransmitterState? transmitter;
    private bool locked,
        announced,
        beganInSelfRefresh;

    /// <summary>The sink is locked, and the source is neither training it nor taking it down.</summary>
    public bool IsUp { get; private set; }

    /// <summary>From a drop that the source did not cause until the link is up again or the panel is off.</summary>
    public bool IsLost { get; private set; }

    public BoardTime? LastLoss { get; private set; }

    /// <summary>The last loss, or a later drop in self refresh, of which the sink does not tell the source.</summary>
    public BoardTime? LastDrop => lastSilentDrop > LastLoss ? lastSilentDrop : LastLoss ?? lastSilentDrop;

    /// <summary>
    /// The source has switched its transmitter off since the link was last up. On the connector that looks like video
    /// ending, and then the signal.
    /// </summary>
    public bool IsSwitchedOff { get; private set; }

    /// <summary>By DPCD 600h, which a panel may also power up with.</summary>
    public bool IsAsleep { get; private set; } = StartsAsleep(facts);

    /// <summary>The sink reports lock on every lane, whatever the source is doing.</summary>
    public bool IsLocked => locked;

    /// <summary>The source began the video that it is sending while the sink had no lock.</summary>
    public bool SendsUntrained { get; private set; }

    /// <summary>The source sends patterns to a panel in self refresh without a word on AUX: no training.</summary>
    public bool IsWaking => beganInSelfRefresh && !facts.Dpcd.IsTraining;

    /// <summary>Whether the latest event began a training with TPS1, in the transmitter or in the DPCD.</summary>
    public bool TrainingBegan { get; private set; }

    /// <summary>DPCD 102h names a pattern, or a write of one is under way.</summary>
    public bool IsRetraining => announced || facts.Dpcd.IsTraining;

    /// <summary>How the board corrects the lanes of its connector. Null unless a source is on it.</summary>
    public ConnectorWiring? Connector { get; private set; }

    /// <summary>
    /// The fraction by which the link's clock may be slower than its rate. Not every source that spreads its clock says
    /// so in DPCD 107h, and the board does not measure it.
    /// </summary>
    public double Spread => Connector is null ? 0 : MostSpread;

    /// <summary>Whether any training has begun.</summary>
    public bool HasTrained { get; private set; }

    /// <summary>Whether the latest event brought the link up.</summary>
    public bool CameUp { get; private set; }

    public void Add(ITraceEvent e)
    {
        TrainingBegan = facts.Dpcd.AttemptBegan;
        switch (e)
        {
            case OutsideSourceEvent { OnConnector: true } source:
                Connector = source.Lanes;
                break;
            case TransmitterEvent { State: var state }:
                beganInSelfRefresh =
                    TrainingPatternSet.IsTraining(state.Pattern) && (beganInSelfRefresh || facts.SelfRefresh.IsEngaged);
                TrainingBegan =
                    !IsWaking
                    && state is { Configuration: not null, Pattern: LinkPattern.Tps1 }
                    && transmitter is not { Configuration: not null, Pattern: LinkPattern.Tps1 };
                changedAt =
                    state.Link != transmitter?.Link
                    || state.Drive != transmitter?.Drive
                    || TrainingPatternSet.IsTraining(state.Pattern)
                        ? e.Time
                        : changedAt;
                IsSwitchedOff |= state.Configuration is null && transmitter?.Configuration is not null;
                SendsUntrained =
                    state is { Configuration: not null, Pattern: LinkPattern.Video }
                    && (transmitter?.Pattern == LinkPattern.Video ? SendsUntrained : !locked && !IsLost);
                transmitter = state;
                break;

            // The sink acts on a write before it acknowledges it.
            case AuxEvent { IsReply: false } when facts.Request is { IsWrite: true, IsWellFormed: true } request:
                changedAt =
                    DpcdState.Covers(request, DpcdAddress.LinkBwSet)
                    || DpcdState.Covers(request, DpcdAddress.LaneCountSet)
                    || DpcdState.Covers(request, DpcdAddress.TrainingPattern)
                    || DpcdState.Covers(request, DpcdAddress.LinkRateSet)
                    || DpcdState.Covers(request, DpcdAddress.EdpConfigurationSet)
                    || DpcdState.Covers(request, DpcdAddress.SetPower)
                        ? e.Time
                        : changedAt;
                announced =
                    DpcdState.Covers(request, DpcdAddress.TrainingPattern)
                    && (request.Data.Span[DpcdAddress.TrainingPattern - request.Address] & 3) != 0;
                break;
            case AuxEvent:
                announced = false;
                IsAsleep = (facts.Exchange?.Wrote(DpcdAddress.SetPower) & 7) is { } power ? IsSleep(power) : IsAsleep;
                break;
            case StatusEvent status:
                locked = LinkStatus.Of(status.Status).IsTrained(facts.Lanes ?? facts.Dpcd.Lanes ?? 1);
                videoEndedAt =
                    (status.Status & SinkStatus.VideoValid) != 0 ? null
                    : facts.Display.HasStream ? e.Time
                    : videoEndedAt;
                IsSwitchedOff |=
                    IsUp && !locked && !facts.Shows(Evidence.Transmitter) && e.Time - videoEndedAt > TraceScope.Jitter;
                if (IsUp && !locked && facts.SelfRefresh.LinkMayStop)
                {
                    IsSwitchedOff = true;
                    lastSilentDrop = facts.Shows(Evidence.Transmitter) ? e.Time : lastSilentDrop;
                }

                // Without AUX there is no telling whether the source meant it.
                if (
                    IsUp
                    && !locked
                    && facts.Shows(Evidence.Aux)
                    && !IsSwitchedOff
                    && !(e.Time - changedAt <= Aftermath)
                )
                {
                    (IsLost, LastLoss) = (true, e.Time);
                }

                break;
            case PinEvent when facts.Pins.Fell(Pins.Vccs90):
                (changedAt, IsAsleep, announced) = (e.Time, StartsAsleep(facts), false);
                break;
        }

        HasTrained |= TrainingBegan;

        // The board may report an effect just before its cause.
        if (IsLost && changedAt >= LastLoss && changedAt - LastLoss <= TraceScope.Jitter)
        {
            (IsLost, LastLoss) = (false, null);
        }

        bool wasUp = IsUp,
            sends =
                !facts.Shows(Evidence.Transmitter)
                || transmitter is not { } sent
                || (sent.Configuration is not null && !TrainingPatternSet.IsTraining(sent.Pattern));
        IsUp = locked && sends && !IsRetraining && !IsAsleep && !facts.Pins.IsUnpowered;
        CameUp = IsUp && !wasUp;
        (IsSwitchedOff, videoEndedAt) = CameUp ? (false, null) : (IsSwitchedOff, videoEndedAt);
        IsLost &= !IsUp && !facts.Pins.IsUnpowered;
    }

    private static bool IsSleep(int setPower) => (setPower & 7) is 2 or 5;

    private static bool StartsAsleep(RunFacts facts) =>
        (
            facts.Scenario.Sink.Dpcd.TryGetValue(DpcdAddress.SetPower, out byte power)
            || facts.Panel?.DpcdOverrides.TryGetValue(DpcdAddress.SetPower, out power) == true
        ) && IsSleep(power);
}
