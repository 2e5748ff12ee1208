using LinkSim.Formats.Traces;
using LinkSim.Judging.State;
using LinkSim.Lab;
using LinkSim.Protocol.Packets;
using LinkSim.Protocol.Text;

namespace LinkSim.Judging.Rules;

/// <summary>
/// <c>packet.damaged</c>: a secondary packet must match its parity. On a link with symbol errors it is only their
/// symptom, and so a warning.
/// </summary>
internal sealed class PacketRule(RunFacts facts) : FeatureRule(facts)
{
    private const string Name = "packet.damaged";

    private PacketEvent? firstDamaged;
    private long packets;

    public override IEnumerable<Claim> Claims => [Claim(Name, Evidence.MainLink, "packet")];

    public override IEnumerable<string> Exercised => Applies ? [Name] : [];

    protected override bool Applies => packets > 0;

    public override void Add(ITraceEvent e)
    {
        if (e is PacketEvent packet)
        {
            packets++;
            firstDamaged ??= packet.IsIntact ? null : packet;
        }
    }

    public override IEnumerable<Finding> Judge()
    {
        if (firstDamaged is not var (time, packet, faults))
        {
            yield break;
        }

        string count = Words.Count(Facts.Packets.Damaged, "packet");
        string story =
            $"{count} of {packets} did not match the parity; the first was {PacketText.Describe(packet, faults)}";
        yield return Facts.Counters?.Counters.SymbolErrors > 0
            ? Warning(Name, time, $"{story}. The link had symbol errors.", count, "0")
            : Error(
                Name,
                time,
                $"{story}. Check the parity bytes, and how nibbles are shared among lanes.",
                count,
                "0"
            );
    }
}
