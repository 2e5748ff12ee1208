using LinkSim.Formats.Traces;
using LinkSim.Judging.State;
using LinkSim.Lab;
using LinkSim.Protocol;
using LinkSim.Protocol.Link;
using LinkSim.Protocol.Text;

namespace LinkSim.Judging.Rules;

/// <summary>
/// <c>frame.crc</c> and <c>frame.missing</c>: every frame sent must arrive, with the CRC that the host computed for it,
/// unless the sink has no lock, which other rules judge. A compressed frame has no CRC, and need only arrive.
/// </summary>
internal sealed class FrameRule(RunFacts facts) : Rule(facts)
{
    // The end of a frame can reach the sink just after the next has begun at the source.
    private static readonly BoardTime Latency = BoardTime.FromMicroseconds(20);

    private InFlight? previous,
        current,
        firstMismatch;
    private FrameSentEvent? firstMissing;
    private BoardTime lastFresh;
    private long sent,
        missing,
        mismatched;
    private bool anyWasRight;
    private bool anyWasCompressed;
    private bool wasSending;

    public override IEnumerable<Claim> Claims =>
        Claim.Each(["frame.crc", "frame.missing"], Evidence.MainLink | Evidence.Transmitter, "frame");

    public override IEnumerable<string> Exercised => AnyArrived ? ["frame.crc", "frame.missing"] : [];

    public long Fresh { get; private set; }

    public long Mismatched => mismatched + Unretired.Sum(frame => frame.Mismatches);

    /// <summary>
    /// The repeats while a picture was still on its way, and what it took to send the pictures that were late.
    /// </summary>
    public (long Frames, long Pictures, long Bytes, BoardTime Time) Late { get; private set; }

    private bool AnyArrived => anyWasRight || anyWasCompressed;

    private IEnumerable<InFlight> Unretired =>
        new[] { previous, current }.OfType<InFlight>().Where(frame => frame.Mismatches > 0 && !IsExcused(frame));

    public override void Add(ITraceEvent e)
    {
        switch (e)
        {
            case FrameSentEvent frame:
                Retire(previous);
                previous = current is { } ended ? ended with { End = frame.Time } : null;
                current = new InFlight(frame, Facts.Link.IsLost || Facts.Link.SendsUntrained);
                sent++;
                if (frame.LateFrames != 0)
                {
                    Late = (
                        Frames: Late.Frames + frame.LateFrames,
                        Pictures: Late.Pictures + 1,
                        Bytes: Late.Bytes + frame.UploadBytes,
                        Time: Late.Time + frame.Time - lastFresh
                    );
                }

                lastFresh = frame.Fresh ? frame.Time : lastFresh;
                Fresh += frame.Fresh ? 1 : 0;
                break;
            case FrameReceivedEvent received when Facts.Stream.Arrived is not null && current is { Sent: var newest }:
                bool late =
                    previous is { Arrived: false, Sent: var older }
                    && received.Time - newest.Time < BoardTime.Min(Latency, (newest.Time - older.Time) * 0.25);
                anyWasRight |= received.IsDecoded && received.Frame.Crc == (late ? previous : current)?.Sent.Crc;
                anyWasCompressed |= !received.IsDecoded;
                Compare(ref late ? ref previous : ref current, received);
                break;
            case TransmitterEvent { State: var state }
                when state.Configuration is null || TrainingPatternSet.IsTraining(state.Pattern):
                // The source may cut its own frame short, which is then no longer due.
                Retire(previous);
                bool isCut = current is { Arrived: false } && (wasSending || Facts.Display.HasStream);
                Retire(isCut ? null : current);
                previous = current = null;
                break;
        }

        wasSending = Facts.Transmitter is { Configuration: not null, Pattern: LinkPattern.Video };
    }

    public override IEnumerable<Finding> Judge()
    {
        if (
            (firstMismatch ?? Unretired.Cast<InFlight?>().FirstOrDefault()) is
            { Sent: var expected, Wrong: { } received }
        )
        {
            string message =
                $"{Words.Count(Mismatched, "frame")} of {Facts.FramesReceived} had a wrong CRC; the first was picture "
                + $"{expected.Picture}, sent as {expected.Crc} and received as {received.Frame.Crc}.";
            yield return Error("frame.crc", received.Time, message, $"{received.Frame.Crc}", $"{expected.Crc}");
        }

        if (firstMissing is { } first)
        {
            yield return Error(
                "frame.missing",
                first.Time,
                $"{Words.Count(missing, "frame")} of {sent} sent did not arrive as video; "
                    + $"the first was picture {first.Picture}.",
                Words.Count(missing, "frame"),
                "0"
            );
        }
    }

    public override IEnumerable<Finding> Shortfalls() =>
        sent > 0 && !AnyArrived && Facts.Scenario.Test is null
            ?
            [
                Unmet(
                    "video.none",
                    Facts.Now,
                    "The source sent video, but no whole frame of it arrived to be checked; run for longer."
                ),
            ]
            : [];

    private static void Compare(ref InFlight? frame, in FrameReceivedEvent received)
    {
        if (frame is { } known)
        {
            frame =
                !received.IsDecoded || received.Frame.Crc == known.Sent.Crc
                    ? known with
                    {
                        Arrived = true,
                    }
                    : known with
                    {
                        Arrived = true,
                        Wrong = known.Wrong ?? received,
                        Mismatches = known.Mismatches + 1,
                    };
        }
    }

    private bool IsExcused(in InFlight frame) =>
        frame.LinkWasLost
        || (Facts.Link.LastDrop is { } loss && loss >= frame.Sent.Time && !(loss > frame.End + Latency));

    private void Retire(InFlight? retired)
    {
        if (retired is not { } frame || IsExcused(frame))
        {
            return;
        }

        mismatched += frame.Mismatches;
        firstMismatch ??= frame.Mismatches > 0 ? frame : null;
        if (!frame.Arrived)
        {
            missing++;
            firstMissing ??= frame.Sent;
        }
    }

    private readonly record struct InFlight(
        FrameSentEvent Sent,
        bool LinkWasLost,
        BoardTime? End = null,
        bool Arrived = false,
        FrameReceivedEvent? Wrong = null,
        long Mismatches = 0
    );
}
