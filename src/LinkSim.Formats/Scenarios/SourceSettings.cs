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

    /// <summary>The reference source keeps within these, and any other source is taken to.</summary>
    public SourceLimits Limits { get; init; } = SourceLimits.None;

    public SourceBugs Bugs { get; init; }

    public bool Has(SourceBugs bug) => (Bugs & bug) != 0;
}
