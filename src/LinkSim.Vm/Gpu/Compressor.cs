using LinkSim.Formats.Scenarios;

namespace LinkSim.Vm.Gpu;

/// <summary>
/// Pipe A's DSC engine. It encodes nothing and its own copy of the parameters goes unread: the chunks hold filler, and
/// are cut as the PPS packet says.
/// </summary>
internal static class Compressor
{
    private const uint Engines = 0x78004;

    private const uint FirstEngine = 1u << 31;
    private const uint JoinsPipes = 1 << 29;

    public static bool IsOn(Wiring gpu) =>
        gpu.Platform.Has(SourceFeatures.Dsc) && gpu.Registers.Has(Engines, FirstEngine);

    /// <summary>What keeps the compressed stream from being sent, if anything.</summary>
    public static string? Unmodelled(Wiring gpu, DataIslands islands) =>
        true switch
        {
            _ when gpu.Registers.Has(Splitter.Control, JoinsPipes) => "two pipes for one picture",
            _ when Splitter.Read(gpu).Segments > 1 => "compression on a segmented panel",
            _ when islands.PictureParameters is null => "compression without a PPS packet",
            _ => null,
        };
}
