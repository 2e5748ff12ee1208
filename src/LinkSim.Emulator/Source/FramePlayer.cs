using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using LinkSim.Emulator.Parts;
using LinkSim.Protocol.Link;
using LinkSim.Protocol.Wire;

namespace LinkSim.Emulator.Source;

/// <summary>
/// Plays frames from the store, line by line. It never stalls: with no new frame, it plays the last one again.
/// </summary>
internal sealed class FramePlayer(int lanes, bool enhancedFraming, LineStore store)
{
    private readonly LineFramer framer = new(lanes, enhancedFraming);
    private readonly byte[] scratch = new byte[FramePlan.MaxLineBytes];
    private (uint Id, uint LineList, FramePlan Plan) frame,
        pending;
    private bool hasFrame;
    private uint line,
        nextRun,
        prefetched,
        prefetchEnd;
    private LineRun run;

    public bool HasPendingFrame { get; private set; }

    public bool IsPlaying { get; private set; }

    public void Show(uint id, uint lineList, in FramePlan plan) =>
        (pending, HasPendingFrame) = ((id, lineList, plan), true);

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
        if (IsPlaying && line < frame.Plan.BlankLines + frame.Plan.ActiveLines)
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
            hasFrame = true;
            HasPendingFrame = false;
            framer.SetPlan(frame.Plan);
        }

        line = 0;
        nextRun = frame.LineList;
        run = default;
        return frame.Id;
    }

    /// <summary>
    /// Asks for some more of the next line, so that it comes from memory while this one is being sent.
    /// </summary>
    public void PrefetchNextLine(int bytes)
    {
        store.Prefetch(prefetched, bytes = Math.Min(bytes, (int)(prefetchEnd - prefetched)));
        prefetched += (uint)bytes;
    }

    public PlanePair NextLine(out int length)
    {
        if (!IsPlaying)
        {
            return framer.Idle(out length);
        }

        if (line++ < frame.Plan.BlankLines)
        {
            return framer.Blank(withAttributes: line == 1, out length);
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
        return framer.Active(packed, lastOfFrame: line == frame.Plan.BlankLines + frame.Plan.ActiveLines, out length);
    }
}
