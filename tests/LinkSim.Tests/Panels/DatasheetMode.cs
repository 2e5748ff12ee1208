using System.Drawing;

namespace LinkSim.Tests.Panels;

/// <summary>A mode of a built-in panel and the link that carries it, as its datasheet gives them.</summary>
internal sealed record DatasheetMode(
    string Panel,
    int Hertz,
    Size Active,
    Size Total,
    int Khz,
    int Bpc,
    int Lanes,
    int Mbps
)
{
    public static IReadOnlyList<DatasheetMode> All { get; } =
    [
        new("N133BGE-E51", Hertz: 60, new(1366, 768), new(1592, 800), Khz: 76420, Bpc: 6, Lanes: 1, Mbps: 2700),
        new("N133BGE-E51", Hertz: 40, new(1366, 768), new(1592, 800), Khz: 50950, Bpc: 6, Lanes: 1, Mbps: 2700),
        new("N133HCE-GP2", Hertz: 60, new(1920, 1080), new(2080, 1112), Khz: 138780, Bpc: 8, Lanes: 2, Mbps: 2700),
        new("N133HCE-GP2", Hertz: 40, new(1920, 1080), new(2080, 1112), Khz: 92520, Bpc: 8, Lanes: 2, Mbps: 2700),
        new("N133HCE-EP2", Hertz: 60, new(1920, 1080), new(2250, 1132), Khz: 152840, Bpc: 8, Lanes: 2, Mbps: 2700),
        new("N133HCE-EP2", Hertz: 50, new(1920, 1080), new(2250, 1132), Khz: 127350, Bpc: 8, Lanes: 2, Mbps: 2700),
        new("N133HCE-EP2", Hertz: 48, new(1920, 1080), new(2250, 1132), Khz: 122260, Bpc: 8, Lanes: 2, Mbps: 2700),
        new("N133HCG-G52", Hertz: 60, new(1920, 1080), new(2250, 1132), Khz: 152840, Bpc: 8, Lanes: 2, Mbps: 2700),
        new("N133HCG-G52", Hertz: 48, new(1920, 1080), new(2250, 1415), Khz: 152840, Bpc: 8, Lanes: 2, Mbps: 2700),
        new("N133DCE-GP2", Hertz: 60, new(3840, 2160), new(4000, 2222), Khz: 533280, Bpc: 8, Lanes: 4, Mbps: 5400),
        new("N133DCE-GP2", Hertz: 48, new(3840, 2160), new(4000, 2777), Khz: 533280, Bpc: 8, Lanes: 4, Mbps: 5400),
    ];
}
