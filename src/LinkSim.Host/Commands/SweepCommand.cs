using System.CommandLine;
using System.Diagnostics;
using System.Globalization;
using LinkSim.Host.Options;
using LinkSim.Host.Output;
using LinkSim.Host.Shell;
using LinkSim.Lab;
using LinkSim.Lab.Sweeps;
using LinkSim.Protocol;
using LinkSim.Protocol.Text;

namespace LinkSim.Host.Commands;

internal static class SweepCommand
{
    private static readonly TimeSpan LineInterval = TimeSpan.FromSeconds(2);

    public static Command Create(CommonOptions common, Terminal terminal)
    {
        var axis = new Option<string[]>("--axis")
        {
            HelpName = "KEY=VALUES",
            Description =
                "A scenario key, or rate, lanes, bpc, refresh, seed or panel, with A,B,C or FROM..TO:STEP. "
                + "Repeatable [default: swing against pre-emphasis]",
        };
        var dwell = CommonOptions.Text(
            "--dwell",
            "TIME",
            "How long to count errors after each training [default: 1ms]"
        );
        var folder = CommonOptions.Text("--out", "DIR", "Save sweep.csv, result.json and report.html here");
        var command = new Command("sweep", "Train the link over a grid of settings")
        {
            axis,
            dwell,
            common.Panel,
            common.Refresh,
            common.Lanes,
            common.Rate,
            common.Bpc,
            common.Scenario,
            common.Set,
            common.Seed,
            common.Board,
            folder,
        };
        command.SetAction(parsed =>
        {
            BenchOptions options = common.ForBench(parsed, null, null);
            string time = parsed.GetValue(dwell) ?? "1ms";
            var sweep = new Sweep(
                common.LoadPanel(parsed),
                options,
                [.. (parsed.GetValue(axis) ?? []).Select(Sweep.ParseAxis)],
                Quantity.TryMilliseconds(time) is >= 0 and <= 60_000 and var ms
                    ? BoardTime.FromMilliseconds(ms)
                    : throw new InputException(
                        $"--dwell must be a time up to 60s, such as 1ms, not {Words.Quote(time)}."
                    )
            );
            string? path = parsed.GetValue(folder);
            if (path is not null)
            {
                SweepFiles.Claim(path);
            }

            var watch = Stopwatch.StartNew();
            int done = 0;
            TimeSpan printed = TimeSpan.Zero;
            SweepResult result = sweep.Run(
                () =>
                {
                    lock (watch)
                    {
                        done++;
                        if (done < sweep.Cells && watch.Elapsed - printed > LineInterval)
                        {
                            printed = watch.Elapsed;
                            terminal.Error.WriteLine($"{done} of {sweep.Cells}");
                        }
                    }
                },
                terminal.Interrupt
            );
            terminal.Error.WriteLine(
                string.Create(
                    CultureInfo.InvariantCulture,
                    $"{Words.Count(result.Cells.Count, "cell")} in {watch.Elapsed.TotalSeconds:0.0} s"
                )
            );
            if (parsed.GetValue(common.Json))
            {
                terminal.Out.WriteLine(SweepFiles.Json(result));
            }
            else
            {
                SweepView.Print(result, terminal.Out);
            }

            if (path is not null)
            {
                SweepFiles.Save(result, path);
            }

            return terminal.Interrupt.IsCancellationRequested ? ExitCode.Interrupted : ExitCode.Passed;
        });
        return command;
    }
}
