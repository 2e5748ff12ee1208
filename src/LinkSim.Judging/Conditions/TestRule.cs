using LinkSim.Formats.Pictures;
using LinkSim.Formats.Scenarios;
using LinkSim.Formats.Traces;
using LinkSim.Judging.Results;
using LinkSim.Judging.Rules;
using LinkSim.Judging.State;
using LinkSim.Lab;
using LinkSim.Protocol;
using LinkSim.Protocol.Dpcd;
using LinkSim.Protocol.Link;
using LinkSim.Protocol.Text;
using LinkSim.Protocol.Wire;

namespace LinkSim.Judging.Conditions;

/// <summary><c>test.*</c>: the source must meet the scenario's pass condition.</summary>
internal sealed class TestRule(RunFacts facts) : Rule(facts)
{
    private const string Fallback = "test.fallback",
        BeyondLimits = "scenario.limits";
    private const string NeverFellBack = "The source began with a link that works, so it never had to fall back.";

    private static readonly BoardTime Undisturbed = BoardTime.FromMilliseconds(100);
    private static readonly string[] Checked =
    [
        "test.reads",
        "test.edid",
        "test.sets",
        "test.pulse",
        "test.outcome",
        "test.pattern",
        "test.action",
        "test.psr",
        "test.backlight",
        "test.power",
    ];

    // A slip in these would otherwise fail every test, and hide what each is about.
    private static readonly string[] JudgedOnlyWhenStrict = ["power", "backlight"];

    // These fail even a test that the source is not up to.
    private static readonly string[] NeverSkipped = ["board", "kernel", "run.time-limit", "test.command"];

    private readonly FeatureConduct features = new(facts);
    private readonly TestCondition test = facts.Scenario.Test ?? new TestCondition();
    private readonly SourceConduct? followed = facts is { Scenario.Test: not null, Offers.Edid: { } edid }
        ? new(facts, edid)
        : null;

    /// <summary>
    /// How long a source should go on after a training or a pulse, so that it meets every test's events.
    /// </summary>
    public static BoardTime Hold => BoardTime.FromMilliseconds(250);

    public override IEnumerable<Claim> Claims =>
        followed is null
            ? Claim.Each([.. Checked, Fallback, BeyondLimits], Evidence.Aux, null)
            : [new("test.outcome", Evidence.Aux, "end")];

    public override IEnumerable<string> Exercised => Applies ? ["test.outcome"] : [];

    public override IEnumerable<NotJudged> NotJudged => Applies && IsUnprovoked ? [new(Fallback, NeverFellBack)] : [];

    private SourceConduct Conduct => followed ?? throw new InvalidOperationException("There is no pass condition.");

    private SourceFeatures Unused => test.Needs & SourceFeatures.Optional & ~features.Used;

    private string? Obstacle =>
        Facts.Panel is { } panel ? LinkReach.Obstacle(Facts.Scenario, panel, Facts.Limits) : null;

    // What a source has not done when its trace is cut, it may have been about to do.
    private bool Applies => followed is not null && Facts.HasEnded && Obstacle is null && Unused == 0;

    private bool IsUnprovoked => test.FailsFirst && !Conduct.FailedOnce && Conduct.Link is not null;

    public override void Add(ITraceEvent e)
    {
        if (followed is not null)
        {
            followed.Add(e);
            features.Add(e);
        }
    }

    public override IEnumerable<Finding> Judge()
    {
        string?[] lacks = Applies
            ? [Reads(), Edid(), Sets(), Pulse(), Outcome() ?? Link(), Pattern(), Action(), Psr(), Backlight(), Power()]
            : [];
        return lacks
            .Zip(Checked)
            .Where(check => check.First is not null)
            .Select(check => new Finding(
                check.Second,
                Severity.Error,
                null,
                $"{check.First}. {test.Advice}".TrimEnd()
            ));
    }

    public override IEnumerable<Finding> Shortfalls()
    {
        if (Obstacle is { } obstacle)
        {
            yield return Unmet(BeyondLimits, Facts.Now, obstacle);
        }
        else if (Unused != 0)
        {
            string names = Words.List(Unused.Names());
            yield return Unmet(UnreachedFaultRule.Name, Facts.Now, $"The source did not use {names}.");
        }
        else if (Applies && IsUnprovoked)
        {
            yield return Unmet(UnreachedFaultRule.Name, Facts.Now, NeverFellBack);
        }
        else if (Applies && test.EndsSelfRefresh && !features.MetError)
        {
            yield return Unmet(UnreachedFaultRule.Name, Facts.Now, "The source never met the error in self refresh.");
        }
        else if (Applies && test.Pattern is not null && Facts.Stream.FramesCompressed > 0)
        {
            yield return Unmet(UnreachedFaultRule.Name, Facts.Now, "The pattern was compressed, and so is not judged.");
        }
    }

    /// <summary>A finding with the severity that it has under the pass condition, if there is one.</summary>
    public Finding Weigh(Finding finding)
    {
        if (followed is null || finding.LeavesIncomplete)
        {
            return finding;
        }

        // A source that lacks the feature may go wrong in any way on a panel that needs it.
        if (Unused != 0)
        {
            return finding.IsAmong(NeverSkipped) ? finding : finding.With(Severity.Warning);
        }

        if (finding.IsAmong(test.Strict))
        {
            return finding.With(Severity.Error);
        }

        bool mayFail = test.Outcome is TestOutcome.GivesUp or TestOutcome.Either || Obstacle is not null;
        bool isExcused =
            (finding.Rule == "link.training" && mayFail)
            || (finding.Rule == "link.bandwidth" && Obstacle is not null)
            || finding.IsAmong([.. test.Allow, .. JudgedOnlyWhenStrict]);
        return isExcused ? finding.With(Severity.Warning) : finding;
    }

