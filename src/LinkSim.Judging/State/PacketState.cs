using LinkSim.Formats.Traces;
using LinkSim.Protocol.Packets;
using LinkSim.Protocol.Wire;

namespace LinkSim.Judging.State;

/// <summary>The secondary packets that have reached the sink, by type.</summary>
internal sealed class PacketState
{
    private readonly OrderedDictionary<PacketType, Tally> types = [];

    public long Damaged { get; private set; }

    /// <summary>Null if none has come.</summary>
    public PacketSummary? Summary =>
        types.Count == 0 && Damaged == 0 ? null : new([.. types.Values.Select(each => each.Describe())], Damaged);

    public void Add(in PacketEvent e)
    {
        Damaged += e.IsIntact ? 0 : 1;
        if (e.Faults.HasFlag(PacketFaults.Header))
        {
            return;
        }

        Tally before = types.GetValueOrDefault(e.Packet.Type);
        bool hadIntact = before.Count > before.Damaged;
        types[e.Packet.Type] = new Tally(
            Count: before.Count + 1,
            Damaged: before.Damaged + (e.IsIntact ? 0 : 1),
            Last: e.IsIntact || !hadIntact ? e : before.Last
        );
    }

    private readonly record struct Tally(long Count, long Damaged, PacketEvent Last)
    {
        public PacketCount Describe() =>
            new(PacketText.NameOf(Last.Packet.Type), Count, Damaged, PacketText.Describe(Last.Packet, Last.Faults));
    }
}
