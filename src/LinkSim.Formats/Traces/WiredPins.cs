using LinkSim.Protocol.Text;
using LinkSim.Protocol.Wire;

namespace LinkSim.Formats.Traces;

/// <summary>The names that <c>--wired</c> takes. A rail stands for both its comparators.</summary>
internal static class WiredPins
{
    public const Pins Vccs = Pins.Vccs10 | Pins.Vccs90,
        LedVccs = Pins.LedVccs10 | Pins.LedVccs90,
        All = Pins.Hpd - 1;

    private static readonly (string Name, Pins Pins)[] Wires =
    [
        ("vccs", Vccs),
        ("led_vccs", LedVccs),
        ("led_en", Pins.LedEn),
        ("led_pwm", Pins.LedPwm),
        ("bist_en", Pins.BistEn),
        ("cabc_en", Pins.CabcEn),
    ];

    public static IEnumerable<string> Names(Pins pins) =>
        Wires.Where(wire => (wire.Pins & pins) != 0).Select(wire => wire.Name);

    /// <summary>Reads "none", "all", or names with commas between them.</summary>
    /// <exception cref="InputException">There is no such pin.</exception>
    public static Pins Parse(string text) =>
        text.Trim().ToLowerInvariant() switch
        {
            "none" => Pins.None,
            "all" => All,
            var list => list.Split(',', StringSplitOptions.TrimEntries)
                .Aggregate(Pins.None, (pins, name) => pins | Named(name)),
        };

    private static Pins Named(string name) =>
        Array.Find(Wires, wire => wire.Name == name.Replace('-', '_')).Pins is var pins and not Pins.None
            ? pins
            : throw new InputException(
                $"There is no pin called {Words.Quote(name)}; "
                    + $"--wired takes none, all, or some of {Words.List(Names(All), "and")}, with commas between them."
            );
}
