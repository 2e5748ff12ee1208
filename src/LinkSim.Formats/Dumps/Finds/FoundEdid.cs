using LinkSim.Protocol.Edid;
using LinkSim.Protocol.Text;
using LinkSim.Protocol.Wire;

namespace LinkSim.Formats.Dumps.Finds;

/// <summary>An EDID in a user's file.</summary>
/// <param name="Bytes">As far as they could be read.</param>
/// <param name="Line">Where it starts, or 0 in a binary file.</param>
/// <param name="Output">The connector that xrandr listed it under.</param>
/// <param name="Damage">Why it ends early, if the text shows that.</param>
internal sealed record FoundEdid(byte[] Bytes, long Line = 0, string? Output = null, string? Damage = null)
{
    public const int MaxPerFile = 64;

    private const int Block = EdidBlocks.BlockLength;

    /// <summary>These bytes and those of the other EDIDs that follow them without a break.</summary>
    public byte[]? Joined { get; private init; }

    /// <summary>Why it cannot be served, going on from "The EDID".</summary>
    public string? Problem =>
        Damage is not null ? $"is cut short after {Bytes.Length} bytes: {Damage}"
        : Bytes.Length > WireFormat.MaxEdidBytes
            ? $"has {Bytes.Length} bytes, over the limit of {WireFormat.MaxEdidBytes}"
        : Bytes.Length == 0 || Bytes.Length % Block != 0
            ? $"is cut short: it has {Bytes.Length} bytes, which is not whole blocks of {Block}; "
                + "copy all of it (grep -A and a narrow terminal cut it)"
        : null;

    /// <summary>
    /// Whether bytes are an EDID as sysfs gives it. As in Linux, two bytes of the header may be wrong.
    /// </summary>
    public static bool IsBinary(ReadOnlySpan<byte> file) => EdidBlocks.HeaderScore(file) >= 6;

    /// <summary>
    /// Adds each EDID unless it, or more of it, is there already. It stops at one more than <see cref="MaxPerFile"/>.
    /// </summary>
    public static void MergeAll(List<FoundEdid> known, IEnumerable<FoundEdid> edids)
    {
        foreach (FoundEdid edid in edids.TakeWhile(_ => known.Count <= MaxPerFile))
        {
            int same = known.FindIndex(other => other.Holds(edid) || edid.Holds(other));
            if (same < 0)
            {
                known.Add(edid);
            }
            else if (!known[same].Holds(edid) || (known[same].Problem is not null && edid.Problem is null))
            {
                known[same] = edid;
            }
        }
    }

    /// <summary>
    /// Parts EDIDs that were joined, as by cat. A base block that merely comes again stays, since real panels do that.
    /// </summary>
    public IEnumerable<FoundEdid> Split()
    {
        int start = 0;
        for (int at = Block; at < Bytes.Length; at += Block)
        {
            ReadOnlySpan<byte> first = Bytes.AsSpan(start),
                next = Bytes.AsSpan(at, Math.Min(Block, Bytes.Length - at));
            if (next.StartsWith(EdidBlocks.Header) && !first.StartsWith(next))
            {
                yield return this with
                {
                    Bytes = Bytes[start..at],
                    Damage = null,
                    Joined = start == 0 ? Bytes : null,
                };
                start = at;
            }
        }

        yield return this with
        {
            Bytes = Bytes[start..],
        };
    }

    public override string ToString()
    {
        string?[] facts = [Output, Line > 0 ? $"line {Line}" : null, Problem is null ? null : "damaged"];
        string name = Bytes.Length >= Block ? $"{EdidIdentity.Of(Bytes)}" : Words.Count(Bytes.Length, "byte");
        return facts.Any(fact => fact is not null) ? $"{name} ({string.Join(", ", facts.OfType<string>())})" : name;
    }

    private bool Holds(FoundEdid other) => EdidBlocks.Declared(Bytes).StartsWith(EdidBlocks.Declared(other.Bytes));
}
