using System.Globalization;
using LinkSim.Protocol;
using LinkSim.Protocol.Text;

namespace LinkSim;

/// <summary>The bit rate of one lane.</summary>
public readonly record struct LinkRate
{
    private const int MbpsPerCode = 270;

    internal LinkRate(int code) => Code = code;

    /// <summary>1.62 Gb/s.</summary>
    public static LinkRate Rbr => new(0x06);

    /// <summary>2.7 Gb/s.</summary>
    public static LinkRate Hbr => new(0x0A);

    /// <summary>5.4 Gb/s.</summary>
    public static LinkRate Hbr2 => new(0x14);

    /// <summary>8.1 Gb/s.</summary>
    public static LinkRate Hbr3 => new(0x1E);

    /// <summary>The rate in Mb/s, such as 5400.</summary>
    public int Mbps => Code * MbpsPerCode;

    /// <summary>The rates that DPCD 100h can name, slowest first.</summary>
    internal static IReadOnlyList<LinkRate> Standard { get; } = [Rbr, Hbr, Hbr2, Hbr3];

    /// <summary>
    /// The rates that the link runs at, slowest first: any multiple of 0.27 Gb/s, for a rate table may list any.
    /// </summary>
    internal static IReadOnlyList<LinkRate> All { get; } =
    [.. Enumerable.Range(Rbr.Code, Hbr3.Code - Rbr.Code + 1).Select(code => new LinkRate(code))];

    /// <summary>The rate in units of 0.27 Gb/s, as in DPCD 100h.</summary>
    internal int Code { get; }

    internal int SymbolClockKhz => Mbps * 100;

    /// <summary>
    /// Reads <c>rbr</c>, <c>hbr</c>, <c>hbr2</c>, <c>hbr3</c>, or Gb/s as in <c>2.7</c> or eDP's <c>2.16</c>.
    /// </summary>
    /// <exception cref="InputException">It is none of them.</exception>
    public static LinkRate Parse(string text)
    {
        ArgumentNullException.ThrowIfNull(text);
        int named = Array.FindIndex(["rbr", "hbr", "hbr2", "hbr3"], name =>
            name.Equals(text.Trim(), StringComparison.OrdinalIgnoreCase)
        );
        double? gbps = Quantity.TryParse(
            text,
            ("", 1),
            ("G", 1),
            ("Gbps", 1),
            ("Gb/s", 1),
            ("Mbps", 1e-3),
            ("Mb/s", 1e-3)
        );
        return named >= 0
            ? Standard[named]
            : FromMbps(gbps * 1000 ?? 0)
                ?? throw new InputException(
                    $"The link rate {Words.Quote(text)} is not supported; choose 1.62 (rbr), 2.7 (hbr), 5.4 (hbr2), "
                        + "8.1 (hbr3), or a multiple of 0.27 between them from a panel's rate table."
                );
    }

    /// <summary>The rate as in <c>5.4 Gb/s</c>.</summary>
    public override string ToString() => string.Create(CultureInfo.InvariantCulture, $"{Mbps / 1000.0} Gb/s");

    /// <summary>The rate, if the link runs at it.</summary>
    internal static LinkRate? FromMbps(double mbps) =>
        All.Cast<LinkRate?>().FirstOrDefault(rate => Math.Abs(mbps - rate.GetValueOrDefault().Mbps) < 0.5);

    /// <summary>How many whole symbols a lane carries in <paramref name="time"/>.</summary>
    internal long SymbolsIn(BoardTime time) =>
        time.Nanoseconds * Code / 1000 * 27 + (time.Nanoseconds * Code % 1000 * 27 / 1000);

    /// <summary>How long <paramref name="symbols"/> take, rounded up.</summary>
    internal BoardTime TimeOf(long symbols) => new(((symbols * 1000) + (27 * Code) - 1) / (27 * Code));
}