    private static string Named(int address) =>
        $"{address:X3}h{(DpcdMap.At(address) is { } register ? $" ({register.Name})" : "")}";

    private string? Reads() =>
        test.Reads.Where(address => !Conduct.HasRead(address)).Select(Named).ToList() is [_, ..] unread
            ? $"The source never read {Words.List(unread)}"
            : null;

    private string? Sets() =>
        test
            .Sets.Where(each => (Conduct.BitsSet(each.Key) & each.Value) != each.Value)
            .Select(each => $"The source never set the bits {each.Value:X2}h of {Named(each.Key)}")
            .FirstOrDefault();

    private string? Edid() =>
        test.ReadsEdid && Conduct.Edid.FirstMissing is { } missing
            ? $"Byte {missing} of the EDID's {Conduct.Edid.Edid.Length} never reached the source unharmed"
        : test.ReportsEdidChecksum
        && Conduct.Edid.Edid is [.., var checksum]
        && Conduct.LastWritten(DpcdAddress.TestEdidChecksum) != checksum
            ? $"The source did not write the EDID's checksum, {checksum:X2}h, to {Named(DpcdAddress.TestEdidChecksum)}"
        : null;

    private string? Pulse()
    {
        string early =
            $"The source stopped before the test was over: it must go on until HPD has been quiet for {Hold}";
        return test.AfterPulse == AfterPulse.Anything || Conduct.Link is null && Conduct.Pulse is null ? null
            : Conduct.Pulse is not { } pulse ? early
            : test.AfterPulse == AfterPulse.Retrain
                ? (Conduct.TrainedAfterPulse ? null : "The source did not train again after the pulse on HPD")
            : (Conduct.DownAfterPulse ?? Facts.Now) - pulse >= Undisturbed && !Conduct.TrainedAfterPulse ? null
            : Conduct.TrainedAfterPulse ? "The source trained again after the pulse on HPD, although the link was sound"
            : early;
    }

    private string? Outcome() =>
        test.Outcome switch
        {
            TestOutcome.NoTraining => Conduct.Trains ? "The source began a training" : null,
            _ when !Conduct.Trains => "The source never began a training",
            TestOutcome.GivesUp or TestOutcome.Either when Conduct.LeftTrainingOn =>
                "The source left a training pattern set in 102h",
            TestOutcome.GivesUp or TestOutcome.Either => null,
            _ when Conduct.Link is null => "The source's last training did not bring the link up",
            TestOutcome.Video when !Conduct.ShowedVideo => "No whole frame arrived after the last training",
            _ => null,
        };

    private string? Link() =>
        Conduct.Link is not var (lanes, rate) ? null
        : test.Lanes is { } wanted && lanes != wanted
            ? $"The link ended with {Words.Count(lanes ?? 0, "lane")}, not {wanted}"
        : test.Rate is { } fixedRate && rate != fixedRate ? $"The link ended at {rate}, not {fixedRate}"
        : null;

    private string? Pattern()
    {
        if (test.Pattern is not { } last || Facts is not { Mode: { } mode, Stream.FramesCompressed: 0 })
        {
            return null;
        }

        var canvas = new Canvas(mode.Width, mode.Height, new PixelFormat(mode.Bpc));
        if (last.Crc(canvas) is var crc && crc != Facts.LastCrc)
        {
            return $"The last frame had the CRC {Facts.LastCrc}, but the pattern {last} has {crc}";
        }

        // A source that shows the last pattern anyway is told by those asked for before it.
        string? unseen = Facts
            .Scenario.Sink.Events.Select(each => each.Pattern)
            .OfType<string>()
            .FirstOrDefault(name => !Conduct.HasShown(Picture.Pattern(name).Crc(canvas)));
        return unseen is null ? null : $"The sink asked for the pattern {unseen}, which never came";
    }

    private string? Action() =>
        test.Action switch
        {
            TestAction.PowerCycle when !Conduct.TrainedAfterPowerCycle =>
                "The source did not power the panel off and on, and train it again",
            TestAction.Sleep when !Conduct.TrainedAfterSleep =>
                "The source did not put the panel to sleep, and train it again",
            TestAction.SwitchRefresh when !Conduct.ChangedRefresh => "The refresh rate never changed",
            TestAction.SelfRefresh when !features.AskedForSelfRefresh => "The source never entered self refresh",
            TestAction.SelfRefresh when !features.LeftSelfRefresh => "No live video followed self refresh",
            TestAction.Dim when !features.Dimmed =>
                "The brightness never fell from 40 % or more to between 15 and 35 % while the panel was lit",
            TestAction.VaryRefresh when !features.VariedFrames => "The frames did not have three different lengths",
            _ => null,
        };

    private string? Psr() =>
        test.EndsSelfRefresh && features.MetError && !features.Recovered
            ? "The source did not switch self refresh off within "
                + $"{PsrRecoveryRule.TimeToSwitchOff} of the sink's error, and go on with video"
            : null;

    private string? Backlight() => test.LightsBacklight && !Conduct.Lit ? "The backlight never came on" : null;

    private string? Power() =>
        test.PowersDown && Facts.Pins.IsHigh(Pins.Vccs10) ? "The source left the panel powered" : null;
}
