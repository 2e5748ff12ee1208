using LinkSim.Lab;
using LinkSim.Protocol.Link;

namespace LinkSim.Vm.Gpu;

/// <summary>Reads the guest's frame buffer, once a frame.</summary>
internal sealed class Plane
{
    private const uint LiveSurface = 0x701AC;

    public static readonly Picture Black = Picture.FromPixels([0, 0, 0], 1, 1, PixelLayout.Rgb888);

    private readonly Wiring gpu;
    private readonly PageTable pages;
    private bool isArmed;
    private PlaneState? state;

    // What was last read, without the padding of its lines; or null if that was nothing.
    private byte[]? pixels;

    public Plane(Wiring gpu, PageTable pages)
    {
        this.gpu = gpu;
        this.pages = pages;
        for (uint pipe = 0; pipe < gpu.Platform.Pipes; pipe++)
        {
            uint surface = PlaneState.Surface + (Pipe.Stride * pipe);
            gpu.Registers.AfterTimedWrite(surface, () =>
            {
                isArmed = true;
                Armed?.Invoke();
            });
        }
    }

    /// <summary>The driver has flipped.</summary>
    public event Action? Armed;

    /// <summary>Of <see cref="Picture"/>, or empty while it is black for want of a plane. They never change.</summary>
    public ReadOnlyMemory<byte> Pixels => pixels;

    public Picture Picture { get; private set; } = Black;

    /// <summary>
    /// Takes up what the driver has written, if it has armed that by writing the surface. Returns whether so.
    /// </summary>
    public bool Latch(int pipe)
    {
        bool wasArmed = isArmed;
        if (wasArmed)
        {
            isArmed = false;
            pixels = null;
            state = PlaneState.Read(gpu.Registers, pipe);
            uint offset = Pipe.Stride * (uint)pipe;
            gpu.Registers[LiveSurface + offset] = gpu.Registers[PlaneState.Surface + offset];
        }

        return wasArmed;
    }

    /// <summary>Reads a frame, and returns whether <see cref="Picture"/> has changed.</summary>
    public bool Scan(int pipe)
    {
        Picture before = Picture;
        string? unmodelled = PlaneState.Unmodelled(gpu.Registers, gpu.Platform, pipe);
        if (unmodelled is not null)
        {
            gpu.Unmodelled(unmodelled, "black is sent in place of the picture");
        }

        if (
            unmodelled is not null
            || state is not { Width: <= VideoTiming.MaxActive, Height: <= VideoTiming.MaxActive } plane
        )
        {
            pixels = null;
            Picture = Black;
        }
        else if (pixels is null || HasChanged(plane, pixels))
        {
            pixels = Read(plane);
            Picture = new PixelPicture(pixels, plane.Width, plane.Height, LineBytes(plane), plane.Layout);
        }

        return Picture != before;
    }

    private static int LineBytes(PlaneState plane) => plane.Width * PlaneState.BytesPerPixel;

    private bool HasChanged(PlaneState plane, byte[] earlier)
    {
        int length = LineBytes(plane);
        for (int y = 0; y < plane.Height; y++)
        {
            if (!pages.Holds(plane.Address + ((long)y * plane.Stride), earlier.AsSpan(y * length, length)))
            {
                return true;
            }
        }

        return false;
    }

    private byte[] Read(PlaneState plane)
    {
        int length = LineBytes(plane);
        byte[] frame = new byte[length * plane.Height];
        for (int y = 0; y < plane.Height; y++)
        {
            pages.Read(plane.Address + ((long)y * plane.Stride), frame.AsSpan(y * length, length));
        }

        return frame;
    }
}
