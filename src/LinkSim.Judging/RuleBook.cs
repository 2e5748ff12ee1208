using LinkSim.Formats.Files;
using LinkSim.Formats.Traces;
using LinkSim.Judging.Conditions;
using LinkSim.Judging.Rules;
using LinkSim.Judging.State;
using LinkSim.Lab;
using LinkSim.Protocol.Text;

namespace LinkSim.Judging;

/// <summary>All the rules.</summary>
internal static class RuleBook
{
    /// <summary>The name of every rule, and of every family.</summary>
    public static IReadOnlyList<string> Names { get; } = [.. AllNames()];

    /// <summary>Causes come before their symptoms, and a result keeps this order.</summary>
    public static Rule[] For(RunFacts facts) =>
        [
            new KernelRule(facts),
            new AsleepRule(facts),
            new LinkSettingRule(facts),
            new ScramblerRule(facts),
            new LaneOrderRule(facts),
            new SegmentRule(facts),
            new AuxRetryRule(facts),
            new TrainingCapabilitiesRule(facts),
            new TrainingOrderRule(facts),
            new TrainingWaitRule(facts),
            new TrainingRequestsRule(facts),
            new TrainingGiveUpRule(facts),
            new BandwidthRule(facts),
            new CompressionRule(facts),
            new PsrSettingRule(facts),
            new PsrEntryRule(facts),
            new PsrUpdateRule(facts),
            new PsrLinkRule(facts),
            new UntrainedVideoRule(facts),
            new RemarkRule(facts),
            new TrainingOutcomeRule(facts),
            new TrainingFlagsRule(facts),
            new SourceWordRule(facts),
            new HpdRule(facts),
            new LinkLossRule(facts),
            new SymbolErrorRule(facts),
            new PacketRule(facts),
            new PsrErrorRule(facts),
            new PsrRecoveryRule(facts),
            new PsrPictureRule(facts),
            new AdaptiveSyncRule(facts),
            new NoSourceRule(facts),
            new ExpectedPictureRule(facts),
            new FrameRule(facts),
            new StreamRule(facts),
            new ModeRule(facts),
            new PowerOrderRule(facts),
            new PowerTimingRule(facts),
            new BacklightRule(facts),
            new AuxBacklightRule(facts),
            new BrightnessRule(facts),
            new TestRule(facts),
            new UnreachedFaultRule(facts),
        ];

    /// <summary>
    /// What is wrong with a name that a user gave for a rule or a family, as it would follow that name; or null.
    /// </summary>
    public static string? Complaint(string name) =>
        Names.Contains(name, StringComparer.OrdinalIgnoreCase)
            ? null
            : $"is not a rule or a family of rules; the nearest is {Words.Nearest(name, Names)}";

    /// <summary>
    /// It is done before a run and not on reading, so that a saved trace with such a name still opens.
    /// </summary>
    /// <exception cref="InputException">The pass condition names a rule that there is not.</exception>
    public static void CheckNames(Scenario scenario)
    {
        foreach (Setting name in scenario.Test?.RuleNames ?? [])
        {
            if (Complaint(name.Text) is { } complaint)
            {
                throw name.Error($"has {Words.Quote(name.Text)}, which {complaint}");
            }
        }
    }

    private static IEnumerable<string> AllNames()
    {
        var facts = new RunFacts(new TraceHeader(null, "", null));
        string[] rules = [.. For(facts).SelectMany(rule => rule.Claims).Select(claim => claim.Rule)];
        return rules.Union(rules.Select(rule => rule.Split('.')[0]));
    }
}
