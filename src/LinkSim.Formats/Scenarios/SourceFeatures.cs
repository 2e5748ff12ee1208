using LinkSim.Lab;

namespace LinkSim.Formats.Scenarios;

/// <summary>Something that a test needs of a source, and that a source may honestly lack.</summary>
[Flags]
internal enum SourceFeatures
{
    None = 0,
    Edid = 1,

    /// <summary>It heeds HPD after its first rise: it stays running after training, and serves pulses.</summary>
    Hpd = 2,
    TestRequests = 4,
    Video = 8,

    /// <summary>It switches VCCS.</summary>
    Power = 16,
    Backlight = 32,
    AuxBacklight = 64,
    Assr = 128,

    /// <summary>The rate table, the extended capabilities and 8.1 Gb/s.</summary>
    Edp14 = 256,

    /// <summary>It carries out what <see cref="TestAction"/> asks.</summary>
    Actions = 512,
}

internal static class SuiteWords
{
    /// <summary>By bit number in <see cref="SourceFeatures"/>.</summary>
    public static string[] Features =>
        ["edid", "hpd", "test-requests", "video", "power", "backlight", "aux-backlight", "assr", "edp14", "actions"];

    /// <summary>By <see cref="TestAction"/>.</summary>
    public static string[] Actions => ["none", "power-cycle", "sleep", "switch-refresh"];

    public static IEnumerable<string> Names(this SourceFeatures features) =>
        Features.Where((_, bit) => ((int)features >> bit & 1) != 0);

    public static string Name(this TestAction action) => Actions[(int)action];
}
