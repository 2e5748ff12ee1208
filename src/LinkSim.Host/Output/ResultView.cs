using System.Globalization;
using LinkSim.Formats.Traces;
using LinkSim.Host.Shell;
using LinkSim.Judging.State;
using LinkSim.Lab;
using LinkSim.Protocol.Text;
using LinkSim.Reports.Digests;

namespace LinkSim.Host.Output;

/// <summary>Prints a result for people or as JSON, and gives its exit code.</summary>
internal static class ResultView
{
    public static int Print(RunResult result, bool asJson, Terminal terminal, params IEnumerable<string[]> moreRows)
    {
        bool interrupted = terminal.Interrupt.IsCancellationRequested;
        if (asJson)
        {
            terminal.Out.WriteLine(result.ToJson());
            TextTable.Write(terminal.Error, moreRows);
        }
        else
        {
            string subject = result.Log?.Subject ?? $"{result.PanelName ?? "recording"} on {result.Board}";
            string cutShort = interrupted ? " (interrupted)" : "";
            string unjudged = result.Passed && result.Trained is null ? " (training not judged)" : "";
            terminal.Out.WriteLine($"{result.Verdict.Title()}{cutShort}{unjudged}  {subject}");
            if (result.Log is { } log)
            {
                LogView.Print(result, log, terminal.Out);
            }
            else
            {
                TextTable.Write(terminal.Out, Rows(result).Concat(moreRows), "  ");
            }

            foreach (Finding finding in result.Findings)
            {
                // A log's times are given as it prints them, so that they can be searched for.
                string time =
                    finding.TimeUs is not { } us ? ""
                    : result.Log is null ? string.Create(CultureInfo.InvariantCulture, $" at {us / 1000.0:0.0} ms")
                    : string.Create(CultureInfo.InvariantCulture, $" at {us / 1e6:0.000000} s");
                terminal.Out.WriteLine($"{finding.Severity.Name()} {finding.Rule}{time}: {finding.Message}");
            }

            foreach (
                var rules in result
                    .NotJudged.Where(each => !each.HadNoOccasion)
                    .GroupBy(each => each.Reason, each => each.Rule)
            )
            {
                terminal.Out.WriteLine($"not judged {string.Join(", ", rules)}: {rules.Key}");
            }

            if (result.Log?.Hint is { } hint)
            {
                terminal.Out.WriteLine($"hint: {hint}");
            }
        }

        return ExitCode.Of(result, interrupted);
    }

    private static IEnumerable<string[]> Rows(RunResult result)
    {
        string link =
            result.Lanes is not { } lanes ? ""
            : result.Rate is { } rate ? $"{new LinkConfiguration(lanes, rate)}, "
            : $"{Words.Count(lanes, "lane")}, ";
        string errors = result.SymbolErrors is { } count ? $", {Words.Count(count, "symbol error")}" : "";
        string sent = result.FrameCounts is { } counts ? $", {counts}" : "";
        yield return ["Link", $"{link}{result.TrainingState}{errors}"];
        yield return ["Mode", result.Mode is { } mode ? Describe(mode) : "none measured"];
        yield return
        [
            "Frames",
            $"{result.FramesReceived} received{sent}{(result.LastCrc is { } crc ? $"; last CRC {crc}" : "")}",
        ];
        foreach (var (name, text) in FeatureLines.Of(result))
        {
            yield return [name, text];
        }

        yield return ["Rules", Tally(result)];
        if (
            result.Late is var (late, pictures, bytes, time)
            && result.FramesReceived - result.FramesFresh is > 0 and var repeats
        )
        {
            string held = $"{Math.Max(0, repeats - late)} while the source held a picture, as through t8 and t9";
            yield return
            [
                "Repeats",
                late == 0
                    ? held
                    : string.Create(
                        CultureInfo.InvariantCulture,
                        $"{late} while waiting for USB, which brought {pictures / time.Seconds:0.#} pictures of "
                            + $"{bytes / 1e6 / pictures:0.0##} MB a second "
                            + $"({bytes / 1e6 / time.Seconds:0} MB/s); {held}"
                    ),
            ];
        }
    }

    private static string Tally(RunResult result)
    {
        const int MostNamed = 12;
        string[] idle = [.. result.NotJudged.Where(each => each.HadNoOccasion).Select(each => each.Rule)];
        string named = idle.Length is > 0 and <= MostNamed ? $" (no occasion for {string.Join(", ", idle)})" : "";
        int broken = result
            .Findings.Where(finding => !finding.LeavesIncomplete)
            .DistinctBy(finding => finding.Rule)
            .Count();
        return $"{result.Held.Count} held, {broken} broken, {result.NotJudged.Count} not judged{named}";
    }

    public static string Describe(MeasuredMode mode)
    {
        string totals = mode.VTotal is null ? "" : $", totals {mode.HTotal}x{mode.VTotal}";
        string clock = mode.PixelClockKhz is { } khz
            ? string.Create(CultureInfo.InvariantCulture, $", {khz / 1000.0:0.###} MHz")
            : "";
        string refresh = mode.PixelClockKhz * 1000.0 / mode.HTotal / mode.VTotal is { } hertz
            ? string.Create(CultureInfo.InvariantCulture, $", {hertz:0.00} Hz")
            : "";
        return $"{mode.Width}x{mode.Height}, {mode.Bpc} bpc{totals}{clock}{refresh}";
    }
}
