using LinkSim.Formats.Traces;
using LinkSim.Judging.Results;
using LinkSim.Judging.State;
using LinkSim.Lab;
using LinkSim.Protocol;
using LinkSim.Protocol.Text;

namespace LinkSim.Judging.Rules;

/// <summary>
/// <c>frame.crc</c> for a source on the connector: the picture expected must appear, and no other frame may come
/// between two of it in one spell of video. What comes before and after may be a desktop, and is not judged.
/// Another picture expected of running video is a redraw, which must appear in its turn.
/// </summary>
internal sealed class ExpectedPictureRule(RunFacts facts) : Rule(facts)
{
    private const string Name = "frame.crc";

    private Stray? firstWrong,
        firstSinceMatch,
        latest,
        overdue,
        missedRedraw;
    private ExpectedEvent? current;
    private (int? Width, int? Height, int? Bpc) expectedOn;

    // What a redraw has replaced, until the new picture appears.
    private FrameCrc? replaced;
    private long matched,
        wrong,
        sinceMatch;
    private long pictures,
        excused;
    private bool hasAppeared;

    // The last frame was a selective update, so only the panel's buffer tells the whole picture.
    private bool awaitsBuffer;

    public override IEnumerable<Claim> Claims => [new(Name, Evidence.MainLink, "frame")];

    public long? Matched => Facts.Expected is null ? null : matched;

    public long? Mismatched =>
        Facts.Expected is null ? null
        : matched == 0 ? pictures
        : wrong;

    public override IEnumerable<NotJudged> NotJudged => WhyNotJudged() is { } reason ? [new(Name, reason)] : [];

    private (int? Width, int? Height, int? Bpc) Canvas =>
        (Facts.Attributes?.Attributes.Width, Facts.Attributes?.Attributes.Height, Facts.Attributes?.Attributes.Bpc);

    public override void Add(ITraceEvent e)
    {
        if (Facts.Display.VideoEnded)
        {
            BeginSpell();
        }

        switch (e)
        {
            case ExpectedEvent expected:
                Expect(expected);
                break;
            case FrameReceivedEvent received when Facts.Stream.Arrived is FrameContent.Whole:
                awaitsBuffer = false;
                Take(e.Time, received.Frame.Crc);
                break;
            case FrameReceivedEvent when Facts.Stream.Arrived is FrameContent.Update:
                awaitsBuffer = true;
                break;
            case ShownEvent shown when awaitsBuffer:
                Take(shown.Since, shown.Crc);
                break;
        }
    }

    public override IEnumerable<Finding> Judge()
    {
        if ((missedRedraw ?? (Facts.HasEnded ? overdue : null)) is { } missed && matched > 0)
        {
            string drawn = $"{missed.Expected.Crc}";
            string story =
                $"The picture {Words.Quote(missed.Expected.Picture)} was drawn, but never appeared: "
                + $"its CRC is {drawn}, and {missed.Time - missed.Expected.Time} later the panel showed {missed.Crc}.";
            yield return Error(Name, missed.Time, story, $"{missed.Crc}", drawn);
            yield break;
        }

        if ((matched == 0 && Facts.HasEnded ? latest : firstWrong) is var (time, crc, (_, picture, wanted)))
        {
            string proper = wanted?.ToString() ?? "none in this mode";
            string message =
                matched == 0
                    ? $"The picture {Words.Quote(picture)} never appeared in "
                        + $"{Words.Count(Facts.FramesReceived, "frame")}: its CRC is {proper}, and the last frame's "
                        + $"was {crc}; show it unscaled, with no cursor, dithering or colour correction."
                    : $"{Words.Count(wrong, "frame")} amid {matched} of the picture {Words.Quote(picture)} had a wrong "
                        + $"CRC; the first was received as {crc}, not {proper}.";
            yield return Error(Name, time, message, $"{crc}", proper);
        }
    }

    private void BeginSpell()
    {
        hasAppeared = false;
        sinceMatch = 0;
        firstSinceMatch = null;
    }

    private void Expect(in ExpectedEvent next)
    {
        bool isRedraw =
            Facts.Display.HasVideo && Canvas == expectedOn && current?.Crc is not null && next.Crc is not null;
        if (next.Crc != current?.Crc)
        {
            missedRedraw ??= overdue;
            overdue = null;
            replaced = isRedraw ? current?.Crc : null;
        }

        if (isRedraw && next.Crc != current?.Crc)
        {
            BeginSpell();
        }

        current = next;
        expectedOn = Canvas;
        if (Facts.SelfRefresh.ShowsBuffer && !awaitsBuffer && Facts.LastCrc is { } buffer && buffer == next.Crc)
        {
            Take(next.Time, buffer);
        }
    }

    private void Take(BoardTime time, FrameCrc crc)
    {
        if (current is not { } expected)
        {
            return;
        }

        pictures++;
        if (crc == expected.Crc)
        {
            Exercise(Name);
            firstWrong ??= firstSinceMatch;
            matched++;
            wrong += sinceMatch;
            BeginSpell();
            hasAppeared = true;

            // A guest's first picture is expected before there is any MSA.
            expectedOn = Canvas;
            replaced = null;
            overdue = null;
            return;
        }

        var stray = new Stray(time, crc, expected);
        bool isBlanked = Facts.IsBlanked(crc);
        excused += isBlanked || crc == replaced ? 1 : 0;
        latest = latest is null || !isBlanked ? stray : latest;
        if (hasAppeared)
        {
            firstSinceMatch ??= stray;
            sinceMatch++;
        }
        else if (replaced is not null && !isBlanked && time - expected.Time > ShownEvent.Grace)
        {
            overdue = stray;
        }
    }

    private string? WhyNotJudged()
    {
        if (Facts.Stream.FramesCompressed > 0)
        {
            return "A compressed picture is not decoded.";
        }

        if (Facts.Shows(Evidence.Transmitter) && Facts.Expected is null)
        {
            return null;
        }

        if (!Facts.Shows(Evidence.Aux))
        {
            return "A recording does not say what its picture should be.";
        }

        if (Facts.Expected is null)
        {
            return "No picture was expected; give --pattern or --image.";
        }

        if (Facts.FramesReceived == 0)
        {
            return "No frame arrived.";
        }

        long others = pictures - matched - wrong - excused;
        return others > 0
            ? $"{Words.Count(others, "frame")} before or after the {matched} of the picture "
                + "expected showed something else."
            : null;
    }

    private readonly record struct Stray(BoardTime Time, FrameCrc Crc, ExpectedEvent Expected);
}
