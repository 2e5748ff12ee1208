using LinkSim.Lab;

namespace LinkSim.Vm.Gpu;

/// <summary>How a pipe's primary plane is set up.</summary>
/// <param name="Address">Of its first pixel, in the GPU's address space.</param>
/// <param name="Stride">In bytes.</param>
/// <param name="Width">In pixels.</param>
/// <param name="Height">In pixels.</param>
/// <param name="Layout">Of each pixel.</param>
internal readonly record struct PlaneState(long Address, int Stride, int Width, int Height, PixelLayout Layout)
{
    public const uint Surface = 0x7019C;
    public const uint FirstPixel = 0x701A4;
    public const int BytesPerPixel = 4;

    private const uint Control = 0x70180;
    private const uint StrideRegister = 0x70188;
    private const uint Position = 0x7018C;
    private const uint Size = 0x70190;
    private const uint NextPlane = 0x100;
    private const uint Cursor = 0x70080;
    private const uint PipeSize = 0x6001C;

    private const uint Enable = 1u << 31;
    private const uint UsesPipeGamma = 1 << 30;
    private const uint UsesPipeMatrix = 1 << 23;
    private const uint SwapsRedAndBlue = 1 << 20;
    private const uint Compressed = 1 << 15;
    private const uint MirroredOrTurned = (1 << 8) | 3;
    private const uint CursorOn = 0x27;
    private const uint ColourUnitsOn = 3u << 30;
    private const int Xrgb2101010 = 2;
    private const int Xrgb8888 = 4;

    private static readonly Field Format = new(27, 24);
    private static readonly Field Tiling = new(12, 10);
    private static readonly Field StrideIn64Bytes = new(11, 0);
    private static readonly Field Horizontal = new(15, 0);
    private static readonly Field Vertical = new(31, 16);
    private static readonly Field Page = new(31, 12);

    /// <summary>Null if the plane is off.</summary>
    public static PlaneState? Read(RegisterFile registers, int pipe)
    {
        uint Register(uint address) => registers[address + (Pipe.Stride * (uint)pipe)];
        if ((Register(Control) & Enable) == 0)
        {
            return null;
        }

        int stride = 64 * StrideIn64Bytes.Of(Register(StrideRegister));
        uint first = Register(FirstPixel);
        return new PlaneState(
            (Register(Surface) & Page.Mask)
                + ((long)Vertical.Of(first) * stride)
                + (Horizontal.Of(first) * BytesPerPixel),
            stride,
            Horizontal.Of(Register(Size)) + 1,
            Vertical.Of(Register(Size)) + 1,
            Format.Of(Register(Control)) == Xrgb2101010 ? PixelLayout.Xrgb2101010 : PixelLayout.Xrgb8888
        );
    }

    /// <summary>What keeps the pipe's output from being just the primary plane's pixels, if anything.</summary>
    public static string? Unmodelled(RegisterFile registers, Platform platform, int pipe)
    {
        const uint FirstScaler = 0x68180;
        const uint SecondScaler = 0x68280;
        const uint GammaMode = 0x4A480;
        const uint MatrixMode = 0x49028;

        uint Register(uint address) => registers[address + (Pipe.Stride * (uint)pipe)];
        bool IsOn(uint address, uint pipeStride, uint bits) => registers.Has(address + (pipeStride * (uint)pipe), bits);

        uint control = Register(Control);
        bool correctsColour = platform.HasColourUnits
            ? IsOn(GammaMode, 0x800, ColourUnitsOn) || IsOn(MatrixMode, 0x100, ColourUnitsOn)
            : (control & (UsesPipeGamma | UsesPipeMatrix)) != 0;
        bool hasOverlay = Enumerable
            .Range(1, platform.Planes - 1)
            .Any(plane => (Register(Control + (NextPlane * (uint)plane)) & Enable) != 0);

        // The pipe's size has its width in the upper half, and a plane's in the lower.
        bool fillsPipe = Register(Position) == 0 && Register(Size) == uint.RotateLeft(Register(PipeSize), 16);
        return true switch
        {
            _ when hasOverlay => "a second plane",
            _ when (Register(Cursor) & CursorOn) != 0 => "a cursor",
            _ when (control & Enable) == 0 => null,
            _ when Format.Of(control) is not (Xrgb8888 or Xrgb2101010) || (control & SwapsRedAndBlue) != 0 =>
                "a plane format other than XRGB8888 and XRGB2101010",
            _ when Tiling.Of(control) != 0 || (control & Compressed) != 0 => "a tiled frame buffer",
            _ when (control & MirroredOrTurned) != 0 => "a rotated plane",
            _ when IsOn(FirstScaler, 0x800, Enable) || IsOn(SecondScaler, 0x800, Enable) => "a scaler",
            _ when !fillsPipe => "a plane that does not fill the screen",
            _ when correctsColour => "gamma or a colour matrix",
            _ => null,
        };
    }
}
