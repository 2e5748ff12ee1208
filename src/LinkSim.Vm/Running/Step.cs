using System.Runtime.InteropServices;
using LinkSim.Protocol;
using LinkSim.Vm.Gpu;

namespace LinkSim.Vm.Running;

/// <summary><c>enum step</c> of agent.c.</summary>
internal enum StepKind
{
    Stop,

    /// <summary>Does nothing for so many microseconds.</summary>
    Rest,

    /// <summary>Draws lines of the mailbox's picture out of sight, and flips.</summary>
    Flip,

    /// <summary>Draws them on the screen, and marks the frame buffer as dirty.</summary>
    Paint,

    /// <summary>Sets the brightness, in percent.</summary>
    Dim,

    /// <summary>Switches adaptive sync on with 1, or off with 0.</summary>
    VaryRefresh,
    SendHdr,

    /// <summary>Has the driver compress a mode that does not need it.</summary>
    Compress,

    /// <summary>Copies <see cref="StatusFiles"/> into the kernel's log.</summary>
    LogStatus,
}

/// <summary>Files of debugfs and sysfs, in the order that agent.c has them.</summary>
[Flags]
internal enum StatusFiles
{
    /// <summary>i915_edp_psr_status and i915_psr_sink_status.</summary>
    SelfRefresh = 0b11,

    /// <summary>i915_dsc_fec_support.</summary>
    Compression = 0b100,

    /// <summary>vrr_range.</summary>
    RefreshRange = 0b1000,

    /// <summary>max_brightness and actual_brightness.</summary>
    Brightness = 0b11_0000,
}

/// <summary>One thing for the agent to do with a panel that is lit.</summary>
[StructLayout(LayoutKind.Sequential)]
internal readonly record struct Step(StepKind Kind, int Amount = 0, Band Band = default)
{
    public string Purpose =>
        Kind switch
        {
            StepKind.Dim => "to set the brightness",
            StepKind.VaryRefresh => "to switch adaptive sync on",
            StepKind.SendHdr => "to send HDR metadata",
            StepKind.Compress => "to set the mode with compression",
            _ => "to show a new picture",
        };

    public static Step Rest(BoardTime time) => new(StepKind.Rest, (int)Math.Max(0, time.Microseconds));

    public static Step Log(StatusFiles files) => new(StepKind.LogStatus, (int)files);

    public static Step Flip(Band band) => new(StepKind.Flip, Band: band);

    public static Step Paint(Band band) => new(StepKind.Paint, Band: band);
}
