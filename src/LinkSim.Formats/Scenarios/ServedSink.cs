using LinkSim.Formats.Panels;
using LinkSim.Protocol.Dpcd;
using LinkSim.Protocol.Edid;
using LinkSim.Protocol.Link;
using LinkSim.Protocol.Wire;

namespace LinkSim.Formats.Scenarios;

/// <summary>A panel as a scenario changes it: the DPCD and the EDID that a source meets, and what they offer.</summary>
internal sealed class ServedSink
{
    // TEST_H_WIDTH, TEST_V_HEIGHT and TEST_MISC0.
    private const int TestPatternShape = 0x22E;

    private readonly SortedDictionary<int, byte> dpcd;

    private ServedSink(Panel panel, SinkSettings sink)
    {
        Link = sink.Link(panel);
        Segments = panel.Segments;
        BacklightFaults = sink.BacklightFaults;
        dpcd = DpcdOf(panel, Link, sink);
        SelfRefresh = SelfRefreshOffer.Read(dpcd.At);
        Compression = CompressionOffer.Read(dpcd.At);
        Backlight = BacklightOffer.Read(dpcd.At);

        Edid = sink.Edid(sink.Offers.ApplyTo(panel.Edid.ToArray(), panel.Modes.Select(mode => mode.RefreshHz)));
        RefreshRange = Protocol.Edid.RefreshRange.Of(Edid);
        Luminance = LuminanceRange.Of(Edid);

        bool isIntel = Backlight.Has(BacklightInterfaces.Intel);
        Latches = isIntel ? [.. sink.Latches, IntelLatch] : sink.Latches;
        AuxFaults = isIntel ? [.. sink.AuxFaults, IntelGate(latch: sink.Latches.Count)] : sink.AuxFaults;
    }

    /// <summary>The bytes at power-on, by address. All others are zero.</summary>
    public IReadOnlyDictionary<int, byte> Dpcd => dpcd;

    public byte[] Edid { get; }

    public PanelLink Link { get; }

    public Segmentation Segments { get; }

    public StreamShape Shape => Segments.Shape;

    public SelfRefreshOffer? SelfRefresh { get; }

    public CompressionOffer? Compression { get; }

    public BacklightOffer Backlight { get; }

    public BacklightFaults BacklightFaults { get; }

    public LuminanceRange? Luminance { get; }

    /// <summary>The EDID's. A source may use it only if the sink <see cref="IgnoresMsaTiming"/>.</summary>
    public RefreshRange? RefreshRange { get; }

    /// <summary>It can, by 007h bit 6 or its extended copy.</summary>
    public bool IgnoresMsaTiming =>
        (ReceiverCapabilities.Byte(FeatureAddress.PortCount, at => this[at]) & FeatureAddress.CanIgnoreMsaBit) > 0;

    public bool TakesSyncPackets => (this[FeatureAddress.SyncFeatures] & FeatureAddress.SyncPacketBit) != 0;

    /// <summary>The scenario's, and then the one that times Intel's interface.</summary>
    public IReadOnlyList<Latch> Latches { get; }

    /// <summary>The scenario's, and then the one that hides Intel's interface.</summary>
    public IReadOnlyList<AuxFault> AuxFaults { get; }

    // A latch sees one byte, and the middle one tells Intel's OUI from those of the other makers of sources.
    private static Latch IntelLatch =>
        new(
            IntelAddress.SourceOui + 1,
            AuxFaultKinds.NativeWrite,
            FromPowerOn: false,
            Mask: 0xFF,
            Value: IntelAddress.Oui[1],
            LatchCondition.Always,
            (uint)IntelAddress.OuiWait.Microseconds
        );

    public byte this[int address] => dpcd.At(address);

    public static ServedSink Of(Panel panel, SinkSettings sink) => new(panel, sink);

    private static AuxFault IntelGate(int latch) =>
        new(
            AuxFaultKinds.NativeRead,
            First: IntelAddress.Capabilities,
            Last: IntelAddress.Capabilities + IntelAddress.CapabilitiesLength - 1,
            AuxFaultAction.Fill,
            Value: 0,
            Skip: 0,
            Count: 0,
            Period: 0,
            LatchCondition.IfClear | (LatchCondition)latch
        );

    private static SortedDictionary<int, byte> DpcdOf(Panel panel, PanelLink link, SinkSettings sink)
    {
        SortedDictionary<int, byte> dpcd = DerivedDpcd.Of(panel, link, sink.Offers, sink.Dpcd);
        if (sink.Events.Any(each => each.Pattern is not null))
        {
            DescribeTestPattern(dpcd, panel);
        }

        if (sink.BacklightFaults.BitCountReadsZero)
        {
            dpcd.Put(BacklightAddress.BitCount, 0);
        }

        // Sources read these to change one bit, so they must not power up with more than the sink offers.
        void Limit(int address, int most)
        {
            if (most != 0 && !sink.Dpcd.ContainsKey(address) && !panel.DpcdOverrides.ContainsKey(address))
            {
                dpcd[address] = (byte)Math.Min(dpcd[address], most);
            }
        }

        Limit(DpcdAddress.LaneCountSet, dpcd[DpcdAddress.MaxLaneCount] & 0x1F);
        Limit(
            DpcdAddress.LinkBwSet,
            Math.Max(dpcd[DpcdAddress.MaxLinkRate], dpcd.At(DpcdAddress.ExtendedCapabilities + DpcdAddress.MaxLinkRate))
        );
        return dpcd;
    }

    /// <summary>A request for a pattern comes with the size and the depth to send it at.</summary>
    private static void DescribeTestPattern(SortedDictionary<int, byte> dpcd, Panel panel)
    {
        VideoTiming timing = panel.Modes[0].Timing;
        int[] bytes =
        [
            timing.Width >> 8,
            timing.Width,
            timing.Height >> 8,
            timing.Height,
            ((panel.SentBpc(timing) / 2) - 3) << 5,
        ];
        for (int i = 0; i < bytes.Length; i++)
        {
            dpcd.TryAdd(TestPatternShape + i, (byte)bytes[i]);
        }
    }
}
