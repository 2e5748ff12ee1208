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
/// </summary>
internal sealed class ExpectedPictureRule(RunFacts facts) : Rule(facts)
{
    private const string Name = "frame.crc";

    private Stray? firstWrong,
        firstSinceMatch,
        latest;
    private long matched,
        wrong,
        sinceMatch;
    private long blanked;
    private bool hasAppeared;

    public override IEnumerable<Claim> Claims => [new(Name, Evidence.MainLink, "frame")];

    public long? Matched => Facts.Expected is null ? null : matched;

    public long? Mismatched =>
        Facts.Expected is null ? null
        : matched == 0 ? Facts.FramesReceived
        : wrong;

    public override IEnumerable<NotJudged> NotJudged => WhyNotJudged() is { } reason ? [new(Name, reason)] : [];

    public override void Add<T>(in T e)
    {
        if (Facts.Display.VideoEnded)
        {
            hasAppeared = false;
            sinceMatch = 0;
            firstSinceMatch = null;
        }

        if (e is not FrameReceivedEvent { IsDecoded: true, Frame.Crc: var crc } || Facts.Expected is not { } expected)
        {
            return;
        }

        if (crc == expected.Crc)
        {
            Exercise(Name);
            firstWrong ??= firstSinceMatch;
            matched++;
            wrong += sinceMatch;
            hasAppeared = true;
            sinceMatch = 0;
            firstSinceMatch = null;
            return;
        }

        blanked += Facts.IsBlanked(crc) ? 1 : 0;
        if (latest is null || !Facts.IsBlanked(crc))
        {
            latest = new Stray(e.Time, crc, expected);
        }

        if (hasAppeared)
        {
            firstSinceMatch ??= new Stray(e.Time, crc, expected);
            sinceMatch++;
        }
    }

    public override IEnumerable<Finding> Judge()
    {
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

    private string? WhyNotJudged()
    {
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

        long others = Facts.FramesReceived - matched - wrong - blanked;
        return others > 0
            ? $"{Words.Count(others, "frame")} before or after the {matched} of the picture "
                + "expected showed something else."
            : null;
    }

    private readonly record struct Stray(BoardTime Time, FrameCrc Crc, ExpectedEvent Expected);
}
