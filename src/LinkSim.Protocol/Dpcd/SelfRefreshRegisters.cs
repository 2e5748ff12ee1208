using LinkSim.Protocol.Wire;

namespace LinkSim.Protocol.Dpcd;

/// <summary>The addresses of self refresh and of ALPM, which PSR2 needs.</summary>
internal static class PsrAddress
{
    public const int AlpmCapabilities = 0x02E;
    public const int Capabilities = 0x071;
    public const int ColumnGranularity = 0x072;
    public const int LineGranularity = 0x074;
    public const int AlpmConfiguration = 0x116;
    public const int Configuration = 0x170;
    public const int Errors = 0x2006;
    public const int State = 0x2008;
    public const int Resync = 0x2009;
    public const int LastPacket = 0x200A;
    public const int AlpmStatus = 0x200B;
}

/// <summary>DPCD 170h.</summary>
[Flags]
internal enum PsrConfiguration : byte
{
    None = 0,
    On = 0x01,
    LinkStaysUp = 0x02,
    ChecksCrc = 0x04,
    CapturesSecondFrame = 0x08,
    EarlyUpdatePacket = 0x10,
    IrqOnCrcError = 0x20,
    Psr2 = 0x40,
}

/// <summary>DPCD 116h.</summary>
[Flags]
internal enum AlpmConfiguration : byte
{
    None = 0,
    On = 0x01,
    IrqOnLockError = 0x02,
}

/// <summary>DPCD 2008h.</summary>
internal enum PsrState
{
    Inactive = 0,
    Entering = 1,
    Active = 2,
    Updating = 3,
    Leaving = 4,
    Failed = 7,
}

/// <summary>DPCD 2006h, and above it bit 0 of 200Bh.</summary>
[Flags]
internal enum PsrErrors
{
    None = 0,
    Crc = 1,
    Storage = 2,
    Packet = 4,
    Wake = 8,
}

/// <summary>Self refresh in a board's <see cref="SinkStatus"/>.</summary>
internal static class PsrStatus
{
    private const int StateShift = 24;
    private const int ErrorShift = 27;

    public static PsrState State(this SinkStatus status) => (PsrState)(((int)status >> StateShift) & 7);

    public static PsrErrors Errors(this SinkStatus status) => (PsrErrors)(((int)status >> ErrorShift) & 15);

    public static SinkStatus With(this SinkStatus status, PsrState state, PsrErrors errors) =>
        status | (SinkStatus)(((int)state << StateShift) | ((int)errors << ErrorShift));
}
