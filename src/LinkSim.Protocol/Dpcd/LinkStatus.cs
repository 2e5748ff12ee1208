using LinkSim.Protocol.Wire;

namespace LinkSim.Protocol.Dpcd;

/// <summary>DPCD 202h to 207h.</summary>
internal readonly record struct LinkStatus(int LaneNibbles, bool Aligned, int Requests)
{
    public const int Length = 6;

    /// <summary>A lane's status nibble has the same three bits as a lock table entry.</summary>
    public const LockEntry Locked = LockEntry.ClockRecovery | LockEntry.Equalisation | LockEntry.SymbolLock;

    public static LinkStatus Parse(ReadOnlySpan<byte> bytes) =>
        new(bytes[0] | (bytes[1] << 8), (bytes[2] & 1) != 0, bytes[4] | (bytes[5] << 8));

    public static LinkStatus Of(SinkStatus status) => new((int)status & 0xFFFF, (status & SinkStatus.Aligned) != 0, 0);

    public LockEntry Lane(int lane) => (LockEntry)(LaneNibbles >> (4 * lane)) & Locked;

    public DriveLevel Request(int lane) => DriveLevel.FromRequest(Requests >> (4 * lane));

    /// <summary>The highest swing and the highest pre-emphasis that any lane asks for.</summary>
    public DriveLevel Highest(int lanes)
    {
        DriveLevel[] all = [.. Enumerable.Range(0, Math.Max(1, lanes)).Select(Request)];
        return new(all.Max(each => each.Swing), all.Max(each => each.PreEmphasis));
    }

    public bool All(int lanes, LockEntry bits)
    {
        int wanted = ((int)bits * 0x1111) & ((1 << (4 * lanes)) - 1);
        return (LaneNibbles & wanted) == wanted;
    }

    public bool IsTrained(int lanes) => Aligned && All(lanes, Locked);
}
