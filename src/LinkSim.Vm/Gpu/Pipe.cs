using LinkSim.Formats.Pictures;
using LinkSim.Lab;
using LinkSim.Protocol;
using LinkSim.Protocol.Link;

namespace LinkSim.Vm.Gpu;

/// <summary>What tells self refresh that the picture may change.</summary>
internal enum Disturbance
{
    /// <summary>A plane or the cursor has been given a surface.</summary>
    Flip,

    /// <summary>The driver has written to a register for no other reason.</summary>
    Nudge,

    /// <summary>The driver has asked for an interrupt at each vertical blank.</summary>
    Watch,
}

/// <summary>The pipe that feeds the panel: its scan line, its vertical blanks and its CRC.</summary>
internal sealed class Pipe
{
    /// <summary>From one pipe's registers to the next one's.</summary>
    public const uint Stride = 0x1000;

    private const uint ScanLine = 0x70000;
    private const uint FrameCount = 0x70040;
    private const uint FrameTime = 0x70048;
    private const uint TimeCounter = 0x44070;
    private const uint CrcControl = 0x60050;
    private const uint CrcResult = 0x60064;
    private const uint CursorSurface = 0x70084;
    private const uint LiveCursorSurface = 0x700AC;
    private const uint CrcEnable = 1u << 31;

    private const uint BlankInterrupt = 1 << 0;
    private const uint FlipInterrupt = 1 << 3;
    private const uint CrcInterrupt = 1 << 28;

    private readonly Wiring gpu;
    private readonly Plane plane;
    private readonly AdaptiveSync sync;
    private readonly Deadline blank;
    private VideoMode? mode;
    private int index;
    private BoardTime lastBlank;
    private uint? crc;

    public Pipe(Wiring gpu, Plane plane, AdaptiveSync sync)
    {
        this.gpu = gpu;
        this.plane = plane;
        this.sync = sync;
        blank = gpu.Clock.Add(Blank);
        sync.Pushed += Schedule;
        plane.Armed += () => Disturbed?.Invoke(Disturbance.Flip);
        gpu.Registers.OnTimedRead(TimeCounter, () => (uint)gpu.Clock.Now.Microseconds);
        foreach (int each in Enumerable.Range(0, gpu.Platform.Pipes))
        {
            uint offset = Stride * (uint)each;
            gpu.Registers.OnTimedRead(ScanLine + offset, () => each == index ? ReadScanLine() : 0);
            gpu.Registers.AfterTimedWrite(CursorSurface + offset, () => Disturb(each, Disturbance.Flip));
            gpu.Registers.AfterTimedWrite(LiveCursorSurface + offset, () => Disturb(each, Disturbance.Nudge));
            gpu.Registers.AfterTimedWrite(InterruptBank.Pipe(each).Mask, () => Disturb(each, Disturbance.Watch));
        }
    }

    /// <summary>A frame begins, with its blanking.</summary>
    public event Action? FrameBegan;

    public event Action<Disturbance>? Disturbed;

    public Picture Picture => plane.Picture;

    public ReadOnlyMemory<byte> Pixels => plane.Pixels;

    public int Height => mode?.Height ?? 0;

    /// <summary>The driver wants its vertical blanks, so its timing must not stop.</summary>
    public bool IsWatched => !gpu.Registers.Has(InterruptBank.Pipe(index).Mask, BlankInterrupt);

    private uint Offset => Stride * (uint)index;

    // The driver waits for vertical blanks even if it has set no usable clock.
    private BoardTime Period =>
        mode is { RefreshHz: > 1 and < 1000 and var hertz }
            ? BoardTime.FromMilliseconds(1000 / hertz)
            : BoardTime.FromMilliseconds(16);

    /// <summary>Starts it, changes its mode, or with null stops it.</summary>
    public void Run(int pipe, VideoMode? next)
    {
        bool wasRunning = mode is not null;
        mode = next;
        index = pipe;
        if (next is null)
        {
            blank.Cancel();
        }
        else if (!wasRunning)
        {
            // The board's frames begin with their blanking too.
            BeginFrame();
            plane.Latch(index);
            plane.Scan(index);
            crc = null;
        }
    }

    public void BeginFrameNow() => blank.Due = gpu.Clock.Now;

    private void Disturb(int pipe, Disturbance cause)
    {
        if (pipe == index && (cause != Disturbance.Watch || IsWatched))
        {
            Disturbed?.Invoke(cause);
        }
    }

    private void BeginFrame()
    {
        lastBlank = gpu.Clock.Now;
        sync.Latch();
        Schedule();
    }

    private void Schedule()
    {
        if (mode is not { Vertical.Total: var total })
        {
            return;
        }

        int lines = sync.Bounds is var (fewest, most) ? Math.Max(total, sync.IsPushed ? fewest : most) : total;
        blank.Due = BoardTime.Max(
            gpu.Clock.Now,
            lastBlank + (lines == total ? Period : Period * ((double)lines / total))
        );
    }

    private uint ReadScanLine()
    {
        if (mode is not { Vertical: var (active, total, _, _, _) })
        {
            return 0;
        }

        // The counter runs one line behind.
        long lines = (gpu.Clock.Now - lastBlank).Nanoseconds * total / Period.Nanoseconds;
        long line = active + lines + total - 1;

        // It counts on through a blanking that is stretched.
        return (uint)(sync.Bounds is not null && lines >= total ? line - (2 * total) : line % total);
    }

    private void Blank()
    {
        BeginFrame();
        gpu.Registers[FrameCount + Offset]++;
        gpu.Registers[FrameTime + Offset] = (uint)lastBlank.Microseconds;

        // The CRC is of the frame that has ended.
        uint causes = BlankInterrupt | (ReportCrc() ? CrcInterrupt : 0) | (plane.Latch(index) ? FlipInterrupt : 0);
        gpu.Interrupts.Raise(InterruptBank.Pipe(index), causes);
        crc = plane.Scan(index) ? null : crc;
        FrameBegan?.Invoke();
    }

    // It is not Intel's CRC, which is unpublished, so it can be compared only with another from this model.
    private bool ReportCrc()
    {
        if (!gpu.Registers.Has(CrcControl + Offset, CrcEnable) || mode is not { Width: var width, Height: var height })
        {
            return false;
        }

        if (crc is null)
        {
            var (red, green, blue) = Picture.Crc(new Canvas(width, height, new PixelFormat(8)));
            crc = ((uint)red << 16) ^ ((uint)green << 8) ^ blue;
        }

        gpu.Registers[CrcResult + Offset] = crc.Value;
        return true;
    }
}
