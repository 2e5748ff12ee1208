using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using LinkSim.Protocol.Simd;

namespace LinkSim.Protocol.Link;

// Vectors reach into the margins of both buffers.
internal sealed partial class Deframer
{
    private readonly uint allLanes = uint.MaxValue >> (32 - (8 * lanes));

    private uint FillStart => (ControlSymbol.FillStart * 0x01010101u) & allLanes;

    private uint FillEnd => (ControlSymbol.FillEnd * 0x01010101u) & allLanes;

    /// <summary>
    /// Takes data and stuffing from <paramref name="start"/> on, and returns where it met any other K symbol.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int TakePlain<T>(Symbols symbols, int start)
        where T : struct, IByteVector<T>
    {
        ref byte bytes = ref MemoryMarshal.GetReference(symbols.Bytes);
        ref byte controls = ref MemoryMarshal.GetReference(symbols.Control);
        nint end = Math.Min(symbols.Length, active ? start + FramePlan.MaxLineBytes - lineBytes : int.MaxValue);
        nint run = start;
        while (run < end)
        {
            nint mark = Math.Min(end, NextControl<T>(in controls, run, end) & -lanes);
            if (active && !stuffing)
            {
                Keep<T>(in Unsafe.Add(ref bytes, run), mark - run);
            }

            run = mark;
            uint marks = MarksAt(in bytes, in controls, mark) & allLanes;
            if (mark == end || (marks != FillStart && marks != FillEnd))
            {
                break;
            }

            stuffing = marks == FillStart;
            run += lanes;
            if (active && !stuffing)
            {
                run = TakeUnits<T>(ref bytes, ref controls, run, end);
            }
        }

        previous = run > start ? (byte)0 : previous;
        return (int)run;
    }

    /// <summary>
    /// Takes whole transfer units for as long as they have the usual length, and returns where that ends. Each unit's
    /// place is guessed and then checked, so that it need not wait for the search through the one before.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private nint TakeUnits<T>(ref byte bytes, ref byte controls, nint run, nint end)
        where T : struct, IByteVector<T>
    {
        ref byte output = ref MemoryMarshal.GetArrayDataReference(line);
        nint kept = lineBytes;
        nint step = lanes;
        nint unit = FramePlan.TransferUnitSymbols * step;
        for (; run + unit <= end; run += unit)
        {
            nint last = run + unit - step;
            if ((MarksAt(in bytes, in controls, last) & allLanes) != FillEnd)
            {
                break;
            }

            // That FE ends both searches, if nothing does sooner.
            nint mark = CopyToControl<T>(in bytes, in controls, run, ref Unsafe.Add(ref output, kept));
            if (mark != last)
            {
                bool isFillStart =
                    (mark & (step - 1)) == 0 && (MarksAt(in bytes, in controls, mark) & allLanes) == FillStart;
                if (!isFillStart || NextControl<T>(in controls, mark + step, last) < last)
                {
                    break;
                }
            }

            kept += mark - run;
        }

        lineBytes = (int)kept;
        return run;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Keep<T>(in byte data, nint length)
        where T : struct, IByteVector<T>
    {
        ref byte output = ref Unsafe.Add(ref MemoryMarshal.GetArrayDataReference(line), lineBytes);
        for (nint i = 0; i < length; i += T.Count)
        {
            T.Load(in data, i).Store(ref output, i);
        }

        lineBytes += (int)length;
    }

    /// <summary>Four symbols, with zeros in place of data.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static uint MarksAt(in byte bytes, in byte controls, nint at) =>
        Unsafe.ReadUnaligned<uint>(in Unsafe.Add(ref Unsafe.AsRef(in bytes), at))
        & Unsafe.ReadUnaligned<uint>(in Unsafe.Add(ref Unsafe.AsRef(in controls), at));

    /// <summary>The place of the next K symbol. If there is none before the end, it is the end or beyond.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static nint NextControl<T>(in byte controls, nint at, nint end)
        where T : struct, IByteVector<T>
    {
        for (; at < end; at += T.Count)
        {
            ulong found = T.Load(in controls, at).TopBits();
            if (found != 0)
            {
                return at + BitOperations.TrailingZeroCount(found);
            }
        }

        return at;
    }

    /// <summary>Copies up to a K symbol that is sure to come, and returns its place.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static nint CopyToControl<T>(in byte bytes, in byte controls, nint at, ref byte output)
        where T : struct, IByteVector<T>
    {
        ulong found;
        do
        {
            T.Load(in bytes, at).Store(ref output, 0);
            found = T.Load(in controls, at).TopBits();
            output = ref Unsafe.Add(ref output, T.Count);
            at += T.Count;
        } while (found == 0);

        return at - T.Count + BitOperations.TrailingZeroCount(found);
    }
}
