using LinkSim.Protocol.Dpcd;
using LinkSim.Protocol.Wire;

namespace LinkSim.Formats.Panels;

/// <summary>Datasheets give no DPCD, so it is derived from a panel's lanes, rate, eDP revision and pins.</summary>
internal static class DerivedDpcd
{
    /// <summary>The bytes at power-on, by address. All others are zero.</summary>
    public static SortedDictionary<int, byte> Of(Panel panel) =>
        Of(panel, PanelLink.Of(panel), OfferSettings.None, new Dictionary<int, byte>());

    /// <summary>The same, where a scenario has changed the panel's link, its offers or its bytes.</summary>
    public static SortedDictionary<int, byte> Of(
        Panel panel,
        PanelLink link,
        OfferSettings offers,
        IReadOnlyDictionary<int, byte> overrides
    )
    {
        bool IsGiven(int address) => overrides.ContainsKey(address) || panel.DpcdOverrides.ContainsKey(address);
        bool hbr2 = link.MaxRate.Mbps >= LinkRate.Hbr2.Mbps,
            hbr3 = link.MaxRate.Mbps > LinkRate.Hbr2.Mbps;
        LinkRate standard = LinkRate.Standard.Last(rate => rate.Mbps <= link.MaxRate.Mbps);
        var dpcd = new SortedDictionary<int, byte>
        {
            [DpcdAddress.Revision] = (byte)(
                hbr3 ? 0x14
                : hbr2 ? 0x12
                : 0x11
            ),
            [DpcdAddress.MaxLinkRate] = (byte)standard.Code,

            // Enhanced framing, and TPS3 where HBR2 calls for it.
            [DpcdAddress.MaxLaneCount] = (byte)(0x80 | (hbr2 ? 0x40 : 0) | link.Lanes),

            // Down-spread, training without AUX, and TPS4 above HBR2; 8b/10b; a local EDID; ASSR and the registers at
            // 700h.
            [DpcdAddress.MaxDownspread] = (byte)(hbr3 ? 0xC1 : 0x41),
            [0x006] = 0x01,
            [0x008] = 0x02,
            [DpcdAddress.EdpConfigurationCap] = 0x09,

            // Until a source says otherwise, the receiver expects its widest and fastest link.
            [DpcdAddress.LinkBwSet] = (byte)standard.Code,
            [DpcdAddress.LaneCountSet] = (byte)link.Lanes,
            [DpcdAddress.SinkCount] = 0x01,

            // The frame CRC is offered.
            [DpcdAddress.TestSinkMisc] = 0x20,
            [DpcdAddress.SetPower] = 0x01,
            [DpcdAddress.EdpRevision] = (byte)
                Math.Max(panel.EdpRevision, link.RateTable.Count > 0 ? RateTable.FirstEdpRevision : 0),

            // The backlight is enabled and dimmed by its pins, and SET_POWER is obeyed.
            [DpcdAddress.EdpGeneralCap] = (byte)(0x83 | ((panel.ExtraPins & Pins.BistEn) != 0 ? 0x08 : 0)),
            [DpcdAddress.BacklightCap] = 0x01,
        };
        if (link.RateTable.Count > 0)
        {
            Put(dpcd, DpcdAddress.SupportedRates, RateTable.Bytes(link.RateTable));
        }

        if (hbr3)
        {
            dpcd[DpcdAddress.TrainingInterval] = 0x80;
        }

        dpcd.PutBits(FeatureAddress.PortCount, FeatureAddress.CanIgnoreMsaBit, panel.RefreshRange is not null);
        if (panel.Segments.IsSplit)
        {
            dpcd[DpcdAddress.MsoLinks] = (byte)panel.Segments.Count;
            OfferSettings.RaiseRevision(dpcd, "1.4");
        }

        // A key goes over the panel's bytes, of which it changes only some bits. A scenario's bytes have the last word.
        Put(dpcd, panel.DpcdOverrides);
        panel.Offers.ApplyTo(dpcd);
        offers.ApplyTo(dpcd);
        Put(dpcd, overrides);
        UnmodelledFeatures.Withhold(dpcd);

        // With a rate table 100h starts at zero, for some sources write only 115h.
        if (TableOf(dpcd) is { Count: > 0 } table && !IsGiven(DpcdAddress.LinkBwSet))
        {
            dpcd[DpcdAddress.LinkBwSet] = 0;
            dpcd.TryAdd(DpcdAddress.LinkRateSet, (byte)(table.Count - 1));
        }

        if (hbr3 || dpcd.GetValueOrDefault(DpcdAddress.TrainingInterval) >= 0x80)
        {
            Extend(dpcd, keepsRate: IsGiven(DpcdAddress.MaxLinkRate));
        }

        return dpcd;
    }

    public static List<LinkRate?> TableOf(IReadOnlyDictionary<int, byte> dpcd) =>
        RateTable.Parse([
            .. Enumerable
                .Range(DpcdAddress.SupportedRates, RateTable.Length)
                .Select(address => dpcd.GetValueOrDefault(address)),
        ]);

    /// <summary>
    /// Fills 2200h on from 000h on. Like real sinks, it then shows 8.1 Gb/s only there, for the sake of sources that do
    /// not know that rate.
    /// </summary>
    private static void Extend(SortedDictionary<int, byte> dpcd, bool keepsRate)
    {
        for (int address = 0; address < ReceiverCapabilities.Length; address++)
        {
            dpcd.TryAdd(DpcdAddress.ExtendedCapabilities + address, dpcd.GetValueOrDefault(address));
        }

        if (!keepsRate && dpcd[DpcdAddress.TrainingInterval] >= 0x80)
        {
            dpcd[DpcdAddress.MaxLinkRate] = Math.Min(dpcd[DpcdAddress.MaxLinkRate], (byte)LinkRate.Hbr2.Code);
        }
    }

    private static void Put(SortedDictionary<int, byte> dpcd, IReadOnlyDictionary<int, byte> bytes)
    {
        foreach (var (address, value) in bytes)
        {
            dpcd[address] = value;
        }
    }

    private static void Put(SortedDictionary<int, byte> dpcd, int address, byte[] bytes)
    {
        foreach (byte value in bytes)
        {
            dpcd[address++] = value;
        }
    }
}
