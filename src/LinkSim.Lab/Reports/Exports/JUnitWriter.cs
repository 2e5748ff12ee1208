using System.Xml.Linq;
using LinkSim.Lab.Rules;
using LinkSim.Lab.Traces;

namespace LinkSim.Lab.Reports.Exports;

/// <summary>
/// A result as JUnit XML. A test case is a family of rules, so that its name is the same from run to run.
/// A rule that was not judged is a case of its own, and so is one that a log or a watch has passed.
/// </summary>
internal static class JUnitWriter
{
    public static void Write(Stream stream, TraceHeader header, RunResult result, bool hasAux)
    {
        bool Measured(string family) => result.Measurements.Any(each => Family(each.Rule) == family);
        (string Name, bool Exercised)[] usual =
        [
            ("power", Measured("power")), ("backlight", Measured("backlight")), ("hpd", hasAux), ("aux", hasAux), ("edid", hasAux),
            ("training", hasAux && result.Lanes is not null), ("link", result.Lanes is not null), ("video", result.FramesReceived > 0), ("frame", result.FramesFresh > 0),
        ];
        string suite = result.Log?.Subject ?? $"{header.Panel?.Name ?? "recording"} on {header.Board}{(header.Scenario is { } scenario ? $", {scenario}" : "")}";
        ILookup<string, Finding> findings = result.Findings.ToLookup(finding => Family(finding.Rule));
        IEnumerable<string> bearable = result.Log is not null ? LogLimitsRule.Bearable : result is { FramesFresh: null, FramesMismatched: 0, FramesReceived: > 0 } ? ["frame.crc"] : [];
        XElement[] cases =
        [
            .. usual.Select(family => family.Name).Union(findings.Select(family => family.Key))
                .Select(family => Case(suite, family, [.. findings[family]], usual.Contains((family, true)) && !IsUnjudged(result, family))),
            .. bearable.Except(result.NotJudged.Select(each => each.Rule)).Except(result.Findings.Select(each => each.Rule))
                .Select(rule => Case(suite, rule, [], exercised: true)),
            .. result.NotJudged.Select(each => Case(suite, each.Rule, [], exercised: false, each.Reason)),
        ];
        JUnitXml.Write(stream, suite, cases);
    }

    // A family in which a rule is not judged has not passed as a whole.
    private static bool IsUnjudged(RunResult result, string family) => result.NotJudged.Any(each => Family(each.Rule) == family);

    private static XElement Case(string suite, string family, Finding[] findings, bool exercised, string? reason = null) =>
        JUnitXml.Case(suite, family, findings, findings.Length == 0 && !exercised ? reason ?? "The run gave these rules nothing to judge, or not enough." : null);

    private static string Family(string rule) => rule.Split('.')[0];
}
