using System.Numerics;
using LinkSim.Formats.Traces;
using LinkSim.Protocol;
using LinkSim.Protocol.Dpcd;
using LinkSim.Protocol.Link;
using LinkSim.Protocol.Wire;

namespace LinkSim.Formats.Trainings;

/// <summary>
/// Link training as the AUX traffic shows it, so that it serves for any source. It keeps the first and the last
/// attempts.
/// </summary>
internal sealed partial class TrainingLog(int first, int last) : ITraceSink
{
    private const int Lanes = LinkConfiguration.MaxLanes;

    private readonly AuxPairing pairing = new();
    private readonly RateChoice rate = new();
    private readonly Receiver[] receivers = [.. Enumerable.Range(0, 1 + Repeaters.Max).Select(_ => new Receiver())];
    private TrainingAttempt? open,
        earlierFailure;
    private long earlierFailures;
    private int? lanes;
    private long? line;

    public HeadAndTail<TrainingAttempt> Attempts { get; } = new(first, last);

    public long Count => Last?.Number ?? 0;

    public TrainingAttempt? Last { get; private set; }

    public bool IsTrainingSink => open?.Repeater == 0;

    public TrainingAttempt? LastFailure => Last?.Passed == false ? Last : earlierFailure;

    public long Failures => earlierFailures + (Last?.Passed == false ? 1 : 0);

    /// <summary>Whether AUX traffic has shown a training of the sink itself.</summary>
    public bool SinkWasOnAux { get; private set; }

    public bool HasRepeaters { get; private set; }

    void ITraceSink.Add<T>(in T e) => Add(e);

    public void Add(ITraceEvent e)
    {
        switch (e)
        {
            case AuxEvent message when pairing.Take(message) is { Request.IsNative: true } exchange:
                int repeater = Repeaters.At(exchange.Request.Address);
                rate.Take(exchange);
                lanes = exchange.Wrote(DpcdAddress.LaneCountSet) is { } set ? Math.Clamp(set & 0x1F, 1, Lanes) : lanes;
                TakeSettings(exchange, repeater);
                TakeStatus(exchange, repeater);
                break;
            case LogLineEvent place:
                line = place.Line;
                break;
            case LogGapEvent:
                open?.HasGap = true;
                break;
            case AuxFailureEvent failure:
                Take(failure);
                break;
            case DriverEvent told:
                Take(told);
                break;
        }
    }

    private void Take(in AuxFailureEvent failure)
    {
        bool setsLink =
            failure.IsWrite
            && failure.Address is DpcdAddress.LinkBwSet or DpcdAddress.LaneCountSet or DpcdAddress.LinkRateSet;
        if (setsLink)
        {
            bool isFresh = open is { RoundCount: 0, SaidToPass: null };
            (isFresh && open is not null ? open : Begin(failure.Time, 0)).CouldNotStart = true;
        }

        open?.AuxFailure = $"{failure}";
    }

    private void TakeSettings(in AuxExchange exchange, int repeater)
    {
        Receiver receiver = receivers[repeater];
        int address = Repeaters.Pattern(repeater),
            driven = 0;
        for (int lane = 0; lane < Lanes; lane++)
        {
            if (exchange.Wrote(address + 1 + lane) is { } level)
            {
                receiver.Levels[lane] = DriveLevel.FromLaneSet(level);
                receiver.HasLevels = true;
                driven = lane + 1;
            }
        }

        // An excerpt that starts within a training shows that by a read of the pattern, or by a change of levels.
        if (
            (
                exchange.Wrote(address)
                ?? (receiver.Pattern is null && line is not null ? exchange.Read(address) : null)
            ) is
            { } set
        )
        {
            SetPattern(exchange.Time, repeater, DpcdState.PatternOf(set));
        }
        else if (driven == 0)
        {
            return;
        }

        receiver.Driven = Math.Max(
            receiver.Driven,
            driven == 0 ? 0 : (int)BitOperations.RoundUpToPowerOf2((uint)driven)
        );
        if (open?.Repeater == repeater)
        {
            MarkOnAux(open);
            open.Levels = LevelsOf(receiver);
            open.DrivenLanes =
                open.RoundCount == 0 && receiver.Driven > 0
                    ? receiver.Driven
                    : open.DrivenLanes ?? (receiver.Driven > 0 ? receiver.Driven : null);
        }
    }

