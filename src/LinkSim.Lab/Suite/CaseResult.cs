namespace LinkSim.Lab.Suite;

/// <summary>How one scenario ended.</summary>
internal enum CaseVerdict
{
    Pass,
    Fail,

    /// <summary>It failed, but only in ways that are let through.</summary>
    Known,

    /// <summary>It shows nothing about the source.</summary>
    Skip,
}

/// <param name="Case">The scenario.</param>
/// <param name="Result">Null if it was not played.</param>
/// <param name="Obstacle">Why it was not.</param>
/// <param name="Elapsed">In real time.</param>
internal sealed record CaseResult(SuiteCase Case, RunResult? Result, string? Obstacle, TimeSpan Elapsed)
{
    public KnownFailures Known { get; init; } = KnownFailures.None;

    public CaseVerdict Verdict =>
        Result?.Verdict switch
        {
            Lab.Verdict.Pass => CaseVerdict.Pass,
            Lab.Verdict.Fail => NewErrors.Any() ? CaseVerdict.Fail : CaseVerdict.Known,
            _ => CaseVerdict.Skip,
        };

    public string VerdictName => Verdict.ToString().ToLowerInvariant();

    public bool Failed => Verdict == CaseVerdict.Fail;

    /// <summary>Why it was skipped, or what the baseline says of its failure.</summary>
    public string? Reason =>
        Verdict switch
        {
            CaseVerdict.Skip => Obstacle ?? Result?.Findings.First(finding => finding.LeavesIncomplete).Message,
            CaseVerdict.Pass => null,
            _ => Known.Earlier(Case.Name)?.Reason,
        };

    public IEnumerable<Finding> Errors => Result?.Findings.Where(finding => finding.Severity == Severity.Error) ?? [];

    public IEnumerable<Finding> NewErrors => Errors.Where(error => !Known.Covers(Case.Name, error));

    /// <summary>
    /// The rules that it failed in the baseline, and no longer does. A scenario that shows nothing has mended nothing.
    /// </summary>
    public IEnumerable<string> Mended =>
        Verdict == CaseVerdict.Skip
            ? []
            : Known.Earlier(Case.Name)?.Rules.Except(Errors.Select(error => error.Rule)) ?? [];
}
