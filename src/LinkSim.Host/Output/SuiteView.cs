using System.Diagnostics;
using LinkSim.Lab.Results;
using LinkSim.Lab.Suite;

namespace LinkSim.Host.Output;

internal static class SuiteView
{
    private static readonly TimeSpan LineInterval = TimeSpan.FromSeconds(5);

    public static void List(IReadOnlyList<SuiteCase> cases, bool asJson, TextWriter output)
    {
        static IEnumerable<string> Needs(SuiteCase each) => (each.Scenario.Test?.Needs ?? SourceFeatures.None).Names();
        if (!asJson)
        {
            TextTable.Write(output, cases.Select(each => new[] { each.Name, each.Scenario.Test?.ModelledOn ?? "", string.Join(',', Needs(each)), each.Scenario.Description })
                .Prepend(["Scenario", "Modelled on", "Needs", "The panel"]));
            return;
        }

        output.WriteLine(JsonDocuments.Create(json => json.WriteObjects("scenarios", cases, each =>
        {
            json.WriteString("name", each.Name);
            json.WriteString("description", each.Scenario.Description);
            json.WriteString("modelledOn", each.Scenario.Test?.ModelledOn);
            json.WriteStartArray("needs");
            Needs(each).ToList().ForEach(json.WriteStringValue);
            json.WriteEndArray();
        })));
    }

    /// <summary>An occasional line on standard error. It may be called from several threads.</summary>
    public static Action<CaseResult> Progress(int total, Terminal terminal)
    {
        var (clock, done, failed) = (Stopwatch.StartNew(), 0, 0);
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

        TextTable.Write(output, suite.Cases.Select(each => new[] { each.Failed ? "FAIL" : each.Verdict, each.Case.Name, each.Failed ? each.Errors.First().Rule : each.Skipped ?? "" }));
        foreach (CaseResult failure in suite.Cases.Where(each => each.Failed))
        {
            output.WriteLine();
            output.WriteLine($"{failure.Case.Name}: {failure.Case.Scenario.Description}");
            failure.Errors.ToList().ForEach(finding => output.WriteLine($"  {finding}"));
            if (failure.Case.Scenario.Test?.Needs is { } needs and not SourceFeatures.None && failure.Errors.Any(finding => finding.Rule.StartsWith("test.", StringComparison.Ordinal)))
            {
                output.WriteLine($"  It needs {Protocol.Text.Words.List(needs.Names(), "and")}; --without skips what a source is not meant to do.");
            }
        }

        output.WriteLine();
        output.WriteLine($"{(suite.Passed ? "PASS" : "FAIL")}{(suite.WasInterrupted ? " (interrupted)" : "")}  {suite.Source} on {suite.Board}: {suite.Summary}");
        if (folder is not null || !suite.Passed)
        {
            output.WriteLine(folder is null ? "Add --out DIR for a report on each scenario." : $"Saved {Path.Combine(folder, "report.html")}");
        }
    }
}
