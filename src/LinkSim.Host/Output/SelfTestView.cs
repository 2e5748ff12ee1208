using LinkSim.Formats.Traces;
using LinkSim.Judging.Results;
using LinkSim.Lab.SelfTest;

namespace LinkSim.Host.Output;

internal static class SelfTestView
{
    public static void Write(TextWriter output, SelfTestResult result)
    {
        TextTable.Write(output, result.Parts.Select(part => new[] { part.Name, Name(part.Outcome), part.Detail }));
        output.WriteLine();
        foreach (PartResult part in result.Parts.Where(part => part.Check is not null))
        {
            output.WriteLine($"For {part.Name}, check {part.Check}.");
        }

        IEnumerable<string> counts = result
            .Parts.CountBy(part => part.Outcome)
            .OrderBy(count => count.Key)
            .Select(count =>
                $"{count.Value} {(count.Key == PartOutcome.Warning ? "with a warning" : Name(count.Key))}"
            );
        output.WriteLine(
            result.Failure is { } failure
                ? $"FAIL  {failure.Name}: {failure.Detail}"
                : $"PASS  {string.Join(", ", counts)}"
        );
    }

    public static string Json(SelfTestResult result) =>
        JsonDocuments.Create(json =>
        {
            json.WriteString("board", result.Board);
            json.WriteString("gateware", result.Gateware?.ToString());
            json.WriteBoolean("passed", result.Failure is null);
            json.WriteString("failedPart", result.Failure?.Name);
            json.WriteObjects("parts", result.Parts, part =>
            {
                json.WriteString("name", part.Name);
                json.WriteString("outcome", Name(part.Outcome).Replace(' ', '-'));
                json.WriteString("detail", part.Detail);
                json.WriteString("check", part.Check);
            });
        });

    private static string Name(PartOutcome outcome) =>
        outcome switch
        {
            PartOutcome.Passed => "passed",
            PartOutcome.Warning => "warning",
            PartOutcome.Failed => "failed",
            _ => "not tested",
        };
}
