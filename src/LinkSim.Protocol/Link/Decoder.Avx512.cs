using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace LinkSim.Protocol.Link;

// With look-ups of 64 entries, y and the K flag come straight from the 4-bit sub-block and the kind of the 6-bit one.
internal sealed partial class Decoder
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector512<byte> Look(Vector512<byte> table, Vector512<byte> indices) =>
        Avx512Vbmi.PermuteVar64x8(table, indices);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int DecodeClean512(CodeGroups codes, Symbols symbols)
    {
        ref byte sixes = ref MemoryMarshal.GetReference(codes.Six);
        ref byte fours = ref MemoryMarshal.GetReference(codes.Four);
        ref byte bytes = ref MemoryMarshal.GetReference(symbols.Bytes);
        ref byte controls = ref MemoryMarshal.GetReference(symbols.Control);
        Vector512<byte> xs = Wide.X,
            kinds = Wide.Kinds,
            families = Wide.Families,
            ys = Wide.Y,
            ks = Wide.Control;
        Vector512<byte> fourFlips = Wide.FourFlips,
            ifNegative = Wide.IfNegative,
            ifPositive = Wide.IfPositive;
        var (disparity, laneCount, count) = ((ulong)positiveLanes, lanes, Vector512<byte>.Count);
        nint i = 0;
        for (nint last = codes.Length - count; i <= last; i += count)
        {
            Vector512<byte> six = Vector512.LoadUnsafe(in sixes, (nuint)i),
                four = Vector512.LoadUnsafe(in fours, (nuint)i);
            Vector512<byte> index = Look(kinds, six) ^ Avx512BW.Shuffle(fourFlips, four),
                family = Look(families, six);
            ulong flips = index.ExtractMostSignificantBits(),
                after = LaneDisparity.After(flips, disparity, count, laneCount);
            ulong badIfNegative = Vector512
                .Equals(family & Avx512BW.Shuffle(ifNegative, four), Vector512<byte>.Zero)
                .ExtractMostSignificantBits();
            ulong badIfPositive = Vector512
                .Equals(family & Avx512BW.Shuffle(ifPositive, four), Vector512<byte>.Zero)
                .ExtractMostSignificantBits();
            if (((badIfNegative & ~(after ^ flips)) | (badIfPositive & (after ^ flips))) != 0)
            {
                break;
            }

            (Look(xs, six) | Look(ys, index)).StoreUnsafe(ref bytes, (nuint)i);
            Look(ks, index).StoreUnsafe(ref controls, (nuint)i);
            disparity = LaneDisparity.Last(after, count, laneCount);
        }

        positiveLanes = (int)disparity;
        return (int)i;
    }

    // The kinds, in bits 5:4 of an index: plain data, K with the alternate 7, K28 at negative and at positive
    // disparity.
    private static class Wide
    {
        public static readonly Vector512<byte> X = Table(six => SixValues[six] & 31),
            Families = Table(six => SixFamilies[six]);

        public static readonly Vector512<byte> Kinds = Table(six =>
            (SixValues[six] & Flips)
            | (
                six == PositiveK28 ? 0x30
                : (SixValues[six] & AlwaysControl) != 0 ? 0x20
                : (SixValues[six] & ControlWithAlternate7) != 0 ? 0x10
                : 0
            )
        );

        public static readonly Vector512<byte> FourFlips = Table(i => (i & 15) | (FourFlags[i & 15] & Flips));
        public static readonly Vector512<byte> IfNegative = Table(i => FourFamilies[i & 15] & 0x0F),
            IfPositive = Table(i => FourFamilies[i & 15] & 0xF0);
        public static readonly Vector512<byte> Y = Table(i => FourValues[(i >= 0x30 ? ~i : i) & 15]);
        public static readonly Vector512<byte> Control = Table(i =>
            i >= 0x20 || (i >= 0x10 && IsAlternate7(i & 15)) ? Symbols.IsControl : 0
        );

        private static Vector512<byte> Table(Func<int, int> entry) =>
            Vector512.Create(Enumerable.Range(0, 64).Select(i => (byte)entry(i)).ToArray());
    }
}
