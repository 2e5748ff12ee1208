using LinkSim.Formats.Traces;
using LinkSim.Formats.Trainings;
using LinkSim.Judging.State;
using LinkSim.Protocol.Link;
using LinkSim.Protocol.Wire;

namespace LinkSim.Judging.Rules;

/// <summary>
/// <c>training.order</c>: link settings, TPS1, one of TPS2 to TPS4 once clock recovery is reported, and 102h = 0 before
/// video.
/// </summary>
internal sealed class TrainingOrderRule(RunFacts facts) : Rule(facts)
{
    private const string Name = "training.order";

    private const string NoSettings =
        "TPS1 was announced before the link settings; write the rate to 100h or 115h and the lanes to 101h first.";
    private const string NoTps1 = "Equalisation began without TPS1 before it; start with clock recovery.";
    private const string Unannounced =
        "The source trained without writing 102h; announce each pattern there, unless 003h bit 6 has been read as set.";
    private const string NoRecovery =
        "Equalisation began before clock recovery was reported; read 202h until every lane has CR_DONE.";
    private const string EarlyVideo = "Video began with a training pattern still set; write 0 to 102h first.";

    private LinkPattern announced,
        sent;
    private bool sawRecovery,
        attemptIsFaulted,
        knewPattern;

    public override IEnumerable<Claim> Claims => [new(Name, Evidence.Aux, "training")];

    public override void Add(ITraceEvent e)
    {
        DpcdState dpcd = Facts.Dpcd;
        LinkPattern sends = Facts
            is { Transmitter: { Configuration: not null, Pattern: var pattern }, Link.IsWaking: false }
            ? pattern
            : LinkPattern.Idle;
        if (Facts.Link.TrainingBegan)
        {
            Exercise(Name);
            sawRecovery = attemptIsFaulted = false;
        }

        // The status of lanes 2 and 3 may come in a read of its own.
        if (dpcd.StatusWasRead || Facts.Exchange?.Read(DpcdAddress.Lane23Status) is not null)
        {
            sawRecovery = dpcd.Status.All(dpcd.Lanes ?? Facts.Lanes ?? 1, LockEntry.ClockRecovery);
        }

        bool announcesEqualisation = Equalises(dpcd.Pattern) && !Equalises(announced),
            sendsEqualisation = Equalises(sends) && !Equalises(sent);

        // What a log does not show may have come before its start, or in a gap.
        bool lacksSettings = dpcd.AttemptBegan && !dpcd.HasLinkSettings,
            isInDoubt =
                !Facts.Shows(Evidence.AllAccesses) && (lacksSettings || (announcesEqualisation && !knewPattern));
        if (isInDoubt)
        {
            Withhold(
                Name,
                lacksSettings
                    ? "The log lacks the link settings before a training."
                    : "The log lacks the start of a training."
            );
        }

        knewPattern = dpcd[DpcdAddress.TrainingPattern] is not null;
        bool skipsTps1 =
            (announcesEqualisation && announced != LinkPattern.Tps1) || (sendsEqualisation && sent != LinkPattern.Tps1);
        bool isUnannounced = sendsEqualisation && !dpcd.IsTraining && !dpcd.MayTrainFast;
        bool skipsRecovery = (announcesEqualisation || sendsEqualisation) && dpcd.IsTraining && !sawRecovery;
        bool beginsVideo = (sends == LinkPattern.Video && sent != sends) || Facts.Display.VideoBegan;
        string? fault =
            isInDoubt ? null
            : lacksSettings ? NoSettings
            : skipsTps1 ? NoTps1
            : isUnannounced ? Unannounced
            : skipsRecovery ? NoRecovery
            : beginsVideo && dpcd.IsTraining ? EarlyVideo
            : null;

        // Some PHYs pass through the idle pattern on the way from one training pattern to the next.
        bool isBetweenPatterns =
            dpcd.IsTraining && Facts.Transmitter is { Configuration: not null, Pattern: LinkPattern.Idle };
        (announced, sent) = (dpcd.Pattern, isBetweenPatterns ? sent : sends);
        if (fault is not null && !attemptIsFaulted && IsFirstBreach(Name))
        {
            Report(Error(Name, e.Time, fault));
        }

        attemptIsFaulted |= fault is not null;
    }

    private static bool Equalises(LinkPattern pattern) =>
        pattern is LinkPattern.Tps2 or LinkPattern.Tps3 or LinkPattern.Tps4;
}
