using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace LinkSim.Protocol.Link;

/// <summary>
/// Builds the unscrambled symbols of a stream a line at a time, as <see cref="FramePlan"/> lays them out. The transfer
/// units repeat with the line, so each kind of line is a template that only needs its data and its BS group filled in.
/// Each call returns the planes that hold the line, and its length in them; they are good until the next call.
/// </summary>
internal sealed class LineFramer(int lanes, bool enhancedFraming)
{
    /// <summary>The idle pattern has one BS group in this many symbols.</summary>
    public const int IdleSymbols = 8192;

    private const int BlankingStartsPerReset = 512;
    private const int Lead = FramePlan.WordSymbols;

    private readonly PlanePair idle = new(IdleSymbols * lanes);
    private PlanePair active = new(0),
        blank = new(0),
        attributes = new(0),
        secondary = new(0);
    private int[] unitBytes = [];
    private int[] chunkEnds = [];
    private int linkLanes;
    private int chunkSymbols;
    private FramePlan plan;
    private uint fraction;
    private int blankingStarts;

    /// <summary>Makes the next BS an SR, so that a sink which has just trained can descramble at once.</summary>
    public void ResetScramblerNext() => blankingStarts = 0;

    /// <param name="next">The plan.</param>
    /// <param name="segments">The links that share the lanes, each with its own BS group and MSA.</param>
    /// <param name="symbolsPerChunk">With its EOC, or 0 for a stream that is not compressed.</param>
    public void SetPlan(in FramePlan next, int segments = 1, int symbolsPerChunk = 0)
    {
        int nextLinkLanes = FramePlan.LinkLanes(lanes, segments);
        if (plan.HasSameLines(next) && nextLinkLanes == linkLanes && symbolsPerChunk == chunkSymbols)
        {
            return;
        }

        plan = next;
        linkLanes = nextLinkLanes;
        chunkSymbols = symbolsPerChunk;
        fraction = 0;
        int capacity = ((int)plan.LineWords + 1) * FramePlan.WordSymbols * lanes;
        active = new PlanePair(capacity);
        blank = new PlanePair(capacity);
        attributes = new PlanePair(capacity);
        secondary = new PlanePair(capacity);
        LayOutTransferUnits(active.Symbols);
        chunkEnds = chunkSymbols == 0 ? [] : [.. DataTimes().Where((_, index) => (index + 1) % chunkSymbols == 0)];
        LayOutAttributes(attributes.Symbols);
    }

    public PlanePair Idle(out int length)
    {
        length = idle.Capacity;
        PutGroup(idle.Symbols, Lead, BlankingId.VerticalBlanking | BlankingId.NoVideo, mvid: 0, lanes);
        return idle;
    }

    public PlanePair Blank(bool withAttributes, out int length) =>
        Finish(withAttributes ? attributes : blank, BlankingId.VerticalBlanking, out length);

    /// <summary>A blanking line with a packet. Each word is one symbol time, with lane 0 lowest.</summary>
    public PlanePair Packet(ReadOnlySpan<uint> words, out int length)
    {
        Symbols line = secondary.Symbols;
        line.Bytes.Clear();
        line.Control.Clear();
        line.Put(Lead, lanes, ControlSymbol.SecondaryStart, control: true);
        for (int i = 0; i < words.Length * lanes; i++)
        {
            line.Bytes[((Lead + 1) * lanes) + i] = (byte)(words[i / lanes] >> (8 * (i % lanes)));
        }

        line.Put(Lead + 1 + words.Length, lanes, ControlSymbol.SecondaryEnd, control: true);
        return Finish(secondary, BlankingId.VerticalBlanking, out length);
    }

    public PlanePair Active(ReadOnlySpan<byte> packed, bool lastOfFrame, out int length)
    {
        Symbols line = active.Symbols;
        FillUnits(packed, unitBytes, line.Bytes[(Lead * lanes)..], FramePlan.TransferUnitSymbols * lanes);
        foreach (int time in chunkEnds)
        {
            line.Put(time, lanes, ControlSymbol.EndOfChunk, control: true);
        }

        return Finish(active, lastOfFrame ? BlankingId.VerticalBlanking : BlankingId.None, out length);
    }

