using System.Numerics;
using System.Runtime.InteropServices;

namespace LinkSim.Protocol.Link;

// To and from plain code groups, which the connector and a miswired cable work with.
internal sealed partial class CodeBlock
{
    private const int NeutralCode = 0x2AA;

    // Room for a byte and two flags of each code group. Vectors reach into the margins.
    private (PlanePair Bytes, PlanePair Flags)? room;

    private (PlanePair Bytes, PlanePair Flags) Room => room ??= (new PlanePair(Capacity), new PlanePair(Capacity));

    /// <summary>Makes these its content.</summary>
    public void Load(CodeGroups codes)
    {
        var (bytes, flags) = Room;
        codes.Six.CopyTo(bytes.CodeGroups.Six);
        codes.Four.CopyTo(bytes.CodeGroups.Four);
        Span<Vector<byte>> low = VectorsOf(bytes, 0, codes.Length);
        Span<Vector<byte>> fours = VectorsOf(bytes, 1, codes.Length);
        Span<Vector<byte>> bitH = VectorsOf(flags, 0, codes.Length);
        Span<Vector<byte>> bitJ = VectorsOf(flags, 1, codes.Length);
        for (int i = 0; i < low.Length; i++)
        {
            low[i] |= fours[i] << 6;
            bitH[i] = Vector.Equals(fours[i] & Vector.Create<byte>(4), Vector.Create<byte>(4));
            bitJ[i] = Vector.Equals(fours[i] & Vector.Create<byte>(8), Vector.Create<byte>(8));
        }

        PutBytes(bytes.Symbols.Bytes[..codes.Length], NeutralCode & 0xFF);
        PutFlags(flags.Symbols.Bytes, plane: 8, filler: 0x00);
        PutFlags(flags.Symbols.Control, plane: 9, filler: 0xFF);
    }

    /// <summary>Fills <paramref name="codes"/> from the start of a batch on.</summary>
    public void Store(CodeGroups codes, int batch = 0)
    {
        var (bytes, flags) = Room;
        GetBytes(batch, bytes.Symbols.Bytes[..codes.Length]);
        GetFlags(batch, flags.Symbols.Bytes[..codes.Length], plane: 8);
        GetFlags(batch, flags.Symbols.Control[..codes.Length], plane: 9);
        Span<Vector<byte>> low = VectorsOf(bytes, 0, codes.Length);
        Span<Vector<byte>> fours = VectorsOf(bytes, 1, codes.Length);
        Span<Vector<byte>> bitH = VectorsOf(flags, 0, codes.Length);
        Span<Vector<byte>> bitJ = VectorsOf(flags, 1, codes.Length);
        for (int i = 0; i < low.Length; i++)
        {
            fours[i] = (low[i] >>> 6) | (bitH[i] & Vector.Create<byte>(4)) | (bitJ[i] & Vector.Create<byte>(8));
            low[i] &= Vector.Create<byte>(0x3F);
        }

        bytes.CodeGroups.Six[..codes.Length].CopyTo(codes.Six);
        bytes.CodeGroups.Four[..codes.Length].CopyTo(codes.Four);
    }

    private static Span<Vector<byte>> VectorsOf(PlanePair pair, int plane, int length) =>
        MemoryMarshal.Cast<byte, Vector<byte>>(
            pair.Plane(plane).Slice(PlanePair.Margin, length + Vector<byte>.Count - 1)
        );
}
