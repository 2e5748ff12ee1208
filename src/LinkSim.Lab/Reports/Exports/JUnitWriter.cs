using System.Text;
using System.Xml;
using System.Xml.Linq;
using LinkSim.Lab.Rules;
using LinkSim.Lab.Traces;
using LinkSim.Protocol;

namespace LinkSim.Lab.Reports.Exports;

/// <summary>
/// A result as JUnit XML. A test case is a family of rules, so that its name is the same from run to run.
/// A rule that was not judged is a case of its own, and so is one that a log has passed.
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
        string suite = Legal(result.Log?.Subject ?? $"{header.Panel?.Name ?? "recording"} on {header.Board}{(header.Scenario is { } scenario ? $", {scenario}" : "")}");
        ILookup<string, Finding> findings = result.Findings.ToLookup(finding => Family(finding.Rule));
        XElement[] cases =
        [
            .. usual.Select(family => family.Name).Union(findings.Select(family => family.Key))
                .Select(family => Case(suite, family, [.. findings[family]], usual.Contains((family, true)) && !IsUnjudged(result, family))),
            .. (result.Log is null ? [] : LogLimitsRule.Bearable).Except(result.NotJudged.Select(each => each.Rule)).Except(result.Findings.Select(each => each.Rule))
                .Select(rule => Case(suite, rule, [], exercised: true)),
            .. result.NotJudged.Select(each => Case(suite, each.Rule, [], exercised: false, each.Reason)),
        ];
        XAttribute[] totals =
        [
            new("tests", cases.Length), new("failures", cases.Elements("failure").Count()), new("errors", 0), new("skipped", cases.Elements("skipped").Count()),
        ];
        using var xml = XmlWriter.Create(stream, new XmlWriterSettings { Indent = true, NewLineChars = "\n", Encoding = new UTF8Encoding(false) });
        new XElement("testsuites", new XAttribute("name", "LinkSim"), totals, new XElement("testsuite", new XAttribute("name", suite), totals, cases)).Save(xml);
    }

    // A family in which a rule is not judged has not passed as a whole.
    private static bool IsUnjudged(RunResult result, string family) => result.NotJudged.Any(each => Family(each.Rule) == family);

    private static XElement Case(string suite, string family, Finding[] findings, bool exercised, string? reason = null)
    {
        Finding[] errors = [.. findings.Where(finding => finding.Severity == Severity.Error)], warnings = [.. findings.Except(errors)];
        return new XElement(
            "testcase",
            new XAttribute("classname", suite),
            new XAttribute("name", Legal(family)),
            new XAttribute("time", 0),
            errors is [var first, ..] ? new XElement("failure", new XAttribute("type", Legal(first.Rule)), new XAttribute("message", Legal(first.Message)), Lines(errors)) : null,
            findings.Length == 0 && !exercised ? new XElement("skipped", new XAttribute("message", Legal(reason ?? "The run gave these rules nothing to judge, or not enough."))) : null,
            warnings.Length > 0 ? new XElement("system-out", Lines(warnings)) : null);
    }

    private static string Family(string rule) => rule.Split('.')[0];

    private static string Lines(Finding[] findings) => string.Join('\n', findings.Select(finding => Legal(string.Concat(
        $"{finding.Severity.Name()} {finding.Rule}",
        finding.TimeUs is { } time ? $" at {BoardTime.FromMicroseconds(time)}" : "",
        $": {finding.Message}",
        finding.Measured is { } measured ? $" Measured: {measured}." : "",
        finding.Limit is { } limit ? $" Limit: {limit}." : ""))));

    // Half a surrogate pair comes out as U+FFFD.
    private static string Legal(string text) => string.Concat(text.EnumerateRunes().Where(rune => !rune.IsBmp || XmlConvert.IsXmlChar((char)rune.Value)));
}
