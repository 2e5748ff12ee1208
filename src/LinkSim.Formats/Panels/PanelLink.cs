namespace LinkSim.Formats.Panels;

/// <summary>The link that a panel's receiver can take.</summary>
/// <param name="Lanes">The lanes that are wired.</param>
/// <param name="MaxRate">Its top rate.</param>
/// <param name="RateTable">The eDP 1.4 rate table, slowest first, or empty if it has none.</param>
internal sealed record PanelLink(int Lanes, LinkRate MaxRate, IReadOnlyList<LinkRate> RateTable)
{
    /// <summary>The rates that it offers, slowest first.</summary>
    public IReadOnlyList<LinkRate> Rates =>
        RateTable.Count > 0 ? RateTable : [.. LinkRate.Standard.Where(rate => rate.Mbps <= MaxRate.Mbps)];

    public static PanelLink Of(Panel panel) => new(panel.Lanes, panel.MaxRate, panel.RateTable);
}
