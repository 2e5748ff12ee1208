namespace LinkSim;

/// <summary>How hard a lane is driven.</summary>
/// <param name="Swing">The voltage swing level, 0 to 3.</param>
/// <param name="PreEmphasis">The pre-emphasis level, 0 to 3. The two may add up to 3.</param>
public readonly record struct DriveLevel(int Swing, int PreEmphasis)
{
    internal const int Max = 3;

    /// <summary>MAX_SWING_REACHED and MAX_PRE_EMPHASIS_REACHED, in 103h.</summary>
    internal const int TopSwingFlag = 0x04,
        TopPreEmphasisFlag = 0x20;

    /// <summary>The byte for DPCD 103h to 106h, with the flags that say a level can go no higher.</summary>
    public byte LaneSet =>
        (byte)(Swing | (Swing + PreEmphasis >= Max ? TopSwingFlag | TopPreEmphasisFlag : 0) | (PreEmphasis << 3));

    /// <summary>As a nibble of 206h.</summary>
    internal int Request => Swing | (PreEmphasis << 2);

    /// <summary>The two levels may add up to 3. Pre-emphasis is kept, and swing gives way.</summary>
    internal DriveLevel Allowed => this with { Swing = Math.Min(Swing, Max - PreEmphasis) };

    /// <summary>Such as "swing 1, pre-emphasis 2".</summary>
    public override string ToString() => $"swing {Swing}, pre-emphasis {PreEmphasis}";

    internal static DriveLevel FromLaneSet(int value) => new(value & 3, (value >> 3) & 3);

    internal static DriveLevel FromRequest(int nibble) => new(nibble & 3, (nibble >> 2) & 3);
}
