using LinkSim.Formats.Traces;
using LinkSim.Judging.State;
using LinkSim.Lab;
using LinkSim.Protocol;
using LinkSim.Protocol.Datasheets;
using LinkSim.Protocol.Dpcd;
using LinkSim.Protocol.Wire;

namespace LinkSim.Judging.Rules;

/// <summary>
/// How a source uses the backlight's registers. <c>backlight.offered</c>: it should choose only an interface that the
/// sink offers. <c>backlight.bits</c> and <c>backlight.level</c>: VESA's bit count and level must be in range.
/// <c>backlight.oui-wait</c> and <c>backlight.oui-repeat</c>: Intel's interface needs its OUI once, some time before.
/// </summary>
internal sealed class AuxBacklightRule(RunFacts facts) : FeatureRule(facts)
{
    private const string Offered = "backlight.offered",
        Bits = "backlight.bits",
        Level = "backlight.level",
        OuiWait = "backlight.oui-wait",
        OuiRepeat = "backlight.oui-repeat";
    private const string NoEnable =
        "720h alone switched the backlight on, which 701h bit 2 does not offer; use LED_EN.";
    private const int LastIntelAddress = IntelAddress.Nits + 3;
    private const int AlignmentMask = 0x06,
        AlignedHigh = 0x02;

    private BacklightInterfaces chosen;
    private BoardTime? ouiAt;
    private bool hasWaited;

    public override IEnumerable<Claim> Claims =>
        [
            Claim(Offered, Evidence.Aux, "choice of a backlight interface"),
            ClaimOf(BacklightInterfaces.Vesa, Bits, "write of the backlight's bit count"),
            ClaimOf(BacklightInterfaces.Vesa, Level, "write of a backlight level"),
            ClaimOf(BacklightInterfaces.Intel, OuiWait, "use of Intel's backlight interface"),
            ClaimOf(BacklightInterfaces.Intel, OuiRepeat, "write of Intel's OUI"),
        ];

    protected override bool Applies => Offer.Interfaces != BacklightInterfaces.None;

    private BacklightOffer Offer => Facts.Offers.Backlight;

    public override void Add(ITraceEvent e)
    {
        ouiAt = Facts.Pins.Fell(Pins.Vccs90) ? null : ouiAt;
        BacklightInterfaces added = Facts.Backlight.Chosen & ~chosen;
        chosen = Facts.Backlight.Chosen;
        if (added != BacklightInterfaces.None)
        {
            Check(Offered, Severity.Warning, Unoffered(added & ~Offer.Interfaces));
        }

        if (Facts.Exchange is not { Request.IsNative: true } exchange)
        {
            return;
        }

        if (Applies && Facts.Display.LitUp && !Facts.Pins.IsHigh(Pins.LedEn))
        {
            Check(Offered, Severity.Warning, Offer.EnableByAux ? null : NoEnable);
        }

        if (Offer.Has(BacklightInterfaces.Vesa))
        {
            JudgeBits(exchange);
            // A source may write the level, the bit count and the mode in any order.
            if (
                added.HasFlag(BacklightInterfaces.Vesa)
                || Facts.Backlight.Request?.Interface == BacklightInterfaces.Vesa
            )
            {
                JudgeLevel();
            }
        }

        if (Offer.Has(BacklightInterfaces.Intel))
        {
            FollowOui(exchange);
            JudgeWait(exchange);
        }
    }

    private static string? Unoffered(BacklightInterfaces missing) =>
        missing switch
        {
            BacklightInterfaces.None => null,
            BacklightInterfaces.Vesa => "721h was set to take the level from AUX, which 702h bit 1 does not offer.",
            BacklightInterfaces.Luminance => "721h was set to take a luminance, which 703h bit 4 does not offer.",
            _ => "344h was set to take the level from Intel's interface, which 340h and 341h do not offer.",
        };

    private Claim ClaimOf(BacklightInterfaces way, string rule, string occasion) =>
        new(rule, Evidence.Aux, Offer.Has(way) ? occasion : null);

    private void JudgeBits(in AuxExchange exchange)
    {
        if (exchange.Wrote(BacklightAddress.BitCount) is not { } bits || Offer.MaxBits == 0)
        {
            return;
        }

        if (FirstBreaks(Bits, Facts.Now, Facts.Now, bits, "bits", new Bounds(Offer.MinBits, Offer.MaxBits), 0))
        {
            Report(Bits, "The backlight's bit count in 724h", "keep it between 725h and 726h, whatever 724h reads");
        }
    }

    private void JudgeLevel()
    {
        bool isAlignedHigh = (Facts.Offers[BacklightAddress.GeneralCap2] & AlignmentMask) == AlignedHigh;
        if (
            Facts.Backlight is not { Level: { } level, Bits: > 0 and var bits }
            || !chosen.HasFlag(BacklightInterfaces.Vesa)
            || isAlignedHigh
        )
        {
            return;
        }

        long top = (1L << bits) - 1;
        Exercise(Level);
        if (level > top)
        {
            string message =
                $"The backlight's level in 722h was {level}, but {bits} bits in 724h end at {top}; scale it.";
            Count(Error(Level, Facts.Now, message, $"{level}", $"up to {top}"));
        }
    }

    private void FollowOui(in AuxExchange exchange)
    {
        const string Again =
            "Intel's OUI was written again without a power cycle, which resets the backlight of some panels; "
            + "read 300h first, and write it only if it differs.";
        if (exchange.Wrote(IntelAddress.SourceOui + 2) is null)
        {
            return;
        }

        if (Facts.Backlight.HasIntelOui)
        {
            Check(OuiRepeat, Severity.Warning, ouiAt is null ? null : Again);
        }

        // The sink acts on a write before it acknowledges it.
        ouiAt = Facts.Backlight.HasIntelOui ? Facts.RequestEnded : null;
        hasWaited = false;
    }

    private void JudgeWait(in AuxExchange exchange)
    {
        const string NoOui = "Intel's backlight registers were written without its OUI; write 00 AA 01 to 300h first.";
        int first = exchange.Request.Address;
        if (first > LastIntelAddress || first + exchange.Request.Length <= IntelAddress.Capabilities)
        {
            return;
        }

        if (ouiAt is not { } written)
        {
            // A read without the OUI finds nothing, and does no harm.
            if (exchange.Request.IsWrite && !Facts.Backlight.HasOtherOui)
            {
                Check(OuiWait, Severity.Error, NoOui);
            }

            return;
        }

        var limit = new Bounds(IntelAddress.OuiWait.Milliseconds, null);
        double waited = (Facts.RequestEnded - written).Milliseconds;
        if (!hasWaited && FirstBreaks(OuiWait, written, Facts.RequestEnded, waited, "ms", limit, Slack.Milliseconds))
        {
            Report(
                OuiWait,
                "The time from Intel's OUI to its backlight registers",
                "wait, for until then they are not valid"
            );
        }

        hasWaited = true;
    }
}
