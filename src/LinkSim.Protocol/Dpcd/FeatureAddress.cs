namespace LinkSim.Protocol.Dpcd;

/// <summary>The addresses and bits of adaptive sync, of packets, and of what LinkSim only decodes.</summary>
internal static class FeatureAddress
{
    public const int PortCount = 0x007;
    public const int Fec = 0x090;
    public const int Replay = 0x0B0;
    public const int ReplayConfiguration = 0x1B0;
    public const int ReplayErrors = 0x2020;
    public const int ReplayState = 0x2022;
    public const int Features = 0x2210;
    public const int SyncFeatures = 0x2214;

    /// <summary>In <see cref="PortCount"/>: the sink can ignore the MSA's timing.</summary>
    public const byte CanIgnoreMsaBit = 0x40;

    /// <summary>In <see cref="DpcdAddress.DownspreadCtrl"/>: the source tells it to.</summary>
    public const byte IgnoreMsaBit = 0x80;

    /// <summary>In <see cref="Features"/>.</summary>
    public const byte SplitPacketsBit = 0x02;

    /// <summary>In <see cref="Features"/>.</summary>
    public const byte ColorimetryBit = 0x08;

    /// <summary>In <see cref="SyncFeatures"/>: the sink takes Adaptive-Sync packets.</summary>
    public const byte SyncPacketBit = 0x01;
}

/// <summary>VESA's backlight registers, beyond those of <see cref="DpcdAddress"/>.</summary>
internal static class BacklightAddress
{
    public const int GeneralCap2 = 0x703;

    /// <summary>Two bytes, the high one first.</summary>
    public const int Level = 0x722;
    public const int BitCount = 0x724;
    public const int MinBitCount = 0x725;
    public const int MaxBitCount = 0x726;
    public const int Frequency = 0x728;

    /// <summary>Three bytes of thousandths of a nit, the low one first.</summary>
    public const int Luminance = 0x734;
}

/// <summary>The registers that have their meaning once a source has written Intel's OUI.</summary>
internal static class IntelAddress
{
    public const int SourceOui = 0x300;
    public const int OuiLength = 3;
    public const int Capabilities = 0x340;
    public const int CapabilitiesLength = 3;
    public const int Control = 0x344;
    public const int ContentLuminance = 0x346;
    public const int PanelLuminance = 0x34A;
    public const int Nits = 0x354;
    public const int EarlyUpdate = 0x3F0;

    public static ReadOnlySpan<byte> Oui => [0x00, 0xAA, 0x01];

    /// <summary>From the OUI until the other registers are valid.</summary>
    public static BoardTime OuiWait => BoardTime.FromMilliseconds(30);

    public static bool HasOui(Func<int, byte> dpcd) =>
        Oui.SequenceEqual([dpcd(SourceOui), dpcd(SourceOui + 1), dpcd(SourceOui + 2)]);

    public static bool IsCapability(long address) =>
        address is EarlyUpdate or (>= Capabilities and < Capabilities + CapabilitiesLength);
}
