using LinkSim.Formats.Scenarios;
using LinkSim.Formats.Traces;
using LinkSim.Judging.Rules;
using LinkSim.Judging.State;
using LinkSim.Protocol;
using LinkSim.Protocol.Datasheets;
using LinkSim.Protocol.Dpcd;

namespace LinkSim.Judging.Conditions;

/// <summary>What a source did with the features that a panel may lack, as far as pass conditions ask.</summary>
internal sealed class FeatureConduct(RunFacts facts)
{
    private const double Bright = 0.4;
    private const int LengthsThatVary = 3;

    private static readonly Bounds Quarter = new(0.15, 0.35);

    private readonly HashSet<int> frameLengths = [];
    private BoardTime? errorAt;
    private bool readSegments,
        wasBright,
        switchedOffInTime;

    /// <summary>Those of <see cref="SourceFeatures.Optional"/> that the trace shows the use of.</summary>
    public SourceFeatures Used { get; private set; }

    public bool AskedForSelfRefresh { get; private set; }

    /// <summary>A whole frame of live video has followed an entry.</summary>
    public bool LeftSelfRefresh { get; private set; }

    /// <summary>The sink has reported an error while self refresh was on.</summary>
    public bool MetError => errorAt is not null;

    /// <summary>The source switched self refresh off in time after that, and went on showing video.</summary>
    public bool Recovered { get; private set; }

    public bool Dimmed { get; private set; }

    public bool VariedFrames => frameLengths.Count == LengthsThatVary;

    public void Add(ITraceEvent e)
    {
        readSegments |= facts.Exchange?.Read(DpcdAddress.MsoLinks) is not null;
        Used |= InUse();
        FollowSelfRefresh();
        if (e is BrightnessEvent)
        {
            Dimmed |= wasBright && facts.Brightness.Lit is { } lit && Quarter.Contains(lit.Level);
            wasBright = facts.Brightness.Lit is { } now && (wasBright || now.Level >= Bright);
        }
        else if (e is FrameReceivedEvent received && facts.TotalsAreSteady && !VariedFrames)
        {
            frameLengths.Add(received.Frame.TotalLines);
        }
    }

    private static SourceFeatures If(bool isUsed, SourceFeatures feature) => isUsed ? feature : SourceFeatures.None;

    private SourceFeatures InUse()
    {
        SelfRefreshState psr = facts.SelfRefresh;
        BacklightInterfaces? dimmer = facts.Backlight.Request?.Interface;
        bool isNarrow = facts.Attributes?.Attributes.Width < facts.Panel?.Modes[0].Timing.Width;
        return If(psr.IsOn, SourceFeatures.Psr)
            | If(psr.IsOn && psr.Has(PsrConfiguration.Psr2), SourceFeatures.Psr2)
            | If(dimmer == BacklightInterfaces.Vesa, SourceFeatures.VesaBacklight)
            | If(dimmer == BacklightInterfaces.Luminance, SourceFeatures.Luminance)
            | If(dimmer == BacklightInterfaces.Intel, SourceFeatures.IntelBacklight)
            | If(facts.Dpcd.IgnoresMsaTiming, SourceFeatures.Vrr)
            | If(readSegments && isNarrow, SourceFeatures.Mso)
            | If(facts.Dpcd.Decompresses || facts.Stream.FramesCompressed > 0, SourceFeatures.Dsc);
    }

    private void FollowSelfRefresh()
    {
        SelfRefreshState psr = facts.SelfRefresh;
        bool isLive = facts.Stream.Arrived is FrameContent.Whole or FrameContent.Compressed && !psr.IsAsked;
        AskedForSelfRefresh |= psr.JustAsked;
        LeftSelfRefresh |= AskedForSelfRefresh && isLive;
        errorAt ??= psr.IsOn && psr.HasError ? facts.Now : null;
        switchedOffInTime |= !psr.IsOn && facts.Now - errorAt <= PsrRecoveryRule.TimeToSwitchOff;
        // Every source switches it off in the end, once it has darkened the panel.
        Recovered |= switchedOffInTime && isLive && !facts.Display.IsDarkened;
    }
}
