using LinkSim.Protocol.Wire;

namespace LinkSim;

/// <summary>What the sink reports of one lane.</summary>
/// <param name="ClockRecovery">CR_DONE.</param>
/// <param name="Equalised">CHANNEL_EQ_DONE.</param>
/// <param name="SymbolLock">SYMBOL_LOCKED.</param>
/// <param name="Request">The level that it asks for.</param>
public readonly record struct LaneStatus(bool ClockRecovery, bool Equalised, bool SymbolLock, DriveLevel Request);

/// <summary>DPCD 202h to 207h.</summary>
public readonly record struct LinkStatus
{
    internal const int Length = 6;

    /// <summary>A lane's status nibble has the same three bits as a lock table entry.</summary>
    internal const LockEntry Locked = LockEntry.ClockRecovery | LockEntry.Equalisation | LockEntry.SymbolLock;

    internal LinkStatus(int laneNibbles, bool aligned, int requests)
    {
        LaneNibbles = laneNibbles;
        Aligned = aligned;
        Requests = requests;
    }

    /// <summary>INTERLANE_ALIGN_DONE.</summary>
    public bool Aligned { get; internal init; }

    internal int LaneNibbles { get; init; }

    internal int Requests { get; init; }

    /// <summary>One lane, 0 to 3.</summary>
    public LaneStatus this[int lane]
    {
        get
        {
            ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)lane, (uint)LinkConfiguration.MaxLanes);
            LockEntry bits = Lane(lane);
            return new LaneStatus(
                ClockRecovery: bits.HasFlag(LockEntry.ClockRecovery),
                Equalised: bits.HasFlag(LockEntry.Equalisation),
                SymbolLock: bits.HasFlag(LockEntry.SymbolLock),
                Request(lane)
            );
        }
    }

    /// <summary>Whether each of the first so many lanes has clock recovery.</summary>
    public bool HasClockRecovery(int lanes) => All(lanes, LockEntry.ClockRecovery);

    /// <summary>Whether the first so many lanes are all equalised, locked and aligned.</summary>
    public bool IsTrained(int lanes) => Aligned && All(lanes, Locked);

    /// <summary>The lanes' status nibbles from lane 3 to lane 0, the alignment, and the requests likewise.</summary>
    public override string ToString() =>
        $"lanes {LaneNibbles:x4}, {(Aligned ? "" : "not ")}aligned, requests {Requests:x4}";

    internal static LinkStatus Parse(ReadOnlySpan<byte> bytes) =>
        new(bytes[0] | (bytes[1] << 8), (bytes[2] & 1) != 0, bytes[4] | (bytes[5] << 8));

    internal static LinkStatus Of(SinkStatus status) =>
        new((int)status & 0xFFFF, (status & SinkStatus.Aligned) != 0, 0);

    internal LockEntry Lane(int lane) => (LockEntry)(LaneNibbles >> (4 * lane)) & Locked;

    internal DriveLevel Request(int lane) => DriveLevel.FromRequest(Requests >> (4 * lane));

    /// <summary>The highest swing and the highest pre-emphasis that any lane asks for.</summary>
    internal DriveLevel Highest(int lanes)
    {
        DriveLevel[] all = [.. Enumerable.Range(0, Math.Max(1, lanes)).Select(Request)];
        return new(all.Max(each => each.Swing), all.Max(each => each.PreEmphasis));
    }

    internal bool All(int lanes, LockEntry bits)
    {
        int wanted = ((int)bits * 0x1111) & ((1 << (4 * lanes)) - 1);
        return (LaneNibbles & wanted) == wanted;
    }
}
