using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using LinkSim.Protocol.Simd;

namespace LinkSim.Protocol.Link;

// With look-ups of 64 and 128 entries, every special case of the code fits into the tables.
internal sealed partial class Encoder
{
    // By x + 32 x K + 64 x disparity: the 6-bit sub-block, whether a 7 after it is the alternate, and the disparity
    // after it. Then by y + 8 x alternate + 16 x that disparity + 32 x K: the 4-bit sub-block. Then by y, repeating:
    // whether it flips.
    private static readonly byte[] WideTables = BuildWideTables();

    private static byte[] BuildWideTables()
    {
        var tables = new byte[256];
        for (int i = 0; i < 128; i++)
        {
            bool control = (i & 32) != 0,
                disparity = i >= 64;
            int six = Code8b10b.Encode((byte)(0x20 | (i & 31)), control, ref disparity) & 0x3F;
            tables[i] = (byte)(
                six | (Code8b10b.NeedsAlternate7(i & 31, disparity) ? 0x40 : 0) | (disparity ? 0x80 : 0)
            );
            tables[128 + i] =
                i < 64 ? (byte)Code8b10b.Four(i & 7, control || (i & 15) == 15, (i & 16) != 0)
                : (i & 7) is 0 or 4 or 7 ? Flips
                : (byte)0;
        }

        return tables;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Encode512(Symbols symbols, CodeGroups codes)
    {
        ref byte bytes = ref MemoryMarshal.GetReference(symbols.Bytes);
        ref byte controls = ref MemoryMarshal.GetReference(symbols.Control);
        ref byte sixes = ref MemoryMarshal.GetReference(codes.Six);
        ref byte fours = ref MemoryMarshal.GetReference(codes.Four);
        Vector512<byte> negative = Vector512.Create(WideTables, 0),
            positive = Vector512.Create(WideTables, 64);
        Vector512<byte> fourTable = Vector512.Create(WideTables, 128),
            fourFlips = Vector512.Create(WideTables, 192);
        var (disparity, laneCount) = ((ulong)positiveLanes, lanes);
        nint i = 0;
        for (nint last = symbols.Length - Bytes512.Count; i <= last; i += Bytes512.Count)
        {
            // The look-ups ignore the top two bits of an index, so those need no clearing.
            Vector512<byte> value = Vector512.LoadUnsafe(in bytes, (nuint)i),
                control = Vector512.LoadUnsafe(in controls, (nuint)i);
            Vector512<byte> x = Merge(0x1F, value, control),
                y = (value.AsUInt32() >>> 5).AsByte();
            Vector512<byte> ifNegative = Avx512Vbmi.PermuteVar64x8(negative, x);
            ulong flips = (ifNegative ^ Avx512Vbmi.PermuteVar64x8(fourFlips, y)).ExtractMostSignificantBits(),
                after = LaneDisparity.After(flips, disparity, Bytes512.Count, laneCount);
            disparity = LaneDisparity.Last(after, Bytes512.Count, laneCount);
            Vector512<byte> entry = Vector512.ConditionalSelect(
                Unsafe.BitCast<Bytes512, Vector512<byte>>(Bytes512.FromBits(after ^ flips)),
                Avx512Vbmi.PermuteVar64x8(positive, x),
                ifNegative
            );
            (entry & Vector512.Create((byte)0x3F)).StoreUnsafe(ref sixes, (nuint)i);
            Avx512Vbmi
                .PermuteVar64x8(fourTable, Merge(0x1F, Merge(0x07, y, (entry.AsUInt32() >>> 3).AsByte()), control))
                .StoreUnsafe(ref fours, (nuint)i);
        }

        positiveLanes = (int)disparity;
        return (int)i;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector512<byte> Merge(byte bits, Vector512<byte> whereSet, Vector512<byte> whereClear) =>
        Avx512F.TernaryLogic(whereSet, whereClear, Vector512.Create(bits), 0xE4);
}
