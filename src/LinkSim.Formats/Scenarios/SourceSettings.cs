using LinkSim.Protocol;
using LinkSim.Protocol.Datasheets;

namespace LinkSim.Formats.Scenarios;

/// <summary>The order in which links are tried.</summary>
internal enum Fallback
{
    /// <summary>Each lower rate, then half the lanes from the top rate again.</summary>
    Rate,

    /// <summary>Fewer lanes, then the next lower rate with all of them again.</summary>
    Lanes,

    /// <summary>From the slowest link that fits, upwards.</summary>
    Rising,
    None,
}

/// <summary>How the brightness is set.</summary>
internal enum Dimming
{
    Pwm,

    /// <summary>A level at DPCD 722h.</summary>
    Vesa,

    /// <summary>Thousandths of a nit at 734h.</summary>
    Luminance,

    /// <summary>Nits at 354h, behind Intel's OUI.</summary>
    Intel,
}

/// <summary>How the reference source uses self refresh.</summary>
internal sealed record PsrSettings
{
    public bool IsWanted { get; init; }

    public int HighestVersion { get; init; } = 2;

    public bool LinkStaysUp { get; init; }

    /// <summary>It wakes the link by a whole training, not by the patterns alone.</summary>
    public bool TrainsOnWake { get; init; }

    /// <summary>The pictures of live video before each entry.</summary>
    public int Pictures { get; init; } = 10;

    /// <summary>How long each picture is left to the panel.</summary>
    public BoardTime Hold { get; init; } = BoardTime.FromMilliseconds(150);
}

/// <summary>
/// How the reference source behaves, as docs/reference/scenarios.md describes. The defaults are those of a good driver,
/// and null follows the panel or the sink.
/// </summary>
internal sealed record SourceSettings
{
    public IReadOnlyDictionary<PowerStep, BoardTime> Delays { get; init; } = new Dictionary<PowerStep, BoardTime>();

    public int PowerCycles { get; init; } = 1;

    public double? PwmHertz { get; init; }

    public double? DutyPercent { get; init; }

    /// <summary>The brightness from the second picture on.</summary>
    public double? DimToPercent { get; init; }

    public Dimming? Dimming { get; init; }

    /// <summary>Even if it does not use Intel's interface, as i915 does.</summary>
    public bool WritesIntelOui { get; init; }

    public bool? AuxBacklight { get; init; }

    public bool Bist { get; init; }

    public bool Cabc { get; init; }

    public int AuxTries { get; init; } = 32;

    public uint AuxTimeoutMicroseconds { get; init; } = 400;

    public int TriesAtOneLevel { get; init; } = 5;

    public int EqualisationRounds { get; init; } = 5;

    public BoardTime? StatusWait { get; init; }

    public Fallback Fallback { get; init; }

    public bool FastTraining { get; init; }

    /// <summary>The level that training starts from.</summary>
    public int Swing { get; init; }

    public int PreEmphasis { get; init; }

    public bool FollowRequests { get; init; } = true;

    public bool AnswerIrq { get; init; } = true;

    public bool ExtendedCapabilities { get; init; } = true;

    public bool RateTable { get; init; } = true;

    public bool Tps4 { get; init; } = true;

    public bool? EnhancedFraming { get; init; }

    public bool? TransmitAssr { get; init; }

    public bool? AnnounceAssr { get; init; }

    /// <summary>A rate at which the transmitter runs whatever the sink is told, as with a misprogrammed PLL.</summary>
    public LinkRate? TransmitRate { get; init; }

    public int? PixelClockKhz { get; init; }

    public int? HTotal { get; init; }

    public int? VTotal { get; init; }

    /// <summary>In pictures.</summary>
    public int? SleepAfter { get; init; }

    public BoardTime Sleep { get; init; } = BoardTime.FromMilliseconds(100);

    /// <summary>In pictures.</summary>
    public int SwitchAfter { get; init; } = 1;

    public double? SwitchToHertz { get; init; }

    public PsrSettings Psr { get; init; } = new();

    public bool Vrr { get; init; }

    /// <summary>Null compresses only on a link that would not carry the mode otherwise.</summary>
    public bool? Dsc { get; init; }

    public bool Hdr { get; init; }

    /// <summary>The reference source keeps within these, and any other source is taken to.</summary>
    public SourceLimits Limits { get; init; } = SourceLimits.None;

    public SourceBugs Bugs { get; init; }

    public bool Has(SourceBugs bug) => (Bugs & bug) != 0;
}
