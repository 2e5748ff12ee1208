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

    /// <summary>It sets DPCD 170h bit 0.</summary>
    Psr = 1 << 10,

    /// <summary>It sets bit 6 there too.</summary>
    Psr2 = 1 << 11,

    /// <summary>It writes a level to 722h.</summary>
    VesaBacklight = 1 << 12,

    /// <summary>It writes a luminance to 734h.</summary>
    Luminance = 1 << 13,

    /// <summary>It writes a luminance to 354h.</summary>
    IntelBacklight = 1 << 14,

    /// <summary>It sets 107h bit 7.</summary>
    Vrr = 1 << 15,

    /// <summary>It reads 7A4h, and its stream is narrower than the whole panel.</summary>
    Mso = 1 << 16,

    /// <summary>It sets 160h bit 0, or sends a compressed stream.</summary>
    Dsc = 1 << 17,

    /// <summary>
    /// Those that a trace shows the use of. A test that needs one says nothing about a source that did not use it.
    /// </summary>
    Optional = Psr | Psr2 | VesaBacklight | Luminance | IntelBacklight | Vrr | Mso | Dsc,
}

internal static class SuiteWords
{
    /// <summary>By bit number in <see cref="SourceFeatures"/>.</summary>
    public static string[] Features =>
        [
            "edid",
            "hpd",
            "test-requests",
            "video",
            "power",
            "backlight",
            "aux-backlight",
            "assr",
            "edp14",
            "actions",
            "psr",
            "psr2",
            "vesa-backlight",
            "luminance",
            "intel-backlight",
            "vrr",
            "mso",
            "dsc",
        ];

    /// <summary>By <see cref="TestAction"/>.</summary>
    public static string[] Actions =>
        ["none", "power-cycle", "sleep", "switch-refresh", "self-refresh", "dim", "vary-refresh"];

    public static IEnumerable<string> Names(this SourceFeatures features) =>
        Features.Where((_, bit) => ((int)features >> bit & 1) != 0);

    public static string Name(this TestAction action) => Actions[(int)action];
}
