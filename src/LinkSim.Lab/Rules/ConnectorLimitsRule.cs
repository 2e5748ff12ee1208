using LinkSim.Lab.Results;
using LinkSim.Lab.Watching;
using LinkSim.Protocol.Text;
using LinkSim.Protocol.Wire;

namespace LinkSim.Lab.Rules;

/// <summary>Names the rules that cannot be judged for a source on the connector.</summary>
internal sealed class ConnectorLimitsRule(RunFacts facts) : Rule(facts)
{
    private const Pins Vccs = WiredPins.Vccs, LedVccs = WiredPins.LedVccs;

    private static readonly (Pins Pins, string[] Rules)[] Needs =
    [
        (Vccs, ["power.t1", "power.t2", "power.t3", "power.t10", "power.t11", "power.t12"]),
        (Pins.LedEn, ["power.t8", "power.t9"]),
        (LedVccs, ["power.tA", "power.tB"]),
        (LedVccs | Pins.LedPwm, ["power.tC", "power.tD"]),
        (Pins.LedEn | Pins.LedPwm, ["power.tE", "power.tF"]),
        (Vccs | LedVccs | Pins.LedEn | Pins.LedPwm, ["power.order"]),
        (Pins.LedPwm, ["backlight.frequency", "backlight.duty", "backlight.duty-step"]),
        (Pins.LedEn | Pins.LedPwm, ["backlight.banding"]),
    ];

    private static readonly (Pins Pin, string[] Rules)[] NeedRise =
    [
        (Pins.Vccs90, ["power.t1", "power.t2", "power.t3"]),
        (Pins.LedVccs90, ["power.tA", "power.tC"]),
        (Pins.LedEn, ["power.t8", "power.tE"]),
    ];

    private Pins roseUnseen;
    private bool litOverAux;

    public override IEnumerable<NotJudged> NotJudged => !Facts.OnConnector ? [] :
    [
        .. Each(["link.rate", "link.lanes", "frame.missing"], "Only the board's own transmitter tells what it sends."),
        .. Each(
            Needs.Where(need => (need.Pins & Facts.Pins.Unwired) != 0 && !(need.Pins == Pins.LedEn && litOverAux)).SelectMany(need => need.Rules),
            $"Not wired: {Words.List(WiredPins.Names(Facts.Pins.Unwired & ~(Pins.BistEn | Pins.CabcEn)).DefaultIfEmpty(""), "and")}."),
        .. Each(NeedRise.Where(need => (need.Pin & roseUnseen) != 0).SelectMany(need => need.Rules), "The panel was on before the watch began."),
    ];

    public override void Add<T>(in T e)
    {
        if (!Facts.OnConnector)
        {
            return;
        }

        litOverAux |= Facts.Dpcd.BacklightOn;
        foreach (var (pin, _) in NeedRise)
        {
            roseUnseen = Facts.Pins.IsPreset(pin) ? roseUnseen | pin : Facts.Pins.Rose(pin) ? roseUnseen & ~pin : roseUnseen;
        }
    }

    private static IEnumerable<NotJudged> Each(IEnumerable<string> rules, string reason) => rules.Select(rule => new NotJudged(rule, reason));
}
