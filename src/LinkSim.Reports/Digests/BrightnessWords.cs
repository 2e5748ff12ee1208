using LinkSim.Formats.Traces;
using LinkSim.Protocol.Backlight;
using LinkSim.Protocol.Text;
using static System.FormattableString;

namespace LinkSim.Reports.Digests;

/// <summary>A brightness, as reports and the terminal give it.</summary>
internal static class BrightnessWords
{
    public static string Of(BrightnessEvent brightness)
    {
        if (brightness.By == Brightness.Unlit)
        {
            return "off";
        }

        string nits = brightness.Nits is { } luminance ? Invariant($" ({luminance:0.###} nits)") : "";
        string cause = brightness.By switch
        {
            Brightness.ByPin => "the PWM pin",
            Brightness.ByPreset => "the panel's preset",
            Brightness.ByLevel => "VESA's level at 722h",
            Brightness.ByProduct => "the PWM pin times VESA's level",
            Brightness.ByLuminance => "VESA's luminance at 734h",
            Brightness.ByIntel => "Intel's interface at 354h",
            var other => Words.Printable(other),
        };
        string frequency = brightness.Hertz is { } hertz ? Invariant($", at {hertz:0.#} Hz") : "";
        return Invariant($"{100 * brightness.Level:0.##} %{nits}, set by {cause}{frequency}");
    }
}