    private void SetPattern(BoardTime time, int repeater, LinkPattern pattern)
    {
        Receiver receiver = receivers[repeater];
        LinkPattern? before = receiver.Pattern;
        receiver.Pattern = pattern;
        if (pattern == LinkPattern.Idle)
        {
            receiver.Driven = 0;
            if (open?.Repeater == repeater)
            {
                Close(time);
            }

            return;
        }

        // A driver may say that a training begins before it sends anything.
        bool isAnnounced = open is { Pattern: null, RoundCount: 0, Passed: null, SaidPhase: null };
        bool isOtherLink =
            open is { IsOnAux: true }
            && (lanes, rate.Mbps, rate.Index) != (open.ToldLanes, open.RateMbps, open.RateIndex);
        bool startsAgain =
            pattern == LinkPattern.Tps1
            && open is not null
            && !isAnnounced
            && (before != pattern || open.SaidToPass is not null || isOtherLink);
        TrainingAttempt attempt = open?.Repeater == repeater && !startsAgain ? open : Begin(time, repeater);

        // Some drivers set all four lanes whatever the link. The lanes that they went on with are the real ones.
        if (
            attempt is { Pattern: LinkPattern.Tps1, DrivenLanes: Lanes, LastStatus: { } status }
            && pattern != LinkPattern.Tps1
            && !status.All(Lanes, LockEntry.ClockRecovery)
        )
        {
            attempt.DrivenLanes = (status.LaneNibbles & 0x1111) switch
            {
                0x11 => 2,
                0x1 => 1,
                _ => Lanes,
            };
        }

        attempt.Pattern = pattern;
    }

    private void TakeStatus(in AuxExchange exchange, int repeater)
    {
        Receiver receiver = receivers[repeater];
        int first = Repeaters.Status(repeater),
            requests = Repeaters.Requests(repeater);
        bool read = false,
            hasRequests = exchange.Read(requests) is not null;
        for (int i = 0; i < LinkStatus.Length; i++)
        {
            // The last two bytes are the requests.
            if (
                exchange.Read(i < LinkStatus.Length - 2 ? first + i : requests + i - (LinkStatus.Length - 2)) is
                { } value
            )
            {
                (receiver.Status[i], read) = (value, true);
            }
        }

        if (read && open is null && line is not null && receiver is { Pattern: null, Driven: > 0 })
        {
            Begin(exchange.Time, repeater).DrivenLanes = receiver.Driven;
        }

        if (!read || open?.Repeater != repeater)
        {
            return;
        }

        MarkOnAux(open);
        if (exchange.Read(first) is not null)
        {
            open.Add(
                new TrainingRound(
                    exchange.Time,
                    open.Pattern,
                    LevelsOf(receiver),
                    LinkStatus.Parse(receiver.Status),
                    hasRequests
                )
            );
        }
        else if (open.Rounds is [.., var latest])
        {
            // Some sources read the status in pieces.
            open.Rounds[^1] = latest with
            {
                Status = LinkStatus.Parse(receiver.Status),
                HasRequests = latest.HasRequests || hasRequests,
            };
        }
    }

    // On a board the levels start at zero, whereas a log may start after they were set.
    private DriveLevel[]? LevelsOf(Receiver receiver) =>
        receiver.HasLevels || line is null ? [.. receiver.Levels] : null;

    private void MarkOnAux(TrainingAttempt attempt)
    {
        attempt.IsOnAux = true;
        SinkWasOnAux |= attempt.Repeater == 0;
    }

    private TrainingAttempt Begin(BoardTime time, int repeater)
    {
        Close(time);
        (earlierFailure, earlierFailures) = (LastFailure, Failures);
        HasRepeaters |= repeater > 0;
        open = new TrainingAttempt(Count + 1, repeater, time, line)
        {
            ToldLanes = lanes,
            RateMbps = rate.Mbps,
            RateIndex = rate.Index,
            Levels = LevelsOf(receivers[repeater]),
        };
        Last = open;
        Attempts.Add(open);
        return open;
    }

    private void Close(BoardTime time)
    {
        open?.End = time;
        open = null;
    }

    /// <summary>The training registers of the sink or of one repeater.</summary>
    private sealed class Receiver
    {
        public LinkPattern? Pattern { get; set; }

        public DriveLevel[] Levels { get; } = new DriveLevel[Lanes];

        public bool HasLevels { get; set; }

        /// <summary>The lanes whose levels have been written since training last ended.</summary>
        public int Driven { get; set; }

        public byte[] Status { get; } = new byte[LinkStatus.Length];
    }
}
