using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using LinkSim.Protocol.Simd;

namespace LinkSim.Protocol.Link;

internal sealed partial class Deframer
{
    /// <summary>
    /// Takes data and stuffing from <paramref name="start"/> on, and returns where it met any other K symbol. The K
    /// flags are read in steady steps, so that no load waits for the one before. Vectors reach into the margins of both
    /// buffers.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int TakePlain<T>(Symbols symbols, int start)
        where T : struct, IByteVector<T>
    {
        ref byte bytes = ref MemoryMarshal.GetReference(symbols.Bytes);
        ref byte controls = ref MemoryMarshal.GetReference(symbols.Control);
        ref byte output = ref MemoryMarshal.GetArrayDataReference(line);
        nint run = start,
            at = lineBytes,
            step = lanes;
        nint end = Math.Min(symbols.Length, active ? start + FramePlan.MaxLineBytes - lineBytes : int.MaxValue);
        uint allLanes = uint.MaxValue >> (32 - (8 * lanes));
        uint fillStart = (ControlSymbol.FillStart * 0x01010101u) & allLanes,
            fillEnd = (ControlSymbol.FillEnd * 0x01010101u) & allLanes;
        bool keep = active && !stuffing;
        if (end <= start)
        {
            return start;
        }

        nint vector = start & -T.Count;
        ulong found = T.Load(in controls, vector).TopBits() & (ulong.MaxValue << (int)(start - vector)),
            above = ulong.MaxValue << lanes;
        while (true)
        {
            while (found == 0 && (vector += T.Count) < end)
            {
                found = T.Load(in controls, vector).TopBits();
            }

            nint offset = BitOperations.TrailingZeroCount(found) & -step,
                mark = Math.Min(end, vector + offset);
            found &= above << (int)offset;
            if (keep)
            {
                ref byte source = ref Unsafe.Add(ref bytes, run),
                    target = ref Unsafe.Add(ref output, at);
                for (nint i = 0; i < mark - run; i += T.Count)
                {
                    T.Load(in source, i).Store(ref target, i);
                }

                at += mark - run;
            }

            uint marks =
                Unsafe.ReadUnaligned<uint>(in Unsafe.Add(ref bytes, mark))
                & Unsafe.ReadUnaligned<uint>(in Unsafe.Add(ref controls, mark))
                & allLanes;
            if (mark == end || (marks != fillStart && marks != fillEnd))
            {
                lineBytes = (int)at;
                previous = mark > start ? (byte)0 : previous;
                return (int)mark;
            }

            stuffing = marks == fillStart;
            keep = active && marks == fillEnd;
            run = mark + step;
        }
    }
}
