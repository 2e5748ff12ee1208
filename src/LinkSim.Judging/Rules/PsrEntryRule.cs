using LinkSim.Formats.Traces;
using LinkSim.Judging.State;
using LinkSim.Lab;
using LinkSim.Protocol;
using LinkSim.Protocol.Datasheets;
using LinkSim.Protocol.Dpcd;

namespace LinkSim.Judging.Rules;

/// <summary>
/// <c>psr.setup</c>: an entry's packet must lead the frame to be stored by the sink's setup time. <c>psr.resync</c>: an
/// entry should wait until the sink has finished leaving.
/// </summary>
internal sealed class PsrEntryRule(RunFacts facts) : PsrRule(facts)
{
    private const string Setup = "psr.setup",
        Resync = "psr.resync";
    private const string TooSoon =
        "The source entered self refresh while the sink was still leaving it (state 4), at which some panels keep "
        + "their old picture; wait for one frame more than 2009h gives.";

    private BoardTime? askedAt;
    private bool skipsFrame;

    public override IEnumerable<Claim> Claims =>
        [Claim(Setup, BothLinks, "entry into self refresh"), Claim(Resync, BothLinks, "entry into self refresh")];

    public override void Add(ITraceEvent e)
    {
        if (Psr.JustAsked)
        {
            askedAt = e.Time;
            skipsFrame = Psr.Has(PsrConfiguration.CapturesSecondFrame);
            Check(Resync, Severity.Warning, Psr.State == PsrState.Leaving ? TooSoon : null);
        }
        else if (!Psr.IsAsked)
        {
            askedAt = null;
        }
        else if (askedAt is { } asked && e is FrameReceivedEvent received)
        {
            askedAt = skipsFrame ? asked : null;
            if (!skipsFrame && FirstLineOf(received) is { } firstLine)
            {
                JudgeLead(asked, firstLine);
            }

            skipsFrame = false;
        }
    }

    private void JudgeLead(BoardTime asked, BoardTime firstLine)
    {
        // A packet that came within a frame is meant for the next.
        if (firstLine < asked)
        {
            askedAt = asked;
            return;
        }

        var limit = new Bounds(Facts.Offers.SelfRefresh?.SetupMicroseconds, null);
        if (
            FirstBreaks(Setup, asked, firstLine, (firstLine - asked).Nanoseconds / 1e3, "us", limit, Slack.Microseconds)
        )
        {
            Report(
                Setup,
                "The time from the packet of an entry to the frame's first line",
                "where the blanking cannot hold the setup time in 071h, set 170h bit 3 and send one more frame"
            );
        }
    }

    // A board stamps only a frame's end, so its start is reckoned from the MSA.
    private BoardTime? FirstLineOf(in FrameReceivedEvent received)
    {
        if (Facts is not { Attributes.Attributes: { Mvid: > 0 } msa, Rate: { } rate } || Facts.Stream.Arrived is null)
        {
            return null;
        }

        double pixels = ((received.Frame.ActiveLines - 1.0) * msa.HTotal) + msa.Width;
        return received.Time - BoardTime.FromMilliseconds(pixels * msa.Nvid / msa.Mvid / rate.SymbolClockKhz);
    }
}
