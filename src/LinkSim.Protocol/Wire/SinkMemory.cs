namespace LinkSim.Protocol.Wire;

/// <summary>When a fault applies. Bits 2:0 are the number of a latch.</summary>
[Flags]
internal enum LatchCondition : byte
{
    /// <summary>Whatever the latches hold.</summary>
    Always = 0,

    /// <summary>Only while that latch is set.</summary>
    IfSet = 0x08,

    /// <summary>Only while it is clear.</summary>
    IfClear = 0x10,
}

/// <summary>What a sink gets wrong in self refresh.</summary>
[Flags]
internal enum SelfRefreshFaults : byte
{
    /// <summary>Nothing.</summary>
    None = 0,

    /// <summary>It ignores VSC packets.</summary>
    Dead = 0x01,

    /// <summary>An entry stays in state 1, and stores nothing.</summary>
    Stuck = 0x02,

    /// <summary>An entry during state 4 stores nothing, so that the old frame is shown.</summary>
    StaleIfEarly = 0x04,

    /// <summary>Under DPCD 170h bit 4, a selective update lands one line too low.</summary>
    MisplacesUpdates = 0x08,

    /// <summary>Under DPCD 116h bit 0, a link that comes back in state 2 sets 200Bh bit 0.</summary>
    WakeError = 0x10,

    /// <summary>A selective update leads to state 7 and a black panel, until self refresh is switched off.</summary>
    FailsAfterUpdate = 0x20,

    /// <summary>The panel is black while DPCD 102h names a pattern.</summary>
    BlackInTraining = 0x40,

    /// <summary>Every check of a frame's CRC fails.</summary>
    CrcError = 0x80,
}

/// <summary>An entry of the latch table: one bit that is set some time after an access, or after power-on.</summary>
/// <param name="Address">In the DPCD.</param>
/// <param name="Kinds">The native accesses that start it.</param>
/// <param name="FromPowerOn">Power-on starts it too.</param>
/// <param name="Mask">The bits of a byte written that must match.</param>
/// <param name="Value">What they must be.</param>
/// <param name="Condition">Without which an access does not count.</param>
/// <param name="DelayMicroseconds">From the start until it is set.</param>
internal readonly record struct Latch(
    int Address,
    AuxFaultKinds Kinds,
    bool FromPowerOn,
    byte Mask,
    byte Value,
    LatchCondition Condition,
    uint DelayMicroseconds
)
{
    public const int Words = 4;
    public const int MaxEntries = 8;
    public const uint MaxDelayMicroseconds = 0xFFFFFF;
    private const uint PowerOnBit = 1 << 24;

    public static Latch From(ReadOnlySpan<uint> words) =>
        new(
            Address: (int)words[0] & 0xFFFFF,
            Kinds: (AuxFaultKinds)((words[0] >> 20) & 3),
            FromPowerOn: (words[0] & PowerOnBit) != 0,
            Mask: (byte)words[1],
            Value: (byte)(words[1] >> 8),
            Condition: (LatchCondition)(words[1] >> 16),
            DelayMicroseconds: words[2] & MaxDelayMicroseconds
        );

    public uint[] ToWords() =>
        [
            (uint)Address | ((uint)Kinds << 20) | (FromPowerOn ? PowerOnBit : 0),
            Mask | ((uint)Value << 8) | ((uint)Condition << 16),
            DelayMicroseconds,
            0,
        ];
}
