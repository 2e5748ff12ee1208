using LinkSim.Protocol.Packets;
using LinkSim.Protocol.Text;
using LinkSim.Reports.Digests;

namespace LinkSim.Reports.Pages;

/// <summary>The secondary packets in words, with the damaged ones first.</summary>
internal static class PacketSection
{
    private static readonly string[] Headings = ["Time, ms", "Until", "Copies", "Header", "Packet"];

    public static Section? Create(PacketLog log)
    {
        if (log.Count == 0)
        {
            return null;
        }

        Html body = Html.Of($"<p class='hint'>{Words.Count(log.Count, "packet")}, {log.DamagedCount} damaged. ")
            .Add($"A row stands for a packet and its copies; trace.jsonl has the bytes of each.</p>\n")
            .Add($"{Page.CutTable(Headings, log.Damaged, Row, "packets")}")
            .Add($"{Page.CutTable(Headings, log.Intact, Row, "packets")}");
        return new Section("packets", "Packets", body);
    }

    private static FormattableString Row(PacketRun run)
    {
        var (time, packet, faults) = run.First;
        string header = string.Join(' ', packet.Header.ToArray().Select(value => $"{value:x2}"));
        double? until = run.Count > 1 ? run.End.Milliseconds : null;
        return $"""
            <tr class="{(run.First.IsIntact ? "" : "error")}"><td>{time.Milliseconds:0.000}</td><td>{until:0.000}</td>
            <td>{run.Count}</td><td class="code">{header}</td><td>{PacketText.Describe(packet, faults)}</td></tr>
            """;
    }
}
