using LinkSim.Formats.Scenarios;
using LinkSim.Protocol.Dpcd;
using LinkSim.Protocol.Text;
using LinkSim.Vm.Gpu;

namespace LinkSim.Vm.Running;

/// <summary>What a panel offers beyond plain video, and what became of it.</summary>
internal static class OfferedFeatures
{
    private static readonly (SourceFeatures Feature, string Name)[] Names =
    [
        (SourceFeatures.Psr, "self refresh"),
        (SourceFeatures.Psr2, "selective updates (PSR2)"),
        (Platform.AuxBacklights, "dimming over AUX"),
        (SourceFeatures.Vrr, "adaptive sync"),
        (SourceFeatures.Mso, "segments"),
        (SourceFeatures.Dsc, "compression"),
    ];

    public static SourceFeatures Of(ServedSink sink)
    {
        (SourceFeatures Feature, bool IsOffered)[] offers =
        [
            (SourceFeatures.Psr, sink.SelfRefresh is not null),
            (SourceFeatures.Psr2, sink.SelfRefresh is { HasPsr2: true }),
            (SourceFeatures.VesaBacklight, sink.Backlight.Has(BacklightInterfaces.Vesa)),
            (SourceFeatures.Luminance, sink.Backlight.Has(BacklightInterfaces.Luminance)),
            (SourceFeatures.IntelBacklight, sink.Backlight.Has(BacklightInterfaces.Intel)),
            (SourceFeatures.Vrr, sink is { RefreshRange: not null, IgnoresMsaTiming: true }),
            (SourceFeatures.Mso, sink.Segments.IsSplit),
            (SourceFeatures.Dsc, sink.Compression is not null),
        ];
        return offers
            .Where(offer => offer.IsOffered)
            .Aggregate(SourceFeatures.None, (all, offer) => all | offer.Feature);
    }

    /// <summary>A sentence for what the GPU lacks, and one for what the driver left alone.</summary>
    public static IEnumerable<string> Unused(SourceFeatures offered, SourceFeatures used, Platform gpu)
    {
        if (List(offered & ~gpu.Features, used) is { } lacking)
        {
            yield return $"The panel offers {lacking}, which {gpu.Name} lacks; try --gpu {Platform.TigerLake.Name}.";
        }

        if (List(offered & gpu.Features, used) is { } idle)
        {
            yield return $"The panel offers {idle}, which the driver did not use; the kernel's log may say why.";
        }
    }

    // One interface to the backlight is all that a driver can use.
    private static string? List(SourceFeatures offered, SourceFeatures used)
    {
        string[] names =
        [
            .. Names
                .Where(each => (offered & each.Feature) != 0 && (used & each.Feature) == 0)
                .Select(each => each.Name),
        ];
        return names.Length > 0 ? Words.List(names, "and") : null;
    }
}
