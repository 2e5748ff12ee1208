using LinkSim.Formats.Pictures;
using LinkSim.Lab;
using LinkSim.Protocol;
using LinkSim.Protocol.Link;

namespace LinkSim.Vm.Gpu;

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
    private const uint CrcEnable = 1u << 31;

    private const uint BlankInterrupt = 1 << 0;
    private const uint FlipInterrupt = 1 << 3;
    private const uint CrcInterrupt = 1 << 28;

    private readonly Wiring gpu;
    private readonly Plane plane;
    private readonly Deadline blank;
    private VideoMode? mode;
    private int index;
    private BoardTime lastBlank;
    private uint? crc;

    public Pipe(Wiring gpu, Plane plane)
    {
        this.gpu = gpu;
        this.plane = plane;
        blank = gpu.Clock.Add(Blank);
        gpu.Registers.OnTimedRead(TimeCounter, () => (uint)gpu.Clock.Now.Microseconds);
        foreach (int each in Enumerable.Range(0, gpu.Platform.Pipes))
        {
            gpu.Registers.OnTimedRead(ScanLine + (Stride * (uint)each), () => each == index ? ReadScanLine() : 0);
        }
    }

    public event Action? PictureChanged;

    public Picture Picture => plane.Picture;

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
            lastBlank = gpu.Clock.Now;
            blank.Due = lastBlank + Period;
            plane.Latch(index);
            plane.Scan(index);
            crc = null;
        }
    }

    private uint ReadScanLine()
    {
        if (mode is not { Vertical: var (active, total, _, _, _) })
        {
            return 0;
        }

        // The counter runs one line behind.
        long lines = (gpu.Clock.Now - lastBlank).Nanoseconds * total / Period.Nanoseconds;
        return (uint)((active + lines + total - 1) % total);
    }

    private void Blank()
    {
        lastBlank = gpu.Clock.Now;
        blank.Due = lastBlank + Period;
        gpu.Registers[FrameCount + Offset]++;
        gpu.Registers[FrameTime + Offset] = (uint)lastBlank.Microseconds;

        // The CRC is of the frame that has ended.
        uint causes = BlankInterrupt | (ReportCrc() ? CrcInterrupt : 0) | (plane.Latch(index) ? FlipInterrupt : 0);
        gpu.Interrupts.Raise(InterruptBank.Pipe(index), causes);
        if (plane.Scan(index))
        {
            crc = null;
            PictureChanged?.Invoke();
        }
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
