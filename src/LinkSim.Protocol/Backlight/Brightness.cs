namespace LinkSim.Protocol.Backlight;

/// <summary>How bright a panel is, and why.</summary>
/// <param name="Level">From 0, which is dark, to 1.</param>
/// <param name="By">What decides it: one of the constants here, as a trace has them.</param>
/// <param name="Nits">Where the interface sets a luminance.</param>
/// <param name="Hertz">The frequency of the panel's own PWM, where the source has set it.</param>
internal readonly record struct Brightness(double Level, string By, double? Nits = null, double? Hertz = null)
{
    public const string Unlit = "off";
    public const string ByPin = "pwm";
    public const string ByPreset = "preset";
    public const string ByLevel = "vesa";
    public const string ByProduct = "product";
    public const string ByLuminance = "luminance";
    public const string ByIntel = "intel";

    public static Brightness Off { get; } = new(0, Unlit);
}
