using System.Globalization;

namespace LinkSim.Protocol.Dpcd;

/// <summary>Rates as a log may show them, which include some that a <see cref="LinkRate"/> cannot hold.</summary>
internal static class RateCode
{
    /// <summary>The rate of a code in DPCD 100h. Codes 1, 2 and 4 are those of 128b/132b links.</summary>
    public static int Mbps(int code) =>
        code switch
        {
            1 => 10_000,
            2 => 20_000,
            4 => 13_500,
            _ => new LinkRate(code).Mbps,
        };

    public static string Describe(int mbps) => string.Create(CultureInfo.InvariantCulture, $"{mbps / 1000.0} Gb/s");
}