    // A unit's data is a few vectors long, and a call to copy it would cost more than the copy. The stores are not
    // checked: LayOutTransferUnits keeps each unit within the active symbols, which a playable plan fits in its line.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void FillUnits(ReadOnlySpan<byte> packed, int[] unitBytes, Span<byte> units, nint stride)
    {
        ref byte from = ref MemoryMarshal.GetReference(packed);
        ref byte to = ref MemoryMarshal.GetReference(units);
        nint left = packed.Length;
        foreach (int bytes in unitBytes)
        {
            nint count = Math.Min(bytes, left);
            Copy(in from, ref to, count);
            left -= count;
            from = ref Unsafe.Add(ref from, count);
            to = ref Unsafe.Add(ref to, stride);
        }
    }

    /// <summary>The last vector overlaps those before it, so that nothing spills onto the FS.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Copy(in byte from, ref byte to, nint count)
    {
        nint last = count - Vector<byte>.Count;
        if (last < 0)
        {
            for (nint i = 0; i < count; i++)
            {
                Unsafe.Add(ref to, i) = Unsafe.Add(ref Unsafe.AsRef(in from), i);
            }

            return;
        }

        for (nint i = 0; i < last; i += Vector<byte>.Count)
        {
            Vector.LoadUnsafe(in from, (nuint)i).StoreUnsafe(ref to, (nuint)i);
        }

        Vector.LoadUnsafe(in from, (nuint)last).StoreUnsafe(ref to, (nuint)last);
    }

    private PlanePair Finish(PlanePair line, BlankingId id, out int length)
    {
        id |= chunkSymbols == 0 ? BlankingId.None : BlankingId.Compressed;
        PutGroup(line.Symbols, Lead + (int)plan.ActiveSymbols, id, (byte)plan.Attributes.Mvid, linkLanes);
        fraction += plan.LineFraction;
        length = ((int)plan.LineWords + (fraction < plan.LineFraction ? 1 : 0)) * FramePlan.WordSymbols * lanes;
        return line;
    }

    private void PutGroup(Symbols line, int time, BlankingId id, byte mvid, int copiesAtOnce)
    {
        byte start = blankingStarts == 0 ? ControlSymbol.ScramblerReset : ControlSymbol.BlankingStart;
        blankingStarts = (blankingStarts + 1) % BlankingStartsPerReset;
        line.Put(time++, lanes, start, control: true);
        if (enhancedFraming)
        {
            line.Put(time++, lanes, ControlSymbol.BlankingFill, control: true);
            line.Put(time++, lanes, ControlSymbol.BlankingFill, control: true);
            line.Put(time++, lanes, start, control: true);
        }

        for (int copies = 0; copies < 4; copies += copiesAtOnce, time += 3)
        {
            line.Put(time, lanes, (byte)id, control: false);
            line.Put(time + 1, lanes, mvid, control: false);
        }
    }

    private void LayOutTransferUnits(Symbols line)
    {
        const int size = FramePlan.TransferUnitSymbols;
        line.Put(Lead - 1, lanes, ControlSymbol.BlankingEnd, control: true);
        unitBytes = new int[(plan.ActiveSymbols + size - 1) / size];
        for (int unit = 0; unit < unitBytes.Length; unit++)
        {
            int start = Lead + (unit * size),
                length = Math.Min(size, (int)plan.ActiveSymbols - (unit * size));
            int data = Math.Min(length, plan.DataBefore(unit + 1) - plan.DataBefore(unit));
            unitBytes[unit] = data * lanes;
            if (data < length)
            {
                line.Put(start + data, lanes, ControlSymbol.FillStart, control: true);
            }

            // A single stuffing symbol is a lone FE.
            if (data < size && length == size)
            {
                line.Put(start + size - 1, lanes, ControlSymbol.FillEnd, control: true);
            }
        }
    }

    private IEnumerable<int> DataTimes() =>
        unitBytes.SelectMany(
            (bytes, unit) => Enumerable.Range(Lead + (unit * FramePlan.TransferUnitSymbols), bytes / lanes)
        );

    private void LayOutAttributes(Symbols line)
    {
        int count = StreamAttributes.Length / linkLanes;
        line.Put(Lead, lanes, ControlSymbol.SecondaryStart, control: true);
        line.Put(Lead + 1, lanes, ControlSymbol.SecondaryStart, control: true);
        for (int i = 0; i < count * lanes; i++)
        {
            line.Bytes[((Lead + 2) * lanes) + i] = plan.Attributes[
                StreamAttributes.IndexOf(i / lanes, i % linkLanes, linkLanes)
            ];
        }

        line.Put(Lead + 2 + count, lanes, ControlSymbol.SecondaryEnd, control: true);
    }
}
