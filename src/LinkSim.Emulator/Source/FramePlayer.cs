using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using LinkSim.Emulator.Parts;
using LinkSim.Protocol.Link;
using LinkSim.Protocol.Wire;

namespace LinkSim.Emulator.Source;

/// <summary>
/// Plays frames from the store, line by line. It never stalls: with no new frame, it plays the last one again.
/// </summary>
internal sealed class FramePlayer(int lanes, RegisterFile registers, LineStore store)
{
    private readonly LineFramer framer = new(lanes, registers.Transmitter.EnhancedFraming);
    private readonly byte[] scratch = new byte[FramePlan.MaxLineBytes];
    private Shown frame,
        pending;
    private bool hasFrame;
    private uint line,
        nextRun,
        prefetched,
        prefetchEnd;
    private LineRun run;

    public bool HasPendingFrame { get; private set; }

    public bool IsPlaying { get; private set; }

    private uint Lines => frame.Plan.BlankLines + frame.Plan.ActiveLines;

    /// <summary>Takes the video registers for the next frame, unless it cannot play them.</summary>
    public bool TryShow(uint id, uint lineList)
    {
        var next = new Shown(id, lineList, registers.Plan, registers.Extras);
        bool playable = next.Plan.IsPlayable(FramePlan.LinkLanes(lanes, next.Extras.Segments));
        if (playable)
        {
            pending = next;
            HasPendingFrame = true;
        }

        return playable;
    }

    /// <summary>Drops the frame being played, as training does.</summary>
    public void Interrupt()
    {
        IsPlaying = false;
        framer.ResetScramblerNext();
    }

    /// <summary>
    /// Called between lines. At the end of a frame or an idle period it decides what comes next, and returns the id of
    /// a frame that it begins.
    /// </summary>
    public uint? Decide(bool videoWanted)
    {
        uint waitLines = videoWanted && !HasPendingFrame ? (ushort)frame.Extras.WaitLines : 0u;
        if (IsPlaying && line < Lines + waitLines)
        {
            return null;
        }

        IsPlaying = videoWanted && (hasFrame || HasPendingFrame);
        if (!IsPlaying)
        {
            return null;
        }

        if (HasPendingFrame)
        {
            frame = pending;
            hasFrame = (frame.Extras.Options & FrameOptions.Once) == 0;
            HasPendingFrame = false;
            framer.SetPlan(frame.Plan, frame.Extras.Segments, (ushort)frame.Extras.ChunkSymbols);
        }

        line = 0;
        nextRun = frame.LineList;
        run = default;
        return frame.Id;
    }

    /// <summary>Some more of the next line, to be fetched from memory while this one is being sent.</summary>
    public ReadOnlySpan<byte> Ahead(int bytes)
    {
        ReadOnlySpan<byte> more = store.Peek(prefetched, Math.Min(bytes, (int)(prefetchEnd - prefetched)));
        prefetched += (uint)more.Length;
        return more;
    }

    public PlanePair NextLine(out int length)
    {
        if (!IsPlaying)
        {
            return framer.Idle(out length);
        }

        uint number = line++;
        if (number < frame.Plan.BlankLines)
        {
            return PacketOn(number) is { IsEmpty: false } packet
                ? framer.Packet(packet, out length)
                : framer.Blank(withAttributes: number == 0, out length);
        }

        if (number >= Lines)
        {
            return framer.Blank(withAttributes: false, out length);
        }

        if (run.Repeats == 0)
        {
            int size = Unsafe.SizeOf<LineRun>();
            run = MemoryMarshal.Read<LineRun>(store.Read(nextRun, scratch.AsSpan(0, size)));
            nextRun += (uint)size;
        }

        run = run with { Repeats = Math.Max(run.Repeats, 1) - 1 };
        ReadOnlySpan<byte> packed = store.Read(
            run.Address & ~(WireFormat.StoreAlignment - 1u),
            scratch.AsSpan(0, (int)frame.Plan.LineBytes)
        );

        // Hosts store successive lines one after the other.
        prefetched = run.Address + frame.Plan.LineBytes;
        prefetchEnd = prefetched + (run.Repeats == 0 ? frame.Plan.LineBytes : 0);
        return framer.Active(packed, lastOfFrame: line == Lines, out length);
    }

    private ReadOnlySpan<uint> PacketOn(uint blankingLine)
    {
        FrameExtras extras = frame.Extras;
        int packet = (int)blankingLine - extras.PacketLine;
        if (blankingLine == 0 || packet is < 0 or >= WireFormat.PacketsPerFrame)
        {
            return [];
        }

        int times = extras.PacketLength(packet);
        bool fits = times + 2 <= frame.Plan.ActiveSymbols && extras.PacketBank < WireFormat.PacketBanks;
        return fits ? registers.From(WireFormat.PacketSlot(extras.PacketBank, packet)).Slice(1, times) : [];
    }

    private readonly record struct Shown(uint Id, uint LineList, FramePlan Plan, FrameExtras Extras);
}
