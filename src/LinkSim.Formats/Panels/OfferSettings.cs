using LinkSim.Formats.Files;
using LinkSim.Protocol.Dpcd;

namespace LinkSim.Formats.Panels;

/// <summary>
/// The keys that make a sink offer a feature, or stop offering it. They are the same in a panel file and in a
/// scenario's <c>[sink]</c>, and each changes only what it names.
/// </summary>
internal sealed record OfferSettings(
    SelfRefreshKeys SelfRefresh,
    BacklightKeys Backlight,
    RefreshKeys Refresh,
    CompressionKeys Compression
)
{
    public static OfferSettings None { get; } = Read(Setting.Empty);

    public static string[] Keys =>
        [.. SelfRefreshKeys.Names, .. BacklightKeys.Names, .. RefreshKeys.Names, .. CompressionKeys.Names];

    public static OfferSettings Read(Setting table) =>
        new(new SelfRefreshKeys(table), new BacklightKeys(table), new RefreshKeys(table), new CompressionKeys(table));

    /// <summary>Drivers look for a feature only from the eDP revision that brought it, as in DPCD 700h.</summary>
    public static void RaiseRevision(IDictionary<int, byte> dpcd, string revision) =>
        dpcd[DpcdAddress.EdpRevision] = (byte)
            Math.Max(dpcd.At(DpcdAddress.EdpRevision), Array.IndexOf(PanelFile.EdpRevisions, revision));

    public void ApplyTo(IDictionary<int, byte> dpcd)
    {
        SelfRefresh.ApplyTo(dpcd);
        Backlight.ApplyTo(dpcd);
        Refresh.ApplyTo(dpcd);
        Compression.ApplyTo(dpcd);
    }

    /// <param name="edid">It is not changed.</param>
    /// <param name="modesHz">The refresh rates of the panel's modes.</param>
    public byte[] ApplyTo(byte[] edid, IEnumerable<double> modesHz) =>
        Backlight.ApplyTo(Refresh.ApplyTo(edid, modesHz));
}
