using LinkSim.Protocol.Text;

namespace LinkSim.Protocol.Dpcd;

/// <summary>What a sink says of its self refresh.</summary>
internal sealed record SelfRefreshOffer
{
    public const int Psr1 = 1;
    public const int Psr2WithY = 3;
    public const int MaxSetupMicroseconds = 330;
    public const int SetupStepMicroseconds = 55;
    public const int MaxResyncFrames = 15;

    // What drivers take where a sink states none.
    private const int UsualGranularity = 4;

    private const int SetupMask = 0x0E;
    private const int NeedsYBit = 0x10;
    private const int GranularityBit = 0x20;

    /// <summary>As in 070h: 1 for PSR1, 2 for PSR2, 3 for PSR2 with the Y coordinate.</summary>
    public int Version { get; init; } = Psr1;

    /// <summary>By which an entry's packet must lead the first active line.</summary>
    public int SetupMicroseconds { get; init; } = 2 * SetupStepMicroseconds;

    /// <summary>A selective update must name its line.</summary>
    public bool NeedsY { get; init; }

    /// <summary>It can be woken over AUX.</summary>
    public bool HasAlpm { get; init; }

    /// <summary>It states a granularity of its own.</summary>
    public bool Granularity { get; init; }

    public int ColumnGranularity { get; init; } = UsualGranularity;

    public int LineGranularity { get; init; } = UsualGranularity;

    /// <summary>The most frames that an exit takes.</summary>
    public int ResyncFrames { get; init; } = 2;

    /// <summary>
    /// Intel's 3F0h, for a short Hblank: 0 to use PSR1, 1 if an update's packet may come a line early, 2 if it needs
    /// no gap.
    /// </summary>
    public int EarlyUpdate { get; init; }

    public bool TakesEarlyUpdatePacket => EarlyUpdate == 1;

    /// <summary>It has all that drivers ask for before they use selective updates.</summary>
    public bool HasPsr2 => Version >= Psr2WithY && NeedsY && HasAlpm;

    /// <summary>Null if none is offered.</summary>
    public static SelfRefreshOffer? Read(Func<int, byte> dpcd)
    {
        if (dpcd(DpcdAddress.PsrSupport) == 0)
        {
            return null;
        }

        int capabilities = dpcd(PsrAddress.Capabilities);
        int steps = (capabilities & SetupMask) >> 1;
        bool isStated = (capabilities & GranularityBit) != 0;
        int columns = isStated ? dpcd(PsrAddress.ColumnGranularity) | (dpcd(PsrAddress.ColumnGranularity + 1) << 8) : 0;
        return new SelfRefreshOffer
        {
            Version = dpcd(DpcdAddress.PsrSupport),

            // Seven steps are invalid, and are taken as the longest time.
            SetupMicroseconds = MaxSetupMicroseconds - (SetupStepMicroseconds * (steps % 7)),
            NeedsY = (capabilities & NeedsYBit) != 0,
            HasAlpm = (dpcd(PsrAddress.AlpmCapabilities) & 1) != 0,
            Granularity = isStated,
            ColumnGranularity = columns == 0 ? UsualGranularity : columns,
            LineGranularity = isStated ? Math.Max(1, (int)dpcd(PsrAddress.LineGranularity)) : UsualGranularity,
            ResyncFrames = dpcd(PsrAddress.Resync) & MaxResyncFrames,
            EarlyUpdate = dpcd(IntelAddress.EarlyUpdate) & 3,
        };
    }

    public void WriteTo(IDictionary<int, byte> dpcd)
    {
        int steps = (MaxSetupMicroseconds - SetupMicroseconds) / SetupStepMicroseconds;
        dpcd.Put(DpcdAddress.PsrSupport, Version);
        dpcd.Put(PsrAddress.Capabilities, steps << 1, SetupMask);
        dpcd.PutBits(PsrAddress.Capabilities, NeedsYBit, NeedsY);
        dpcd.PutBits(PsrAddress.Capabilities, GranularityBit, Granularity);
        dpcd.PutBits(PsrAddress.AlpmCapabilities, 1, HasAlpm);
        dpcd.Put(PsrAddress.Resync, ResyncFrames);
        dpcd.Put(IntelAddress.EarlyUpdate, EarlyUpdate, 3);
        if (Granularity)
        {
            dpcd.Put(PsrAddress.ColumnGranularity, ColumnGranularity);
            dpcd.Put(PsrAddress.ColumnGranularity + 1, ColumnGranularity >> 8);
            dpcd.Put(PsrAddress.LineGranularity, LineGranularity);
        }
    }

    public override string ToString() =>
        (HasPsr2 ? $"PSR2, updates in steps of {Words.Count(LineGranularity, "line")}" : "PSR1")
        + $", setup {SetupMicroseconds} us, exit within {Words.Count(ResyncFrames, "frame")}";
}
