namespace LinkSim.Protocol.Dpcd;

/// <summary>A lane's voltage swing and pre-emphasis levels, 0 to 3 each.</summary>
internal readonly record struct DriveLevel(int Swing, int PreEmphasis)
{
    public const int Max = 3;

    /// <summary>MAX_SWING_REACHED and MAX_PRE_EMPHASIS_REACHED, in 103h.</summary>
    public const int TopSwingFlag = 0x04,
        TopPreEmphasisFlag = 0x20;

    /// <summary>As in 103h, with the flags that say a level can go no higher.</summary>
    public byte LaneSet =>
        (byte)(Swing | (Swing + PreEmphasis >= Max ? TopSwingFlag | TopPreEmphasisFlag : 0) | (PreEmphasis << 3));

    /// <summary>As a nibble of 206h.</summary>
    public int Request => Swing | (PreEmphasis << 2);

    /// <summary>The two levels may add up to 3. Pre-emphasis is kept, and swing gives way.</summary>
    public DriveLevel Allowed => this with { Swing = Math.Min(Swing, Max - PreEmphasis) };

    public static DriveLevel FromLaneSet(int value) => new(value & 3, (value >> 3) & 3);

    public static DriveLevel FromRequest(int nibble) => new(nibble & 3, (nibble >> 2) & 3);

    public override string ToString() => $"swing {Swing}, pre-emphasis {PreEmphasis}";
}
