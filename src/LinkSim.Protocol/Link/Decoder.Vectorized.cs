using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using LinkSim.Protocol.Simd;

namespace LinkSim.Protocol.Link;

// Validity without a table of 1024 entries: the 4-bit sub-blocks that may follow a 6-bit one always form one or two of
// four families (sent at negative or positive disparity, with the usual or the alternate 7). So each sub-block has a
// set of families, four bits for each starting disparity, and a code group is valid where the two sets meet.
internal sealed partial class Decoder
{
    private const byte Flips = 0x80;
    private const byte ControlWithAlternate7 = 0x40;
    private const byte AlwaysControl = 0x20;
    private const byte PositiveK28 = 0b000011;

    private static readonly byte[] SixValues = new byte[64];
    private static readonly byte[] SixFamilies = BuildSixTables();
    private static readonly Vector128<byte> FourFamilies = Vectors.Part(four => 0x11 * FamiliesOf(four));
    private static readonly Vector128<byte> FourValues = Vectors.Part(four => ValueOf(four) << 5);

    private static readonly Vector128<byte> FourFlags = Vectors.Part(four =>
        (BitOperations.PopCount((uint)four) == 2 ? 0 : Flips)
        | AlwaysControl
        | (IsAlternate7(four) ? ControlWithAlternate7 : 0)
    );

    private static bool IsAlternate7(int four) =>
        four == Code8b10b.Four(7, true, false) || four == Code8b10b.Four(7, true, true);

    private static int Family(bool disparity, bool alternate7) => 1 << ((disparity ? 2 : 0) + (alternate7 ? 1 : 0));

    private static int FamiliesOf(int four)
    {
        int families = 0;
        for (int i = 0; i < 32; i++)
        {
            bool disparity = (i & 8) != 0,
                alternate7 = (i & 16) != 0;
            families |=
                Code8b10b.Four(i & 7, alternate7 && (i & 7) == 7, disparity) == four
                    ? Family(disparity, alternate7)
                    : 0;
        }

        return families;
    }

    private static int ValueOf(int four)
    {
        int y = 0;
        while (y < 7 && Code8b10b.Four(y, false, false) != four && Code8b10b.Four(y, false, true) != four)
        {
            y++;
        }

        return y;
    }

    // Every symbol with y = 7 shows which family follows its 6-bit sub-block.
    private static byte[] BuildSixTables()
    {
        var families = new byte[64];
        for (int i = 0; i < 128; i++)
        {
            int x = i & 31;
            bool control = (i & 32) != 0,
                start = (i & 64) != 0,
                disparity = start;
            if (control && !Code8b10b.IsControlSymbol(0xE0 | x))
            {
                continue;
            }

            int code = Code8b10b.Encode((byte)(0xE0 | x), control, ref disparity),
                six = code & 0x3F;
            bool flips = BitOperations.PopCount((uint)six) != 3;
            families[six] |= (byte)(Family(start ^ flips, IsAlternate7(code >> 6)) << (start ? 4 : 0));
            SixValues[six] |= (byte)(
                x
                | (flips ? Flips : 0)
                | (
                    !control ? 0
                    : x == Code8b10b.K28 ? AlwaysControl
                    : ControlWithAlternate7
                )
            );
        }

        return families;
    }

    /// <summary>Decodes up to the first vector with an error, and returns how far it came.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int DecodeClean<T>(CodeGroups codes, Symbols symbols)
        where T : struct, IByteVector<T>
    {
        ref byte sixes = ref MemoryMarshal.GetReference(codes.Six);
        ref byte fours = ref MemoryMarshal.GetReference(codes.Four);
        ref byte bytes = ref MemoryMarshal.GetReference(symbols.Bytes);
        ref byte controls = ref MemoryMarshal.GetReference(symbols.Control);
        ref readonly var tables = ref Tables<T>.Instance;
        var (disparity, laneCount) = ((ulong)positiveLanes, lanes);
        nint i = 0;
        for (nint last = codes.Length - T.Count; i <= last; i += T.Count)
        {
            T six = T.Load(in sixes, i),
                four = T.Load(in fours, i);
            T entry = T.Lookup64(tables.Values0, tables.Values1, tables.Values2, tables.Values3, six),
                flags = tables.Flags.Shuffle(four);
            T shared =
                T.Lookup64(tables.Families0, tables.Families1, tables.Families2, tables.Families3, six)
                & tables.Families.Shuffle(four);
            ulong flips = (entry ^ flags).TopBits(),
                after = LaneDisparity.After(flips, disparity, T.Count, laneCount);
            ulong badIfNegative = (shared & T.Create(0x0F)).EqualBits(T.Create(0));
            ulong badIfPositive = (shared & T.Create(0xF0)).EqualBits(T.Create(0));
            if (((badIfNegative & ~(after ^ flips)) | (badIfPositive & (after ^ flips))) != 0)
            {
                break;
            }

            // K28 at positive disparity is the complement of its other form, balanced sub-blocks included.
            T y = tables.Values.Shuffle(four ^ (six.IsEqual(T.Create(PositiveK28)) & T.Create(0x0F)));
            ((entry & T.Create(31)) | y).Store(ref bytes, i);
            (entry & flags & T.Create(AlwaysControl | ControlWithAlternate7))
                .IsGreater(T.Create(0))
                .Store(ref controls, i);
            disparity = LaneDisparity.Last(after, T.Count, laneCount);
        }

        positiveLanes = (int)disparity;
        return (int)i;
    }

    private readonly struct Tables<T>()
        where T : struct, IByteVector<T>
    {
        public static readonly Tables<T> Instance = new();

        public readonly T Values0 = T.TableQuarter(SixValues, 0),
            Values1 = T.TableQuarter(SixValues, 1);
        public readonly T Values2 = T.TableQuarter(SixValues, 2),
            Values3 = T.TableQuarter(SixValues, 3);
        public readonly T Families0 = T.TableQuarter(SixFamilies, 0),
            Families1 = T.TableQuarter(SixFamilies, 1);
        public readonly T Families2 = T.TableQuarter(SixFamilies, 2),
            Families3 = T.TableQuarter(SixFamilies, 3);
        public readonly T Values = T.Repeat(FourValues),
            Families = T.Repeat(FourFamilies),
            Flags = T.Repeat(FourFlags);
    }
}
