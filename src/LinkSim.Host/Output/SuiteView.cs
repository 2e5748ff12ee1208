using System.Diagnostics;
using LinkSim.Formats.Scenarios;
using LinkSim.Formats.Traces;
using LinkSim.Host.Shell;
using LinkSim.Judging.Results;
using LinkSim.Lab;
using LinkSim.Lab.Suite;
using LinkSim.Protocol.Text;

namespace LinkSim.Host.Output;

internal static class SuiteView
{
    private static readonly TimeSpan LineInterval = TimeSpan.FromSeconds(5);

    public static void List(IReadOnlyList<SuiteCase> cases, bool asJson, TextWriter output)
    {
        static IEnumerable<string> Needs(SuiteCase each) => (each.Scenario.Test?.Needs ?? SourceFeatures.None).Names();
        if (!asJson)
        {
            TextTable.Write(
                output,
                cases
                    .Select(each =>
                        new[]
                        {
                            each.Name,
                            each.Scenario.Test?.ModelledOn ?? "",
                            string.Join(',', Needs(each)),
                            each.Scenario.Description,
                        }
                    )
                    .Prepend(["Scenario", "Modelled on", "Needs", "The panel"])
            );
            return;
        }

        output.WriteLine(JsonDocuments.Create(json => json.WriteObjects("scenarios", cases, each =>
                {
                    json.WriteString("name", each.Name);
                    json.WriteString("description", each.Scenario.Description);
                    json.WriteString("modelledOn", each.Scenario.Test?.ModelledOn);
                    json.WriteStrings("needs", Needs(each));
                })));
    }

    /// <summary>An occasional line on standard error. It may be called from several threads.</summary>
    public static Action<CaseResult> Progress(int total, Terminal terminal)
    {
        var clock = Stopwatch.StartNew();
        int done = 0;
        int failed = 0;
        return result =>
        {
            lock (clock)
            {
                (done, failed) = (done + 1, failed + (result.Failed ? 1 : 0));
                if (done < total && clock.Elapsed > LineInterval)
                {
                    clock.Restart();
                    terminal.Error.WriteLine($"{done} of {total} scenarios, {failed} failed");
                }
            }
        };
    }

    public static void Print(SuiteResult suite, string? folder, bool asJson, TextWriter output)
    {
        if (asJson)
        {
            output.WriteLine(suite.ToJson());
            return;
        }

        TextTable.Write(
            output,
            suite.Cases.Select(each => new[] { each.Failed ? "FAIL" : each.VerdictName, each.Case.Name, Remark(each) })
        );
        foreach (Cause cause in suite.Causes)
        {
            output.WriteLine();
            Explain(cause, output);
        }

        output.WriteLine();
        foreach (CaseResult each in suite.Mended)
        {
            output.WriteLine($"mended {each.Case.Name}: no longer fails {Words.List(each.Mended, "and")}");
        }

        foreach (string rule in suite.NeedlessAllowances)
        {
            output.WriteLine($"No scenario fails {rule}, so --allow {rule} has no effect.");
        }

        output.WriteLine(
            $"{suite.Verdict.Title()}{(suite.WasInterrupted ? " (interrupted)" : "")}  {suite.Source} on "
                + $"{suite.Board}: {suite.Summary}"
        );
        if (folder is not null || suite.Verdict == Verdict.Fail)
        {
            output.WriteLine(
                folder is null
                    ? "Add --out DIR for a report on each scenario."
                    : $"Saved {Path.Combine(folder, "report.html")}"
            );
        }
    }

    private static string Remark(CaseResult each) =>
        each.Verdict == CaseVerdict.Skip
            ? each.Reason ?? ""
            : string.Join(", ", (each.Failed ? each.NewErrors : each.Errors).Select(error => error.Rule).Distinct());

    /// <summary>The first scenario in full, and the names of the others that fail in the same way.</summary>
    private static void Explain(Cause cause, TextWriter output)
    {
        CaseResult first = cause.Cases[0];
        output.WriteLine($"{first.Case.Name}: {first.Case.Scenario.Description}");
        foreach (Finding error in first.NewErrors)
        {
            output.WriteLine($"  {error}");
        }

        bool missesCondition = first.NewErrors.Any(error => error.Rule.StartsWith("test.", StringComparison.Ordinal));
        if (missesCondition && first.Case.Scenario.Test?.Needs is { } needs and not SourceFeatures.None)
        {
            output.WriteLine(
                $"  It needs {Words.List(needs.Names(), "and")}; --without skips what a source is not meant to do."
            );
        }

        if (cause.Cases.Count > 1)
        {
            string others = string.Join(", ", cause.Cases.Skip(1).Select(each => each.Case.Name));
            output.WriteLine(
                $"  {cause.First.Rule} is also the cause in "
                    + $"{Words.Count(cause.Cases.Count - 1, "other scenario")}: {others}"
            );
        }
    }
}
