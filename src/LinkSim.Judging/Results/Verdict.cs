namespace LinkSim.Lab;

/// <summary>How a run ended.</summary>
public enum Verdict
{
    /// <summary>All that was meant to happen did, and no requirement was broken.</summary>
    Pass,

    /// <summary>A requirement was broken.</summary>
    Fail,

    /// <summary>Nothing failed, but what was to be judged did not all happen.</summary>
    Incomplete,
}

internal static class Verdicts
{
    /// <summary>As in JSON.</summary>
    public static string Name(this Verdict verdict) => verdict.ToString().ToLowerInvariant();

    /// <summary>As it heads a summary or a report.</summary>
    public static string Title(this Verdict verdict) => verdict.ToString().ToUpperInvariant();

    public static Verdict Of(IReadOnlyCollection<Finding> findings)
    {
        if (findings.Any(finding => finding.Severity == Severity.Error))
        {
            return Verdict.Fail;
        }

        return findings.Any(finding => finding.LeavesIncomplete) ? Verdict.Incomplete : Verdict.Pass;
    }
}
