namespace LinkSim.Judging.Results;

/// <summary>A rule that the trace could not bear out, wholly or in part. It is neither a pass nor a finding.</summary>
/// <param name="Rule">A rule's name, or a family such as <c>power.*</c>.</param>
/// <param name="Reason">What the trace lacks, as a sentence.</param>
/// <param name="HadNoOccasion">The trace would have shown it, but nothing that the rule is about happened.</param>
internal sealed record NotJudged(string Rule, string Reason, bool HadNoOccasion = false);
