namespace LinkSim.Protocol.Dpcd;

/// <summary>What a source needs from DPCD 000h to 00Eh, or from their extended copy at 2200h.</summary>
internal readonly record struct ReceiverCapabilities(
    int Revision,
    LinkRate MaxRate,
    int MaxLanes,
    bool EnhancedFraming,
    bool Tps3,
    bool Assr,
    int Interval
)
{
    public const int Length = 15;

    /// <summary>It can be trained without AUX.</summary>
    public bool FastTraining { get; init; }

    /// <summary>It has the registers at 700h.</summary>
    public bool HasDisplayControl { get; init; }

    public bool Tps4 { get; init; }

    /// <summary>The copy at 2200h holds the sink's real capabilities.</summary>
    public bool HasExtended { get; init; }

    /// <summary>Before DPCD 1.4 the interval in 00Eh also applies to clock recovery.</summary>
    public BoardTime ClockRecoveryWait =>
        BoardTime.FromMicroseconds(Interval == 0 || Revision >= 0x14 ? 100 : 4000 * Interval);

    public BoardTime EqualisationWait => BoardTime.FromMicroseconds(Interval == 0 ? 400 : 4000 * Interval);

    public static ReceiverCapabilities Parse(ReadOnlySpan<byte> dpcd) =>
        new(
            dpcd[DpcdAddress.Revision],
            new LinkRate(dpcd[DpcdAddress.MaxLinkRate]),
            dpcd[DpcdAddress.MaxLaneCount] & 0x1F,
            (dpcd[DpcdAddress.MaxLaneCount] & 0x80) != 0,
            (dpcd[DpcdAddress.MaxLaneCount] & 0x40) != 0,
            (dpcd[DpcdAddress.EdpConfigurationCap] & 1) != 0,
            Math.Min(dpcd[DpcdAddress.TrainingInterval] & 0x7F, 4)
        )
        {
            Tps4 = (dpcd[DpcdAddress.MaxDownspread] & 0x80) != 0,
            HasExtended = (dpcd[DpcdAddress.TrainingInterval] & 0x80) != 0,
            FastTraining = (dpcd[DpcdAddress.MaxDownspread] & 0x40) != 0,
            HasDisplayControl = (dpcd[DpcdAddress.EdpConfigurationCap] & 0x08) != 0,
        };

    /// <summary>
    /// A capability from a DPCD that is known only in part: its extended copy, unless that is unknown or disowned, or
    /// else the byte itself.
    /// </summary>
    public static byte? Byte(int address, Func<int, byte?> known) =>
        (
            known(DpcdAddress.TrainingInterval) < 0x80 || known(DpcdAddress.ExtendedCapabilities) == 0
                ? null
                : known(DpcdAddress.ExtendedCapabilities + address)
        ) ?? known(address);
}
