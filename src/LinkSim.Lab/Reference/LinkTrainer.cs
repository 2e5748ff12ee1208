using LinkSim.Formats.Scenarios;
using LinkSim.Lab.Benches;
using LinkSim.Protocol;
using LinkSim.Protocol.Dpcd;
using LinkSim.Protocol.Link;
using LinkSim.Protocol.Text;
using LinkSim.Protocol.Wire;

namespace LinkSim.Lab.Reference;

/// <summary>One attempt at training one link: clock recovery, then equalisation.</summary>
internal sealed class LinkTrainer(SourcePort port, SinkOffer offer, SourceSettings settings, LinkConfiguration link)
{
    private const int ClockRecoveryRounds = 10;
    private const byte ScramblingOff = 0x20;

    private static readonly BoardTime FastPatternTime = BoardTime.FromMicroseconds(500);

    private readonly AuxMaster aux = port.AuxMaster;
    private readonly ReceiverCapabilities sink = offer.Capabilities;
    private DriveLevel[] levels =
    [
        .. Enumerable.Repeat(new DriveLevel(settings.Swing, settings.PreEmphasis), link.Lanes),
    ];

    public IReadOnlyList<DriveLevel> Levels => levels;

    /// <summary>The sink is told to ignore the MSA's timing, as adaptive sync needs.</summary>
    public bool FramesVary { get; init; }

    private Framing Framing =>
        new(settings.EnhancedFraming ?? sink.EnhancedFraming, settings.TransmitAssr ?? sink.Assr);

    private LinkPattern EqualisationPattern =>
        settings.Limits.Pattern switch
        {
            4 when sink.Tps4 && settings.Tps4 && port.Transmitter.HasTps4 => LinkPattern.Tps4,
            >= 3 when sink.Tps3 => LinkPattern.Tps3,
            _ => LinkPattern.Tps2,
        };

    private byte[] LaneSets =>
        [
            .. levels.Select(level =>
                (byte)(level.LaneSet | (level.Swing == settings.Limits.Swing ? DriveLevel.TopSwingFlag : 0))
            ),
        ];

    /// <summary>
    /// Returns null and leaves the idle pattern running, or returns why it failed and leaves the transmitter off.
    /// </summary>
    /// <param name="atLeast">How long a training that succeeds is made to last.</param>
    public string? Train(BoardTime atLeast)
    {
        int entry = offer.Table.IndexOf(link.Rate);
        aux.Write(
            DpcdAddress.LinkBwSet,
            (byte)(entry < 0 ? link.Rate.Code : 0),
            (byte)(link.Lanes | (Framing.Enhanced ? 0x80 : 0))
        );
        if (entry >= 0)
        {
            aux.Write(DpcdAddress.LinkRateSet, (byte)entry);
        }

        aux.Write(DpcdAddress.DownspreadCtrl, (byte)(FramesVary ? FeatureAddress.IgnoreMsaBit : 0), 0x01);
        aux.Write(DpcdAddress.EdpConfigurationSet, (byte)(settings.AnnounceAssr ?? sink.Assr ? 1 : 0));
        if (settings.FastTraining && sink.FastTraining && TrainFast())
        {
            return null;
        }

        BoardTime start = port.Time;
        StartTps1();
        string? failure = RecoverClock() ?? Equalise();
        if (failure is null && port.Time < start + atLeast)
        {
            port.Pass(start + atLeast - port.Time);
        }

        if (failure is null || !settings.Has(SourceBugs.LeavesTrainingOn))
        {
            aux.Write(DpcdAddress.TrainingPattern, 0);
        }

        if (failure is null)
        {
            port.Transmitter.SetPattern(LinkPattern.Idle);
        }
        else
        {
            port.Transmitter.Stop();
        }

        return failure;
    }

    /// <summary>
    /// Sends the patterns at the levels reached so far, without a handshake. Returns whether the sink then has lock.
    /// </summary>
    public bool SendPatterns()
    {
        StartTps1();
        port.Pass(FastPatternTime);
        port.Transmitter.SetPattern(EqualisationPattern);
        port.Pass(FastPatternTime);
        port.Transmitter.SetPattern(LinkPattern.Idle);
        return aux.ReadLinkStatus().IsTrained(link.Lanes);
    }

