namespace LinkSim.Protocol.AuxChannel;

/// <summary>The top four bits of a request.</summary>
[Flags]
internal enum AuxCommand
{
    I2cWrite = 0,
    I2cRead = 1,
    I2cWriteStatus = 2,

    /// <summary>Added to an I2C command to keep the transaction open.</summary>
    MiddleOfTransaction = 4,
    NativeWrite = 8,
    NativeRead = NativeWrite | I2cRead,
}

/// <summary>The first byte of a reply.</summary>
internal enum AuxReplyCode : byte
{
    Ack = 0x00,
    Nack = 0x10,
    Defer = 0x20,
    I2cNack = 0x40,
    I2cDefer = 0x80,
}

/// <summary>An AUX request.</summary>
/// <param name="Command">What to do.</param>
/// <param name="Address">20 bits, of which I2C uses the low seven.</param>
/// <param name="Length">Bytes to read or write; 0 makes an address-only request.</param>
/// <param name="Data">What follows the header.</param>
internal readonly record struct AuxRequest(
    AuxCommand Command,
    int Address,
    int Length,
    ReadOnlyMemory<byte> Data = default
)
{
    public const int MaxData = 16;
    public const int MaxAddress = 0xFFFFF;
    public const int EdidAddress = 0x50;
    public const int SegmentAddress = 0x30;

    public bool IsNative => (Command & AuxCommand.NativeWrite) != 0;

    public bool IsWrite => ((int)Command & 3) == 0;

    public bool IsRead => ((int)Command & 3) == 1;

    /// <summary>
    /// Whether the command exists, and the length and data agree with it. i915 polls a write's status with the write's
    /// data still attached.
    /// </summary>
    public bool IsWellFormed =>
        Length <= MaxData
        && (Data.IsEmpty ? !IsWrite || Length == 0 : Data.Length == Length && !IsRead)
        && (IsNative ? Command <= AuxCommand.NativeRead && Length > 0 : ((int)Command & 3) != 3);

    public static AuxRequest Write(AuxCommand command, int address, ReadOnlyMemory<byte> data) =>
        new(command, address, data.Length, data);

    /// <summary>Null if there are too few bytes for a header.</summary>
    public static AuxRequest? Parse(ReadOnlyMemory<byte> wire)
    {
        ReadOnlySpan<byte> bytes = wire.Span;
        return bytes.Length < 3
            ? null
            : new(
                (AuxCommand)(bytes[0] >> 4),
                ((bytes[0] & 15) << 16) | (bytes[1] << 8) | bytes[2],
                bytes.Length > 3 ? bytes[3] + 1 : 0,
                wire[Math.Min(4, bytes.Length)..]
            );
    }

    /// <summary>
    /// How long a message is on the wire: 32 zeros, the end of sync, the bytes and the stop, at 1 Mb/s.
    /// </summary>
    public static BoardTime Duration(int bytes) => BoardTime.FromMicroseconds(32 + 4 + (8 * bytes) + 4);

    public byte[] ToBytes()
    {
        byte[] header = [(byte)(((int)Command << 4) | (Address >> 16)), (byte)(Address >> 8), (byte)Address];
        return Length == 0 ? header : [.. header, (byte)(Length - 1), .. Data.Span];
    }
}
