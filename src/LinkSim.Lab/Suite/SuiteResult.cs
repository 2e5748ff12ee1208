using LinkSim.Formats.Traces;
using LinkSim.Judging.Results;
using LinkSim.Reports.Folders;

namespace LinkSim.Lab.Suite;

/// <summary>The scenarios that fail for one reason, which is the first new error of each.</summary>
internal sealed record Cause(Finding First, IReadOnlyList<CaseResult> Cases);

internal sealed record SuiteResult(
    string Source,
    string Board,
    IReadOnlyList<CaseResult> Cases,
    bool WasInterrupted = false
)
{
    public Verdict Verdict
    {
        get
        {
            if (Count(CaseVerdict.Fail) > 0)
            {
                return Verdict.Fail;
            }

            return Shortfall is null ? Verdict.Pass : Verdict.Incomplete;
        }
    }

    /// <summary>Why it could not pass even if nothing failed.</summary>
    public string? Shortfall =>
        WasInterrupted ? "The run was interrupted before every scenario had been played."
        : Count(CaseVerdict.Skip) == Cases.Count ? "Every scenario was skipped, so nothing has been judged."
        : null;

    public string Summary =>
        $"{Count(CaseVerdict.Pass)} passed, {Count(CaseVerdict.Fail)} failed, {Count(CaseVerdict.Skip)} skipped"
        + (Count(CaseVerdict.Known) is > 0 and var known ? $", {known} known to fail" : "");

    /// <summary>
    /// The widest first. A pass condition's findings are of its own scenario, so those are one cause only if they say
    /// the same.
    /// </summary>
    public IEnumerable<Cause> Causes =>
        Cases
            .Where(each => each.Failed)
            .GroupBy(each => KeyOf(each.NewErrors.First()))
            .Select(group => new Cause(group.First().NewErrors.First(), [.. group]))
            .OrderByDescending(cause => cause.Cases.Count);

    public IEnumerable<CaseResult> Mended => Cases.Where(each => each.Mended.Any());

    /// <summary>What <c>--allow</c> names, although no scenario breaks it.</summary>
    public IEnumerable<string> NeedlessAllowances => Cases[0].Known.Unused([.. Cases.SelectMany(each => each.Errors)]);

    public int Count(CaseVerdict verdict) => Cases.Count(each => each.Verdict == verdict);

    public string ToJson() =>
        JsonDocuments.Create(json =>
        {
            json.WriteString("verdict", Verdict.Name());
            json.WriteBoolean("interrupted", WasInterrupted);
            json.WriteString("source", Source);
            json.WriteString("board", Board);
            json.WriteNumber("passed", Count(CaseVerdict.Pass));
            json.WriteNumber("failed", Count(CaseVerdict.Fail));
            json.WriteNumber("skipped", Count(CaseVerdict.Skip));
            json.WriteNumber("known", Count(CaseVerdict.Known));
            json.WriteObjects("causes", Causes, cause =>
            {
                json.WriteString("rule", cause.First.Rule);
                json.WriteString("message", cause.First.Message);
                json.WriteStrings("scenarios", cause.Cases.Select(each => each.Case.Name));
            });
            json.WriteObjects("mended", Mended, each =>
            {
                json.WriteString("name", each.Case.Name);
                json.WriteStrings("rules", each.Mended);
            });
            json.WriteObjects("scenarios", Cases, each =>
            {
                json.WriteString("name", each.Case.Name);
                json.WriteString("verdict", each.VerdictName);
                json.WriteString("reason", each.Reason);
                json.WriteString("folder", each.Result is null ? null : ReportFolder.SafeName(each.Case.Name));
                json.WriteFindings(each.Result?.Findings ?? []);
            });
        });

    private static string KeyOf(Finding error) =>
        error.Rule.StartsWith("test.", StringComparison.Ordinal) ? $"{error}" : error.Rule;
}
