using LinkSim.Lab.Results;

namespace LinkSim.Lab.Suite;

/// <param name="Case">The scenario.</param>
/// <param name="Result">Null if it was not played.</param>
/// <param name="Skipped">Why it shows nothing about the source, if it does not.</param>
/// <param name="Elapsed">In real time.</param>
internal sealed record CaseResult(SuiteCase Case, RunResult? Result, string? Skipped, TimeSpan Elapsed)
{
    public bool Failed => Result is { Passed: false };

    public string Verdict => Failed ? "fail" : Skipped is null ? "pass" : "skip";

    public IEnumerable<Finding> Errors => Result?.Findings.Where(finding => finding.Severity == Severity.Error) ?? [];
}

internal sealed record SuiteResult(string Source, string Board, IReadOnlyList<CaseResult> Cases, bool WasInterrupted = false)
{
    public bool Passed => !Cases.Any(each => each.Failed);

    public string Summary => $"{Count("pass")} passed, {Count("fail")} failed, {Count("skip")} skipped";

    public int Count(string verdict) => Cases.Count(each => each.Verdict == verdict);

    public string ToJson() => JsonDocuments.Create(json =>
    {
        json.WriteString("verdict", Passed ? "pass" : "fail");
        json.WriteBoolean("interrupted", WasInterrupted);
        json.WriteString("source", Source);
        json.WriteString("board", Board);
        json.WriteNumber("passed", Count("pass"));
        json.WriteNumber("failed", Count("fail"));
        json.WriteNumber("skipped", Count("skip"));
        json.WriteObjects("scenarios", Cases, each =>
        {
            json.WriteString("name", each.Case.Name);
            json.WriteString("verdict", each.Verdict);
            json.WriteString("reason", each.Skipped);
            json.WriteFindings(each.Result?.Findings ?? []);
        });
    });
}
