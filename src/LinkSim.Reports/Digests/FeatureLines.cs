using LinkSim.Formats.Traces;
using LinkSim.Judging.State;
using LinkSim.Lab;
using LinkSim.Protocol.Text;

namespace LinkSim.Reports.Digests;

/// <summary>A line for each feature that a run used, as the terminal and the top of a report give them.</summary>
internal static class FeatureLines
{
    private const int MostTypes = 6;

    /// <summary>A line that carries on from the one before has an empty name.</summary>
    public static IEnumerable<(string Name, string Text)> Of(RunResult result)
    {
        if (result.Segments > 1)
        {
            yield return ("Segments", $"{result.Segments} side by side (MSO)");
        }

        if (result.Compression is { } compression)
        {
            yield return ("Compression", $"DSC, {compression}");
        }

        if (result.FrameRates is { } rates)
        {
            yield return ("Adaptive sync", $"frames at {rates}");
        }

        if (result.SelfRefresh is { } selfRefresh)
        {
            yield return ("Self refresh", $"{selfRefresh}");
        }

        if (result.Brightness is { } lit)
        {
            string last = BrightnessWords.Of(new BrightnessEvent(default, lit.Level, lit.Nits, lit.By));
            yield return (
                "Brightness",
                lit.Changes == 0 ? last : $"{last}, after {Words.Count(lit.Changes, "change")}"
            );
        }

        if (result.Packets is { } packets)
        {
            yield return ("Packets", Counts(packets));
            foreach (PacketCount type in packets.Types.Take(MostTypes))
            {
                yield return ("", $"last {type.Last}");
            }
        }
    }

    private static string Counts(PacketSummary packets)
    {
        List<string> all = [.. packets.Types.Take(MostTypes).Select(type => $"{type.Count} {type.Name}")];
        if (packets.Types.Count > MostTypes)
        {
            all.Add($"{packets.Types.Skip(MostTypes).Sum(type => type.Count)} of other types");
        }

        List<string> damaged =
        [
            .. packets
                .Types.Where(type => type.Damaged > 0)
                .Take(MostTypes)
                .Select(type => $"{type.Damaged} {type.Name}"),
        ];
        if (packets.Damaged - packets.Types.Sum(type => type.Damaged) is > 0 and var nameless)
        {
            all.Add($"{nameless} unknown");
            damaged.Add($"{nameless} in the header");
        }

        string harm =
            packets.Damaged == 0 ? "none damaged" : $"{packets.Damaged} damaged ({string.Join(", ", damaged)})";
        return $"{string.Join(", ", all)}; {harm}";
    }
}
