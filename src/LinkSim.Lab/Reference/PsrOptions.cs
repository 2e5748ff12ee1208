using LinkSim.Formats.Scenarios;
using LinkSim.Protocol;
using LinkSim.Protocol.Dpcd;
using LinkSim.Protocol.Link;

namespace LinkSim.Lab.Reference;

/// <summary>What the source sets in DPCD 170h beside bit 0.</summary>
internal static class PsrOptions
{
    // The entry packet may be the last of four, each on a line of its own after that of the MSA.
    private const int LinesBeforePacket = 5;

    public static PsrConfiguration For(
        SelfRefreshOffer offer,
        VideoTiming timing,
        StreamForm form,
        SourceSettings settings
    )
    {
        PsrConfiguration options = PsrConfiguration.ChecksCrc;

        // The lines of an update would have to be whole slices of a compressed stream.
        bool takesUpdates = offer.HasPsr2 && form.Parameters is null;
        if (settings.Psr.LinkStaysUp)
        {
            options |= PsrConfiguration.LinkStaysUp;
        }
        else if (takesUpdates && settings.Psr.HighestVersion >= 2)
        {
            options |= PsrConfiguration.Psr2 | PsrConfiguration.IrqOnCrcError;
            options |= settings.Has(SourceBugs.EarlyUpdatePacket) ? PsrConfiguration.EarlyUpdatePacket : 0;
        }

        double leadingLines = timing.Vertical.Total - timing.Height - LinesBeforePacket;
        BoardTime lead = timing.FramePeriod * (leadingLines / timing.Vertical.Total);
        if (lead < BoardTime.FromMicroseconds(offer.SetupMicroseconds) && !settings.Has(SourceBugs.IgnoresSetupTime))
        {
            options |= PsrConfiguration.CapturesSecondFrame;
        }

        return options;
    }
}
