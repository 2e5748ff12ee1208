using LinkSim.Protocol.Dpcd;
using LinkSim.Protocol.Edid;

namespace LinkSim.Formats.Panels;

/// <summary>What a real panel offers and LinkSim's sink does not do.</summary>
internal static class UnmodelledFeatures
{
    private const int PanelReplaySupport = 0x0B0;

    /// <summary>Each as a phrase, such as "self refresh (PSR, 070h = 01)".</summary>
    public static List<string> Of(Panel panel)
    {
        List<string> features = InDpcd(panel.DpcdOverrides);
        if (RefreshRange.Of(panel.Edid.Span) is { } range)
        {
            features.Add($"a variable refresh rate ({range.MinHz} to {range.MaxHz} Hz)");
        }

        if (Segmentation.Of(panel.Edid.Span) is { } segments)
        {
            features.Add($"{segments.Count} segments (MSO)");
        }

        return features;
    }

    /// <summary>Takes out of a DPCD what would lead a driver to use something that the sink does not do.</summary>
    public static void Withhold(IDictionary<int, byte> dpcd)
    {
        const int NoTrainingOnExit = 0x01;
        dpcd.Put(DpcdAddress.PsrSupport, Math.Min((int)dpcd.At(DpcdAddress.PsrSupport), SelfRefreshOffer.Psr2WithY));
        dpcd.PutBits(PsrAddress.Capabilities, NoTrainingOnExit, false);
        dpcd.Put(FeatureAddress.Replay, 0);
        dpcd.Put(FeatureAddress.Fec, 0);
        dpcd.PutBits(FeatureAddress.Features, FeatureAddress.SplitPacketsBit, false);
    }

    public static List<string> InDpcd(IReadOnlyDictionary<int, byte> dpcd)
    {
        var features = new List<string>();
        if (Compression(dpcd) is { } compression)
        {
            features.Add(compression);
        }

        if (dpcd.GetValueOrDefault(DpcdAddress.PsrSupport) is > 0 and var version)
        {
            features.Add($"self refresh (PSR, 070h = {version:X2})");
        }

        if (dpcd.TryGetValue(PanelReplaySupport, out byte replay) && (replay & 1) != 0)
        {
            features.Add($"Panel Replay (0B0h = {replay:X2})");
        }

        return features;
    }

    /// <summary>Null unless the sink offers DSC.</summary>
    public static string? Compression(IReadOnlyDictionary<int, byte> dpcd) =>
        dpcd.TryGetValue(DpcdAddress.DscSupport, out byte support) && (support & 1) != 0
            ? $"compression (DSC, 060h = {support:X2})"
            : null;

    /// <summary>
    /// What speaks for a panel being driven with DSC, ending in "LinkSim has none"; null if nothing does.
    /// </summary>
    public static string? CompressionEvidence(IReadOnlyDictionary<int, byte> dpcd, bool wasEnabled) =>
        (Compression(dpcd), wasEnabled) switch
        {
            (null, false) => null,
            (null, true) => "the imported log or dump enables compression (DSC, 160h = 01), and LinkSim has none",
            (var offer, false) => $"the sink offers {offer}, and LinkSim has none",
            (var offer, true) =>
                $"the sink offers {offer}, the imported log or dump enables it (160h = 01), and LinkSim has none",
        };
}
