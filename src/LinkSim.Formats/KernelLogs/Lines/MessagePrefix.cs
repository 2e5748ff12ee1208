using System.Text.RegularExpressions;
using LinkSim.Formats.Traces;

namespace LinkSim.Formats.KernelLogs.Lines;

/// <summary>
/// What a logger and the kernel put before a driver's own words. It tells a message from prose: a driver's words come
/// straight after the prefix, whereas a writer who quotes them has other words first, or no prefix at all.
/// </summary>
/// <param name="Length">Where the driver's words start.</param>
/// <param name="IsOfKernel">Whether there is a stamp, a device or a tag, which no sentence starts with.</param>
/// <param name="IsOfDisplay">Whether it names a display driver. PCIe and Ethernet links are trained too.</param>
internal readonly partial record struct MessagePrefix(int Length, bool IsOfKernel, bool IsOfDisplay)
{
    public static MessagePrefix Of(string text, LogClock clock)
    {
        Match prefix = Parts().Match(text);
        Group host = prefix.Groups["host"];
        bool isOfKernel =
            clock == LogClock.Kernel || prefix.Groups["kernel"].Success || (clock == LogClock.Wall && host.Success);
        int afterHost = host.Success ? host.Index + host.Length : 0;
        bool namesDisplay = DisplayDriver().IsMatch(text.AsSpan(afterHost, prefix.Length - afterHost));
        return new MessagePrefix(prefix.Length, isOfKernel, isOfKernel && namesDisplay);
    }

    // A wrap may have cost any space.
    [GeneratedRegex(
        """
            ^(?>\s*(?:
                (?<kernel>
                    <[0-7]> | kernel(?:\[0\])?: | \[\s*[TC][0-9]+\] | \[\s*\+[0-9.]+\]
                  | [0-9]{4}\]                                          # the year that ends a stamp of dmesg -T
                  | [0-9]+,[0-9]+,[0-9]+,[-c+];                         # /dev/kmsg
                  | [0-9]+\s+[0-9]+\s+[A-Z]\s[^:]{0,24}:                # logcat
                  | (?:[\w-]+\s[\w.:-]+:\s*)?\[drm[^\[\]]{0,96}(?:\[[^\]]{0,32}\])?\s*\]
                  | \*ERROR\* | \[(?:CONNECTOR|ENCODER):[^\]]{1,48}\] | \[HW_LINK_TRAINING\]
                  | nvidia-modeset: | NVIDIA\([\w-]+\): | nouveau\s*[EW]?\[[^\]]{1,16}\]
                  | i915\s?(?:Message|Error):(?:\s*\w+\([0-9]+\))?      # i915ovmfPkg, with a function and its line
                  | [\w-]{2,32}\s?(?:                                   # a driver and its PCI, I2C or platform device
                        [0-9a-f]{4}:[0-9a-f]{2}:[0-9a-f]{2}\.[0-7] | [0-9]+-00[0-9a-f]{2}
                      | (?:aux-)?[0-9a-f]{6,12}\.[\w.-]+ | aux-[\w.-]+
                      | [a-z_-]+\.(?:aux\.|bridge\.)?[0-9]+(?:\.auto)?):
                )
              | (?<host>(?:[-+\w:.]{1,64}\s+){1,2}kernel(?:\[0\])?:)
              | \[[^\]]{0,40}\] | \((?:WW|EE)\)
              | (?:AUX\s?[A-Z][^:]{0,32}|AMDGPU\s?DM\s?aux[^:]{1,16}|outp\s?[0-9a-f:]{12}):
              | [\w./-]{1,64}:(?!0x[0-9a-f]{1,2}\s*ln2)                 # a function, a connector or a level
              | \w{1,16}\s?(?:\.\.\.|\u2026)                           # a prefix that a writer has shortened
              | [:,`] | [-+\#|]\s
            ))*
            """,
        RegexOptions.IgnorePatternWhitespace | Forms.LogFields.AnyCase
    )]
    private static partial Regex Parts();

    [GeneratedRegex(
        @"drm|dp|disp|i915|\bxe\b|amdgpu|radeon|nouveau|nvidia|panel|\bsor\b|sn65|anx7|ps8640|tc358|it6505"
            + "|CONNECTOR|ENCODER|LINK_TRAINING",
        Forms.LogFields.AnyCase
    )]
    private static partial Regex DisplayDriver();
}
