using LinkSim.Formats.Traces;
using LinkSim.Formats.Trainings;
using LinkSim.Protocol;
using LinkSim.Protocol.Packets;

namespace LinkSim.Reports.Digests;

/// <summary>A packet, and the copies of it that came before any other of its type.</summary>
internal sealed class PacketRun(PacketEvent first)
{
    public PacketEvent First => first;

    public BoardTime End { get; set; } = first.Time;

    public long Count { get; set; } = 1;
}

/// <summary>
/// The start and the end of a trace's secondary packets. The damaged ones are kept apart, so that good ones cannot
/// crowd them out.
/// </summary>
internal sealed class PacketLog : ITraceSink
{
    private readonly Dictionary<PacketType, PacketRun> latest = [];

    public HeadAndTail<PacketRun> Intact { get; } = new(40, 10);

    public HeadAndTail<PacketRun> Damaged { get; } = new(15, 5);

    public long Count { get; private set; }

    public long DamagedCount { get; private set; }

    public void Add<T>(in T e)
        where T : struct, ITraceEvent
    {
        if (e is not PacketEvent received)
        {
            return;
        }

        Count++;
        if (!received.IsIntact)
        {
            DamagedCount++;
            Damaged.Add(new PacketRun(received));
        }
        else if (latest.TryGetValue(received.Packet.Type, out var run) && run.First.Packet.SameAs(received.Packet))
        {
            run.Count++;
            run.End = received.Time;
        }
        else
        {
            Intact.Add(latest[received.Packet.Type] = new PacketRun(received));
        }
    }
}
