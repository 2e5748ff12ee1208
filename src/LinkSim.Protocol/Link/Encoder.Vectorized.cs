using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using LinkSim.Protocol.Simd;

namespace LinkSim.Protocol.Link;

internal sealed partial class Encoder
{
    private const byte Flips = 0x80;
    private const byte MayAlternate = 0x40;
    private const byte BitI = 0x20;

    // By x: the 6-bit sub-block at negative disparity, and the two flags above.
    private static readonly byte[] SixTable = BuildSixTable();

    // By y + 8 x disparity.
    private static readonly Vector128<byte> DataFour = Vectors.Part(i => Code8b10b.Four(i & 7, false, i > 7));
    private static readonly Vector128<byte> AlternateFour = Vectors.Part(i => Code8b10b.Four(i & 7, true, i > 7));
    private static readonly Vector128<byte> FourFlips = Vectors.Part(i =>
        BitOperations.PopCount(DataFour[i]) == 2 ? 0 : Flips
    );

    private static byte[] BuildSixTable()
    {
        var table = new byte[64];
        for (int x = 0; x < 32; x++)
        {
            int six = Code8b10b.Six(x, false);
            bool mayAlternate = Code8b10b.NeedsAlternate7(x, false) || Code8b10b.NeedsAlternate7(x, true);
            table[x] = (byte)(
                six | (BitOperations.PopCount((uint)six) == 3 ? 0 : Flips) | (mayAlternate ? MayAlternate : 0)
            );
        }

        return table;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Encode<T>(Symbols symbols, CodeGroups codes)
        where T : struct, IByteVector<T>
    {
        ref byte bytes = ref MemoryMarshal.GetReference(symbols.Bytes);
        ref byte controls = ref MemoryMarshal.GetReference(symbols.Control);
        ref byte sixes = ref MemoryMarshal.GetReference(codes.Six);
        ref byte fours = ref MemoryMarshal.GetReference(codes.Four);
        T sixLow = T.TableQuarter(SixTable, 0),
            sixHigh = T.TableQuarter(SixTable, 1);
        T dataFour = T.Repeat(DataFour),
            alternateFour = T.Repeat(AlternateFour),
            fourFlips = T.Repeat(FourFlips);
        var (disparity, laneCount) = ((ulong)positiveLanes, lanes);
        nint i = 0;
        for (nint last = symbols.Length - T.Count; i <= last; i += T.Count)
        {
            T value = T.Load(in bytes, i),
                control = T.Load(in controls, i);
            T x = value & T.Create(31),
                y = value.ShiftRight32(5) & T.Create(7);

            // K28 is D28 with bit i set, which unbalances it.
            T entry =
                T.Lookup32(sixLow, sixHigh, x)
                | (x.IsEqual(T.Create(Code8b10b.K28)) & control & T.Create(Flips | BitI));
            ulong flips = (entry ^ fourFlips.Shuffle(y)).TopBits(),
                after = LaneDisparity.After(flips, disparity, T.Count, laneCount);
            disparity = LaneDisparity.Last(after, T.Count, laneCount);
            T before = T.FromBits(after ^ flips);
            T sixFlips = T.Create(0).IsGreater(entry);
            ((entry ^ (before & (sixFlips | x.IsEqual(T.Create(7))))) & T.Create(0x3F)).Store(ref sixes, i);

            // Of the six values that may need the alternate 7, those ending in 1 need it at negative disparity.
            T alternate = ((entry ^ (before & T.Create(BitI))) & T.Create(MayAlternate | BitI) | y).IsEqual(
                T.Create(MayAlternate | BitI | 7)
            );
            T index = y | ((before ^ sixFlips) & T.Create(8));
            T.Select(control | alternate, alternateFour.Shuffle(index), dataFour.Shuffle(index)).Store(ref fours, i);
        }

        positiveLanes = (int)disparity;
        return (int)i;
    }
}
