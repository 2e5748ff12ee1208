using System.Xml.Linq;
using LinkSim.Formats.Traces;
using LinkSim.Judging.Results;
using LinkSim.Lab;

namespace LinkSim.Reports.Exports;

/// <summary>
/// A result as JUnit XML. A test case is a family of rules, so that its name is the same from run to run.
/// A rule that the trace could not show is a case of its own.
/// </summary>
internal static class JUnitWriter
{
    private static readonly string[] Families =
    [
        "power",
        "backlight",
        "hpd",
        "aux",
        "edid",
        "training",
        "link",
        "video",
        "frame",
    ];

    public static void Write(Stream stream, TraceHeader header, RunResult result)
    {
        string scenario = header.Title is { } title ? $", {title}" : "";
        string suite = result.Log?.Subject ?? $"{header.Panel?.Name ?? "recording"} on {header.Board}{scenario}";
        ILookup<string, Finding> findings = result.Findings.ToLookup(finding => Family(finding.Rule));
        NotJudged[] unseen = [.. result.NotJudged.Where(each => !each.HadNoOccasion)];

        // A family in which the trace could not show a rule has not passed as a whole, so each rule that held is a
        // case.
        bool IsWhole(string family) => !unseen.Any(each => Family(each.Rule) == family);
        bool HasHeld(string family) => result.Held.Any(rule => Family(rule) == family);
        XElement[] cases =
        [
            .. Families
                .Union(findings.Select(family => family.Key))
                .Select(family =>
                    Case(
                        suite,
                        family,
                        [.. findings[family].Select(each => Weigh(each, result))],
                        HasHeld(family) && IsWhole(family)
                    )
                ),
            .. result.Held.Where(rule => !IsWhole(Family(rule))).Select(rule => Case(suite, rule, [], exercised: true)),
            .. unseen.Select(each => Case(suite, each.Rule, [], exercised: false, each.Reason)),
        ];
        JUnitXml.Write(stream, suite, cases);
    }

    // CI must not show a run as green that its exit code does not.
    private static Finding Weigh(Finding finding, RunResult result) =>
        finding.LeavesIncomplete && result.Log is null ? finding.With(Severity.Error) : finding;

    private static XElement Case(
        string suite,
        string family,
        Finding[] findings,
        bool exercised,
        string? reason = null
    ) =>
        JUnitXml.Case(
            suite,
            family,
            findings,
            findings.Length == 0 && !exercised
                ? reason ?? "The run gave these rules nothing to judge, or not enough."
                : null
        );

    private static string Family(string rule) => rule.Split('.')[0];
}
