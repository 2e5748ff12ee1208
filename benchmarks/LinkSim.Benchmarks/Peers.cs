using System.Runtime.InteropServices;

namespace LinkSim.Benchmarks;

/// <summary>Native libraries to compare with. Their benchmarks are left out where they are not installed.</summary>
internal static unsafe class Peers
{
    public static readonly delegate* unmanaged<ushort, byte*, ulong, ushort> Crc16T10Dif = (delegate* unmanaged<
        ushort,
        byte*,
        ulong,
        ushort>)Find("libisal.so.2", "crc16_t10dif");

    public static readonly delegate* unmanaged<
        byte*,
        int,
        byte*,
        int,
        byte*,
        int,
        byte*,
        int,
        int,
        int,
        void> SplitRgbPlane = (delegate* unmanaged<byte*, int, byte*, int, byte*, int, byte*, int, int, int, void>)Find(
        "libyuv.so.0",
        "SplitRGBPlane"
    );

    public static readonly delegate* unmanaged<byte*, byte*, nuint, void> Memmove = (delegate* unmanaged<
        byte*,
        byte*,
        nuint,
        void>)Find("libc.so.6", "memmove");

    public static string Absent =>
        (Crc16T10Dif == null ? "Skipped ISA-L: install libisal2. " : "")
        + (SplitRgbPlane == null ? "Skipped libyuv: install libyuv0." : "");

    public static bool CanRun(string benchmark) =>
        benchmark switch
        {
            nameof(FrameBenchmarks.CrcIsal) or nameof(FrameBenchmarks.CrcIsalCached) => Crc16T10Dif != null,
            nameof(FrameBenchmarks.PackLibyuv) => SplitRgbPlane != null,
            nameof(FrameBenchmarks.CopyMemmove) => Memmove != null,
            _ => true,
        };

    private static nint Find(string library, string function) =>
        NativeLibrary.TryLoad(library, out nint handle)
        && NativeLibrary.TryGetExport(handle, function, out nint address)
            ? address
            : 0;
}
