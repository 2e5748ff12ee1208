using System.Buffers.Binary;

namespace LinkSim.Protocol.Dpcd;

/// <summary>
/// The eDP 1.4 rate table at DPCD 010h. A source picks an entry by writing its index to 115h, with 100h at zero.
/// </summary>
internal static class RateTable
{
    public const int Entries = 8,
        Length = 2 * Entries;

    /// <summary>The first eDP revision, as in DPCD 700h, that has the table.</summary>
    public const int FirstEdpRevision = 3;

    private const int UnitsPerMbps = 5;

    /// <summary>
    /// The entries before the first zero. One that the link cannot run at is null, so that the others keep their index.
    /// </summary>
    public static List<LinkRate?> Parse(ReadOnlySpan<byte> table) =>
        [.. Mbps(table).Select(mbps => LinkRate.FromMbps(mbps))];

    /// <summary>The entries before the first zero, in Mb/s.</summary>
    public static List<int> Mbps(ReadOnlySpan<byte> table)
    {
        var rates = new List<int>();
        for (
            int at = 0;
            at + 2 <= Math.Min(table.Length, Length)
                && BinaryPrimitives.ReadUInt16LittleEndian(table[at..]) is var units and > 0;
            at += 2
        )
        {
            rates.Add((units + (UnitsPerMbps / 2)) / UnitsPerMbps);
        }

        return rates;
    }

    public static byte[] Bytes(IReadOnlyList<LinkRate> rates)
    {
        byte[] table = new byte[Length];
        for (int i = 0; i < rates.Count; i++)
        {
            BinaryPrimitives.WriteUInt16LittleEndian(table.AsSpan(2 * i), (ushort)(rates[i].Mbps * UnitsPerMbps));
        }

        return table;
    }
}
