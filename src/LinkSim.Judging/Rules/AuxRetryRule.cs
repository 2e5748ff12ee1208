using LinkSim.Formats.Traces;
using LinkSim.Judging.State;
using LinkSim.Lab;
using LinkSim.Protocol;
using LinkSim.Protocol.AuxChannel;
using LinkSim.Protocol.Datasheets;
using LinkSim.Protocol.Text;
using LinkSim.Protocol.Wire;

namespace LinkSim.Judging.Rules;

/// <summary>
/// <c>aux.retries</c> and <c>aux.gap</c>: a request that fails must be tried again, but not before its time-out. Other
/// requests may come in between, since some drivers begin a whole I2C transfer again.
/// </summary>
internal sealed class AuxRetryRule(RunFacts facts) : Rule(facts)
{
    private const string Retries = "aux.retries",
        Gap = "aux.gap";
    private const int RetriesAfterDefer = 7,
        TimeoutMicroseconds = 400,
        MostOpen = 8;

    private static readonly BoardTime LongestDetour = BoardTime.FromMilliseconds(100);

    // The requests that have not been settled, the latest last.
    private readonly List<OpenRequest> open = [];
    private OpenRequest? latest;

    private enum Outcome
    {
        Silence,
        Invalid,
        Deferred,
        Settled,
    }

    public override IEnumerable<Claim> Claims =>
        [
            new(Retries, Evidence.AuxRetries, "AUX request that failed"),
            new(Gap, Evidence.AuxRetries, "retry of an unanswered AUX request"),
        ];

    public override void Add(ITraceEvent e)
    {
        if (e is AuxEvent { IsReply: false })
        {
            Ask(e.Time);
        }
        else if (e is AuxEvent reply && Facts.Request is { } request)
        {
            latest?.Outcome = OutcomeOf(request, reply.Bytes);
        }
        else if (Facts.Pins.Fell(Pins.Vccs90))
        {
            Close(open.Count);
        }
        else if (e is EndEvent && Facts.Shows(Evidence.SourceEnd))
        {
            // The very last request may have been the last that the source needed.
            Close(open.Count - (latest is null ? 0 : 1));
        }

        // A panel need not answer while its HPD is low.
        latest?.SinkWasAbsent |=
            !Facts.Pins.IsHigh(Pins.Hpd) && (Facts.Pins.HasMoved(Pins.Hpd) || Facts.Pins.HasMoved(Pins.Vccs90));
        while (open.Count > MostOpen || (open.Count > 1 && e.Time - open[0].AskedAt > LongestDetour))
        {
            Close(1);
        }
    }

    private static Outcome OutcomeOf(in AuxRequest request, byte[] reply) =>
        reply.Length == 0
            ? Outcome.Invalid
            : (AuxReplyCode)(reply[0] & (request.IsNative ? 0x30 : 0xF0)) switch
            {
                AuxReplyCode.Ack
                    when request.IsRead
                        && reply.Length - 1 < (request.IsNative ? request.Length : Math.Min(request.Length, 1)) =>
                    Outcome.Invalid,
                AuxReplyCode.Ack or AuxReplyCode.Nack or AuxReplyCode.I2cNack => Outcome.Settled,
                AuxReplyCode.Defer or AuxReplyCode.I2cDefer => Outcome.Deferred,
                _ => Outcome.Invalid,
            };

    private static bool Repeats(in AuxRequest first, in AuxRequest next) =>
        next.Address == first.Address
        && (
            next.Command == first.Command
            || (
                !first.IsNative
                && first.IsWrite
                && (next.Command & ~AuxCommand.MiddleOfTransaction) == AuxCommand.I2cWriteStatus
            )
        );

    private void Ask(BoardTime now)
    {
        if (latest is { Outcome: Outcome.Settled })
        {
            open.Remove(latest);
        }

        OpenRequest? before = latest;
        latest = null;
        if (Facts.Request is not { IsWellFormed: true } next)
        {
            return;
        }

        latest = open.Find(each => Repeats(each.First, next));
        if (latest is null)
        {
            latest = new OpenRequest(next);
        }
        else
        {
            Exercise(Retries);
            latest.Retries++;
            open.Remove(latest);
        }

        if (latest == before && latest.Outcome == Outcome.Silence)
        {
            TimeGap(latest.AskedAt);
        }

        latest.Outcome = Outcome.Silence;
        latest.AskedAt = now;
        latest.SinkWasAbsent = false;
        open.Add(latest);
    }

    private void TimeGap(BoardTime askedAt)
    {
        double gap = (Facts.RequestBegan - askedAt).Nanoseconds / 1e3;
        if (
            FirstBreaks(
                Gap,
                askedAt,
                Facts.RequestBegan,
                gap,
                "us",
                new Bounds(TimeoutMicroseconds, null),
                Slack.Microseconds
            )
        )
        {
            Report(Gap, "The time from an unanswered AUX request to its retry", "wait that long for a reply");
        }
    }

    /// <summary>Takes the oldest requests as abandoned.</summary>
    private void Close(int count)
    {
        foreach (OpenRequest each in open.Take(count))
        {
            if (each.Retries < each.Needed && IsFirstBreach(Retries))
            {
                Report(Abandoned(each));
            }
        }

        open.RemoveRange(0, count);
        latest = open.Count == 0 ? null : latest;
    }

    private static Finding Abandoned(OpenRequest each)
    {
        string target = each.First.IsNative
            ? $"DPCD {each.First.Address:X3}h"
            : $"I2C address {each.First.Address:X2}h";
        string made = each.Retries == 1 ? "1 retry" : $"{each.Retries} retries";
        string cause = each.Outcome switch
        {
            Outcome.Deferred => "DEFER",
            Outcome.Invalid => "an invalid reply",
            _ => "no reply",
        };
        string message =
            $"A request to {target} was abandoned after {cause} and {made}; "
            + $"retry at least {Words.Count(each.Needed, "time")}.";
        return Error(Retries, each.AskedAt, message, made, $"{each.Needed} or more");
    }

    private sealed class OpenRequest(AuxRequest first)
    {
        public AuxRequest First => first;

        public Outcome Outcome { get; set; }

        public BoardTime AskedAt { get; set; }

        public int Retries { get; set; }

        public bool SinkWasAbsent { get; set; }

        public int Needed =>
            Outcome switch
            {
                // A stop only closes a transfer, whose own requests are judged.
                _ when first is { IsNative: false, Length: 0 }
                        && (first.Command & AuxCommand.MiddleOfTransaction) == 0 => 0,
                Outcome.Deferred => RetriesAfterDefer,
                Outcome.Invalid => 1,
                Outcome.Silence when !SinkWasAbsent => 1,
                _ => 0,
            };
    }
}
