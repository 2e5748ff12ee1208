using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using LinkSim.Protocol.Simd;

namespace LinkSim.Protocol.Link;

// The delay on the way into and out of a CodeBlock. The bytes are delayed while they are in registers to be transposed,
// and the K flags while they are one plane, which is an eighth of the work.
internal sealed partial class LaneDelay
{
    /// <summary>Delays the first <paramref name="length"/> symbols into a block, and may spoil them.</summary>
    public void Put(PlanePair planes, int length, CodeBlock block)
    {
        Symbols symbols = planes.Symbols.Slice(0, length);
        block.Resize(length);
        if (!Fuses(block))
        {
            Apply(planes, length);
            block.Put(symbols);
            return;
        }

        TradeHistory(planes, length);
        block.PutFlags(symbols.Control, CodeBlock.ControlPlane, filler: 0);
        if (block.Width == VectorWidth.Bits256)
        {
            DelayFlags<Bytes256>(symbols, block);
            PutBytes<Bytes256>(symbols, block);
        }
        else
        {
            DelayFlags<Bytes128>(symbols, block);
            PutBytes<Bytes128>(symbols, block);
        }
    }

    /// <summary>Delays the symbols of a decoded block into the planes, and may spoil the block.</summary>
    public void Get(CodeBlock block, PlanePair planes)
    {
        Symbols symbols = planes.Symbols.Slice(0, block.Length);
        if (!Fuses(block))
        {
            block.Get(0, symbols);
            Apply(planes, block.Length);
            return;
        }

        // The history is of symbols that have not been delayed.
        block.Get(block.Batches - 1, symbols.Slice(block.Length - block.BatchSymbols));
        TradeHistory(planes, block.Length);
        if (block.Width == VectorWidth.Bits256)
        {
            DelayFlags<Bytes256>(symbols, block);
            GetBytes<Bytes256>(block, symbols);
        }
        else
        {
            DelayFlags<Bytes128>(symbols, block);
            GetBytes<Bytes128>(block, symbols);
        }

        block.GetFlags(0, symbols.Control, CodeBlock.ControlPlane);
    }

    // A batch that is not full must end in filler. With AVX-512 the delay is one instruction anyway.
    private bool Fuses(CodeBlock block) =>
        block.Width is VectorWidth.Bits128 or VectorWidth.Bits256
        && farthest is > 0 and <= 2 * Part
        && block.Length > 0
        && block.Length == block.Batches * block.BatchSymbols;

    /// <summary>Works on the block's plane. Of the symbols it reads only the history, in the margin.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void DelayFlags<T>(Symbols symbols, CodeBlock block)
        where T : struct, IByteVector<T>
    {
        ref byte start = ref MemoryMarshal.GetReference(symbols.Control);
        ref byte plane = ref block.From(0)[CodeBlock.ControlPlane * T.Count];
        var delay = new ShortDelay<T>(this);
        T current = T.Load(in start, -T.Count);
        T earlier = T.Load(in start, -2 * T.Count);
        for (int batches = block.Batches; batches > 0; batches--)
        {
            T next = T.Load(in plane, 0);
            T nextEarlier = OneVectorSooner(next, current);
            delay.Of(next, nextEarlier, OneVectorSooner(nextEarlier, earlier)).Store(ref plane, 0);
            current = next;
            earlier = nextEarlier;
            plane = ref Unsafe.Add(ref plane, CodeBlock.Planes * T.Count);
        }
    }

    /// <summary>Bit k of a plane is from vector k, so this shifts in the top bit of the batch before.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T OneVectorSooner<T>(T plane, T ofBatchBefore)
        where T : struct, IByteVector<T> => (plane + plane) | (ofBatchBefore.ShiftRight32(7) & T.Create(1));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void PutBytes<T>(Symbols symbols, CodeBlock block)
        where T : struct, IByteVector<T>
    {
        ref byte from = ref MemoryMarshal.GetReference(symbols.Bytes);
        ref byte to = ref MemoryMarshal.GetReference(block.From(0));
        var delay = new ShortDelay<T>(this);
        for (int batches = block.Batches; batches > 0; batches--)
        {
            var rows = new BitMatrix<T>
            {
                Row0 = delay.At(in from, 0),
                Row1 = delay.At(in from, T.Count),
                Row2 = delay.At(in from, 2 * T.Count),
                Row3 = delay.At(in from, 3 * T.Count),
                Row4 = delay.At(in from, 4 * T.Count),
                Row5 = delay.At(in from, 5 * T.Count),
                Row6 = delay.At(in from, 6 * T.Count),
                Row7 = delay.At(in from, 7 * T.Count),
            };
            rows.Transpose();
            rows.Store(ref to);
            from = ref Unsafe.Add(ref from, 8 * T.Count);
            to = ref Unsafe.Add(ref to, CodeBlock.Planes * T.Count);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void GetBytes<T>(CodeBlock block, Symbols symbols)
        where T : struct, IByteVector<T>
    {
        ref byte from = ref MemoryMarshal.GetReference(block.From(0));
        ref byte to = ref MemoryMarshal.GetReference(symbols.Bytes);
        var delay = new ShortDelay<T>(this);
        T earlier = T.Load(in to, -T.Count);
        T earliest = T.Load(in to, -2 * T.Count);
        for (int batches = block.Batches; batches > 0; batches--)
        {
            var rows = BitMatrix<T>.Load(in from);
            rows.Transpose();
            delay.Of(rows.Row0, earlier, earliest).Store(ref to, 0);
            delay.Of(rows.Row1, rows.Row0, earlier).Store(ref to, T.Count);
            delay.Of(rows.Row2, rows.Row1, rows.Row0).Store(ref to, 2 * T.Count);
            delay.Of(rows.Row3, rows.Row2, rows.Row1).Store(ref to, 3 * T.Count);
            delay.Of(rows.Row4, rows.Row3, rows.Row2).Store(ref to, 4 * T.Count);
            delay.Of(rows.Row5, rows.Row4, rows.Row3).Store(ref to, 5 * T.Count);
            delay.Of(rows.Row6, rows.Row5, rows.Row4).Store(ref to, 6 * T.Count);
            delay.Of(rows.Row7, rows.Row6, rows.Row5).Store(ref to, 7 * T.Count);
            earliest = rows.Row6;
            earlier = rows.Row7;
            from = ref Unsafe.Add(ref from, CodeBlock.Planes * T.Count);
            to = ref Unsafe.Add(ref to, 8 * T.Count);
        }
    }
}