    private void StartTps1()
    {
        port.Transmitter.SetLevels(levels);
        port.Transmitter.SetPattern(LinkPattern.Tps1);
        port.Transmitter.Start(link with { Rate = settings.TransmitRate ?? link.Rate }, Framing);
    }

    /// <summary>Sends the patterns without a handshake, and only then looks whether that worked.</summary>
    private bool TrainFast()
    {
        aux.Write(DpcdAddress.TrainingLane0Set, LaneSets);
        bool trained = SendPatterns();
        if (!trained)
        {
            port.Transmitter.Stop();
            port.Remark(
                "link.fast-training",
                Severity.Warning,
                $"Fast training did not lock at {link}, so the source trained in full."
            );
        }

        return trained;
    }

    private string? RecoverClock()
    {
        Announce(LinkPattern.Tps1);
        for (int round = 1, unchanged = 1; ; round++)
        {
            port.Pass(settings.StatusWait ?? sink.ClockRecoveryWait);
            LinkStatus status = aux.ReadLinkStatus();
            if (status.All(link.Lanes, LockEntry.ClockRecovery))
            {
                return null;
            }

            string? why =
                levels.All(level => level.Swing + level.PreEmphasis >= DriveLevel.Max) ? "at maximum swing"
                : unchanged == settings.TriesAtOneLevel ? $"after {unchanged} tries at one level"
                : round == Math.Max(ClockRecoveryRounds, settings.TriesAtOneLevel) ? $"after {round} rounds"
                : null;
            if (why is not null)
            {
                return $"no clock recovery on {Lacking(status, LockEntry.ClockRecovery)} {why}";
            }

            unchanged = Follow(status) ? 1 : unchanged + 1;
        }
    }

    private string? Equalise()
    {
        port.Transmitter.SetPattern(EqualisationPattern);
        Announce(EqualisationPattern);
        for (int round = 1; ; round++)
        {
            port.Pass(settings.StatusWait ?? sink.EqualisationWait);
            LinkStatus status = aux.ReadLinkStatus();
            if (status.IsTrained(link.Lanes))
            {
                return null;
            }

            if (!status.All(link.Lanes, LockEntry.ClockRecovery))
            {
                return $"{Lacking(status, LockEntry.ClockRecovery)} lost clock recovery during equalisation";
            }

            if (round == settings.EqualisationRounds)
            {
                string lack = status.All(link.Lanes, LinkStatus.Locked)
                    ? "no alignment between the lanes"
                    : $"no equalisation on {Lacking(status, LinkStatus.Locked)}";
                return $"{lack} after {round} rounds";
            }

            Follow(status);
        }
    }

    private void Announce(LinkPattern pattern) =>
        aux.Write(
            DpcdAddress.TrainingPattern,
            [(byte)((int)pattern | (pattern == LinkPattern.Tps4 ? 0 : ScramblingOff)), .. LaneSets]
        );

    /// <summary>Drives what the sink asks for, and returns whether that was a change.</summary>
    private bool Follow(LinkStatus status)
    {
        DriveLevel[] before = levels;
        levels = settings.FollowRequests
            ? [.. Enumerable.Range(0, link.Lanes).Select(lane => WithinLimits(Wanted(status, lane)))]
            : levels;
        port.Transmitter.SetLevels(levels);
        aux.Write(DpcdAddress.TrainingLane0Set, LaneSets);
        return !levels.SequenceEqual(before);
    }

    private DriveLevel Wanted(LinkStatus status, int lane) =>
        settings.Has(SourceBugs.AddsUpRequests)
            ? status.Highest(link.Lanes)
            : status.Request(settings.Has(SourceBugs.MirrorsLanes) ? lane % 2 : lane).Allowed;

    private DriveLevel WithinLimits(DriveLevel level) =>
        level with
        {
            Swing = Math.Min(level.Swing, settings.Limits.Swing),
        };

    private string Lacking(LinkStatus status, LockEntry bits)
    {
        string[] lanes =
        [
            .. Enumerable
                .Range(0, link.Lanes)
                .Where(lane => (status.Lane(lane) & bits) != bits)
                .Select(lane => $"{lane}"),
        ];
        return $"{(lanes.Length == 1 ? "lane" : "lanes")} {Words.List(lanes, "and")}";
    }
}
