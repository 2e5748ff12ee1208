using LinkSim.Protocol.AuxChannel;
using LinkSim.Protocol.Link;

namespace LinkSim.Protocol.Wire;

/// <summary>The requests that an AUX fault applies to.</summary>
[Flags]
internal enum AuxFaultKinds : uint
{
    /// <summary>The entry is unused.</summary>
    None = 0,

    /// <summary>Native reads.</summary>
    NativeRead = 1,

    /// <summary>Native writes.</summary>
    NativeWrite = 2,

    /// <summary>I2C reads.</summary>
    I2cRead = 4,

    /// <summary>I2C writes, and polls of their status.</summary>
    I2cWrite = 8,
}

/// <summary>What an AUX fault does, with its value.</summary>
internal enum AuxFaultAction : uint
{
    /// <summary>Nothing.</summary>
    None = 0,

    /// <summary>The request is ignored.</summary>
    Silence = 1,

    /// <summary>
    /// The reply is the value alone, and the request is not carried out; except an I2C write answered with I2C DEFER,
    /// which is.
    /// </summary>
    Reply = 2,

    /// <summary>A read gives at most that many bytes.</summary>
    Shorten = 3,

    /// <summary>The bytes read are XORed with the value.</summary>
    Garble = 4,

    /// <summary>The bytes read are replaced by the value.</summary>
    Fill = 5,

    /// <summary>The request is answered, and all lanes lose their training.</summary>
    Unlock = 6,
}

/// <summary>A step of the sink's script.</summary>
internal enum ScriptAction : uint
{
    /// <summary>The script ends.</summary>
    End = 0,

    /// <summary>HPD follows the sink's state again.</summary>
    ReleaseHpd = 1,

    /// <summary>HPD is held low.</summary>
    HpdLow = 2,

    /// <summary>HPD is held high.</summary>
    HpdHigh = 3,

    /// <summary>All lanes lose their training.</summary>
    Unlock = 4,

    /// <summary>A byte of the DPCD table takes the value, whatever its writable bits.</summary>
    SetDpcd = 5,

    /// <summary>The script waits until the link is trained and DPCD 102h names no pattern.</summary>
    AwaitLink = 6,
}

/// <summary>
/// An entry of the AUX fault table. Of the matching requests it lets <paramref name="Skip"/> by, hits
/// <paramref name="Count"/> (0 for all), and starts again after <paramref name="Period"/> (0 for never).
/// </summary>
internal readonly record struct AuxFault(
    AuxFaultKinds Kinds,
    int First,
    int Last,
    AuxFaultAction Action,
    byte Value,
    ushort Skip,
    ushort Count,
    ushort Period,
    LatchCondition Condition = LatchCondition.Always
)
{
    public const int Words = 4,
        MaxEntries = 16;

    public static AuxFault From(ReadOnlySpan<uint> words) =>
        new(
            (AuxFaultKinds)((words[0] >> 20) & 15),
            (int)words[0] & 0xFFFFF,
            (int)words[1] & 0xFFFFF,
            (AuxFaultAction)((words[0] >> 24) & 7),
            (byte)(words[1] >> 20),
            (ushort)words[2],
            (ushort)(words[2] >> 16),
            (ushort)words[3],
            (LatchCondition)(words[3] >> 16)
        );

    /// <summary>Whether it counts this request. A native one need only overlap its addresses.</summary>
    public bool Matches(in AuxRequest request)
    {
        AuxFaultKinds kind = (request.IsNative, request.IsRead) switch
        {
            (true, true) => AuxFaultKinds.NativeRead,
            (true, false) => AuxFaultKinds.NativeWrite,
            (false, true) => AuxFaultKinds.I2cRead,
            (false, false) => AuxFaultKinds.I2cWrite,
        };
        int from = request.IsNative ? request.Address : request.Address & 0x7F;
        int to = request.IsNative ? from + request.Length - 1 : from;
        return (Kinds & kind) != 0 && from <= Last && to >= First;
    }

    public uint[] ToWords() =>
        [
            (uint)First | ((uint)Kinds << 20) | ((uint)Action << 24),
            (uint)(Last | (Value << 20)),
            Skip | ((uint)Count << 16),
            Period | ((uint)Condition << 16),
        ];
}

/// <summary>An entry of the script table.</summary>
internal readonly record struct ScriptStep(
    uint DelayMicroseconds,
    ScriptAction Action,
    int DpcdIndex = 0,
    byte Value = 0
)
{
    public const int Words = 2,
        MaxEntries = 128;

    public static ScriptStep From(ReadOnlySpan<uint> words) =>
        new(words[0], (ScriptAction)((words[1] >> 28) & 7), (int)(words[1] >> 8) & 0xFFF, (byte)words[1]);

    public uint[] ToWords() => [DelayMicroseconds, ((uint)Action << 28) | (uint)((DpcdIndex << 8) | Value)];
}

/// <summary>
/// The error rate in a lock table entry: a lane's word of 40 bits has one flipped with probability mantissa x 2^(shift
/// - 32).
/// </summary>
internal static class LockErrors
{
    private const int BitsPerWord = 40;
    private const double Scale = 4294967296.0;

    public static uint Encode(double bitErrorRate)
    {
        uint threshold = (uint)Math.Min(uint.MaxValue, Math.Round(bitErrorRate * BitsPerWord * Scale));
        int shift = Math.Max(0, 16 - (int)uint.LeadingZeroCount(threshold));
        return ((threshold >> shift) << 8) | ((uint)shift << 24);
    }

    public static double PerWord(uint entry) => ((uint)(ushort)(entry >> 8) << (int)((entry >> 24) & 31)) / Scale;
}

internal static class LockFailures
{
    /// <summary>The bit of a lock table entry that makes a lane lose clock recovery under this pattern.</summary>
    public static LockEntry On(LinkPattern pattern) =>
        pattern switch
        {
            LinkPattern.Tps2 => LockEntry.FailsOnTps2,
            LinkPattern.Tps3 => LockEntry.FailsOnTps3,
            LinkPattern.Tps4 => LockEntry.FailsOnTps4,
            _ => LockEntry.None,
        };
}
