using LinkSim.Formats.Traces;
using LinkSim.Judging.Results;
using LinkSim.Judging.State;
using LinkSim.Lab;
using LinkSim.Protocol;
using LinkSim.Protocol.Datasheets;
using LinkSim.Protocol.Wire;

namespace LinkSim.Judging.Rules;

/// <summary>
/// <c>psr.picture</c>: with self refresh, the panel must show what the source means it to. It may be stale, torn or
/// black for no longer than <see cref="ShownEvent.Grace"/>. A shorter flash of black is a warning.
/// </summary>
internal sealed class PsrPictureRule(RunFacts facts) : PsrRule(facts)
{
    private const string Name = "psr.picture";

    private static readonly Bounds Limit = new(null, ShownEvent.Grace.Milliseconds);

    private readonly MeantPictures meant = new(facts);
    private FrameCrc? buffer;

    // The buffer has been written, and has not been read back since. It may have been right from then on.
    private BoardTime? unreadSince;
    private BoardTime storedAt;
    private Spell? spell;
    private Finding? flash;
    private bool hasShownBuffer,
        hasCompared;

    private enum Fault
    {
        Stale,
        Torn,
        Black,
    }

    public override IEnumerable<Claim> Claims => [Claim(Name, BothLinks, "picture shown from the panel's own buffer")];

    public override IEnumerable<string> Exercised => hasCompared ? [Name] : [];

    public override IEnumerable<NotJudged> NotJudged =>
        hasShownBuffer && !hasCompared ? [new(Name, WhyNotCompared())] : [];

    private SinkStatus Sink => Facts.Sink ?? SinkStatus.None;

    public override void Add(ITraceEvent e)
    {
        meant.Add(e);
        if (Psr.JustStored)
        {
            unreadSince ??= e.Time;
            storedAt = e.Time;
        }

        if (e is ShownEvent shown)
        {
            TakeBuffer(shown);
        }
        else if (e is EndEvent)
        {
            Become(null, e.Time);
        }
        else if (e is StatusEvent or MeantEvent or FrameSentEvent or FrameReceivedEvent || Facts.Display.WentDark)
        {
            Look(e.Time);
        }
    }

    public override IEnumerable<Finding> Judge()
    {
        BoardTime end = unreadSince ?? Facts.Now;
        Finding? overdue =
            spell is { } open && end - open.Since > ShownEvent.Grace + Slack ? Describe(open, end) : null;
        return base.Judge().Append(overdue).Append(flash).OfType<Finding>().Take(1);
    }

    private static Finding Describe(in Spell spell, BoardTime end)
    {
        BoardTime length = end - spell.Since;
        string pair = $"({spell.Shown}, where the source meant {spell.Meant})";
        string message = spell.Fault switch
        {
            Fault.Stale =>
                $"The panel showed a stale picture for {length} {pair}; send an update or leave self refresh whenever "
                    + "the picture changes.",
            Fault.Torn =>
                $"The panel showed a torn or left-over picture for {length} {pair}; an entry or an update did "
                    + "not reach its buffer whole and in place.",
            _ => $"The panel was black for {length} in self refresh; check its state in 2008h, and go back to video.",
        };
        return Error(Name, spell.Since + ShownEvent.Grace, message, $"{length}", Limit.Describe("ms"));
    }

    private void TakeBuffer(in ShownEvent shown)
    {
        buffer = shown.Crc;
        if (Psr.ShowsBuffer && !Facts.Display.IsDarkened)
        {
            Compare(shown.Crc, shown.Since);
        }

        unreadSince = storedAt > shown.Since + Slack ? storedAt : null;
    }

    private void Look(BoardTime now)
    {
        hasShownBuffer |= Psr.ShowsBuffer;
        if (Psr.ShowsBuffer && !Facts.Display.IsDarkened)
        {
            if (unreadSince is null && buffer is { } held)
            {
                Compare(held, now);
            }

            return;
        }

        if (unreadSince is not null)
        {
            Become(null, now);
            unreadSince = null;
            buffer = null;
        }

        if (Facts.Display.IsDarkened)
        {
            Become(null, now);
        }
        else if (Psr.IsEngaged && (Sink & SinkStatus.ShowsBlack) != 0 && meant.Latest != default(FrameCrc))
        {
            // An error that the sink has reported explains a short spell.
            Become(
                new Spell(
                    spell?.Since ?? now,
                    Fault.Black,
                    default,
                    default,
                    IsFlash: Facts.Display.IsLit && !Psr.HasError
                ),
                now
            );
        }
        else if ((Sink & SinkStatus.ShowsVideo) != 0 && meant.Sent is { } live)
        {
            // Whether live frames arrive as they were sent is for frame.crc to say.
            Compare(live, now);
        }
        else
        {
            Become(null, now);
        }
    }

    private void Compare(FrameCrc shown, BoardTime now)
    {
        if (meant.Latest is not { } latest)
        {
            Become(null, now);
            return;
        }

        hasCompared |= Psr.ShowsBuffer;
        Spell? next =
            !meant.Find(shown, out BoardTime? replacedAt) ? new Spell(spell?.Since ?? now, Fault.Torn, shown, latest)
            : replacedAt is { } since ? new Spell(since, Fault.Stale, shown, latest)
            : null;
        Become(Psr.WasUsed ? next : null, now);
    }

    /// <summary>Ends the spell under way, unless the next is more of the same.</summary>
    private void Become(Spell? next, BoardTime now)
    {
        if (spell is { } ended && ended.Since != next?.Since)
        {
            BoardTime end = BoardTime.Max(ended.Since, unreadSince ?? now);
            if (FirstBreaks(Name, ended.Since, end, (end - ended.Since).Milliseconds, "ms", Limit, Slack.Milliseconds))
            {
                Report(Describe(ended, end));
            }

            if (ended.IsFlash && end - ended.Since > Slack)
            {
                flash ??= Warning(
                    Name,
                    ended.Since,
                    $"The lit panel flashed black for {end - ended.Since} in self refresh."
                );
            }
        }

        // A fault that has already lasted too long keeps its name.
        bool isSettled = spell?.Since == next?.Since && now - spell?.Since > ShownEvent.Grace;
        spell = isSettled ? spell : next;
    }

    private string WhyNotCompared() =>
        Facts.Stream.FramesCompressed > 0 ? "A compressed picture is not decoded."
        : Facts.Shows(Evidence.Transmitter) ? "The panel's buffer was never read back while it was shown."
        : Facts.Expected is null ? "The source does not tell what it means to show; give --pattern or --image."
        : "The panel was not in self refresh while the picture expected was up.";

    private readonly record struct Spell(
        BoardTime Since,
        Fault Fault,
        FrameCrc Shown,
        FrameCrc Meant,
        bool IsFlash = false
    );
}
