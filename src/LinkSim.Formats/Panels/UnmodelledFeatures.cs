using LinkSim.Protocol.Dpcd;

namespace LinkSim.Formats.Panels;

/// <summary>What a real panel offers and LinkSim's sink does not do.</summary>
internal static class UnmodelledFeatures
{
    private const int NoTrainingOnExit = 0x01;

    /// <summary>Each as a phrase, such as "Panel Replay (0B0h = 01)".</summary>
    public static List<string> InDpcd(IReadOnlyDictionary<int, byte> dpcd)
    {
        var features = new List<string>();
        if (dpcd.GetValueOrDefault(DpcdAddress.PsrSupport) is > SelfRefreshOffer.Psr2WithY and var version)
        {
            features.Add($"PSR2's early transport (070h = {version:X2})");
        }

        if (dpcd.TryGetValue(FeatureAddress.Fec, out byte fec) && (fec & 1) != 0)
        {
            features.Add($"forward error correction (FEC, 090h = {fec:X2})");
        }

        if (dpcd.TryGetValue(FeatureAddress.Replay, out byte replay) && (replay & 1) != 0)
        {
            features.Add($"Panel Replay (0B0h = {replay:X2})");
        }

        return features;
    }

    /// <summary>Takes out of a DPCD what would lead a driver to use something that the sink does not do.</summary>
    public static void Withhold(IDictionary<int, byte> dpcd)
    {
        dpcd.Put(DpcdAddress.PsrSupport, Math.Min((int)dpcd.At(DpcdAddress.PsrSupport), SelfRefreshOffer.Psr2WithY));
        dpcd.PutBits(PsrAddress.Capabilities, NoTrainingOnExit, false);
        dpcd.Put(FeatureAddress.Replay, 0);
        dpcd.Put(FeatureAddress.Fec, 0);
        dpcd.PutBits(FeatureAddress.Features, FeatureAddress.SplitPacketsBit, false);
    }
}
