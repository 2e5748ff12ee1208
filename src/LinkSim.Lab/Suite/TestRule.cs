using LinkSim.Lab.Pictures;
using LinkSim.Lab.Results;
using LinkSim.Lab.Rules;
using LinkSim.Protocol;
using LinkSim.Protocol.Dpcd;
using LinkSim.Protocol.Link;
using LinkSim.Protocol.Text;
using LinkSim.Protocol.Wire;

namespace LinkSim.Lab.Suite;

/// <summary><c>test.*</c>: the source must meet the scenario's pass condition.</summary>
internal sealed class TestRule(RunFacts facts, Scenario scenario, TestCondition test) : Rule(facts)
{
    /// <summary>Not judged if the source never met the fault that the test is about.</summary>
    public const string Unprovoked = "test.fallback";

    private static readonly BoardTime Undisturbed = BoardTime.FromMilliseconds(100);

    private readonly SourceConduct conduct = new(facts, scenario.Sink.Edid(facts.Panel?.Edid.ToArray() ?? new byte[128]));

    /// <summary>How long a source should go on after a training or a pulse, so that it meets every test's events.</summary>
    public static BoardTime Hold => BoardTime.FromMilliseconds(250);

    public override IEnumerable<NotJudged> NotJudged =>
        test.FailsFirst && !conduct.FailedOnce && conduct.Link is not null ? [new(Unprovoked, "The source began with a link that works, so it never had to fall back.")] : [];

    public override void Add<T>(in T e) => conduct.Add(e);

    public override IEnumerable<Finding> Judge()
    {
        (string Rule, string? Lack)[] checks =
        [
            ("test.reads", Reads()), ("test.edid", Edid()), ("test.sets", Sets()), ("test.pulse", Pulse()), ("test.outcome", Outcome() ?? Link()),
            ("test.pattern", Pattern()), ("test.action", Action()), ("test.backlight", Backlight()), ("test.power", Power()),
        ];
        return checks.Where(check => check.Lack is not null).Select(check => new Finding(check.Rule, Severity.Error, null, $"{check.Lack}. {test.Advice}".TrimEnd()));
    }

    private static string Named(int address) => $"{address:X3}h{(DpcdMap.At(address) is { } register ? $" ({register.Name})" : "")}";

    private string? Reads() => test.Reads.Where(address => !conduct.HasRead(address)).Select(Named).ToList() is [_, ..] unread ? $"The source never read {Words.List(unread)}" : null;

    private string? Sets() => test.Sets.Where(each => (conduct.BitsSet(each.Key) & each.Value) != each.Value)
        .Select(each => $"The source never set the bits {each.Value:X2}h of {Named(each.Key)}").FirstOrDefault();

    private string? Edid() =>
        test.ReadsEdid && conduct.Edid.FirstMissing is { } missing ? $"Byte {missing} of the EDID's {conduct.Edid.Edid.Length} never reached the source unharmed"
        : test.ReportsEdidChecksum && conduct.Edid.Edid is [.., var checksum] && conduct.LastWritten(DpcdAddress.TestEdidChecksum) != checksum
            ? $"The source did not write the EDID's checksum, {checksum:X2}h, to {Named(DpcdAddress.TestEdidChecksum)}"
        : null;

    private string? Pulse()
    {
        string early = $"The source stopped before the test was over: it must go on until HPD has been quiet for {Hold}";
        return test.AfterPulse == AfterPulse.Anything || conduct.Link is null && conduct.Pulse is null ? null
            : conduct.Pulse is not { } pulse ? early
            : test.AfterPulse == AfterPulse.Retrain ? (conduct.TrainedAfterPulse ? null : "The source did not train again after the pulse on HPD")
            : (conduct.DownAfterPulse ?? Facts.Now) - pulse >= Undisturbed && !conduct.TrainedAfterPulse ? null
            : conduct.TrainedAfterPulse ? "The source trained again after the pulse on HPD, although the link was sound" : early;
    }

    private string? Outcome() => test.Outcome switch
    {
        TestOutcome.NoTraining => conduct.Trains ? "The source began a training" : null,
        _ when !conduct.Trains => "The source never began a training",
        TestOutcome.GivesUp or TestOutcome.Either when conduct.LeftTrainingOn => "The source left a training pattern set in 102h",
        TestOutcome.GivesUp or TestOutcome.Either => null,
        _ when conduct.Link is null => "The source's last training did not bring the link up",
        TestOutcome.Video when !conduct.ShowedVideo => "No whole frame arrived after the last training",
        _ => null,
    };

    private string? Link() => conduct.Link is not var (lanes, rate) ? null
        : test.Lanes is { } wanted && lanes != wanted ? $"The link ended with {Words.Count(lanes ?? 0, "lane")}, not {wanted}"
        : test.Rate is { } fixedRate && rate != fixedRate ? $"The link ended at {rate}, not {fixedRate}"
        : null;

    private string? Pattern() =>
        test.Pattern is { } pattern && Facts.Mode is { } mode && pattern.Crc(new Canvas(mode.Width, mode.Height, new PixelFormat(mode.Bpc))) is var crc && crc != Facts.LastCrc
            ? $"The last frame had the CRC {Facts.LastCrc}, but the pattern {pattern} has {crc}"
            : null;

    private string? Action() => test.Action switch
    {
        TestAction.PowerCycle when !conduct.TrainedAfterPowerCycle => "The source did not power the panel off and on, and train it again",
        TestAction.Sleep when !conduct.TrainedAfterSleep => "The source did not put the panel to sleep, and train it again",
        TestAction.SwitchRefresh when !conduct.ChangedRefresh => "The refresh rate never changed",
        _ => null,
    };

    private string? Backlight() => test.LightsBacklight && !conduct.Lit ? "The backlight never came on" : null;

    private string? Power() => test.PowersDown && Facts.Pins.IsHigh(Pins.Vccs10) ? "The source left the panel powered" : null;
}
