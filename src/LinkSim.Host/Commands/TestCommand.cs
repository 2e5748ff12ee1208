using System.CommandLine;
using LinkSim.Formats.Scenarios;
using LinkSim.Host.Options;
using LinkSim.Host.Output;
using LinkSim.Host.Shell;
using LinkSim.Lab;
using LinkSim.Lab.Sources;
using LinkSim.Lab.Suite;
using LinkSim.Protocol.Text;
using LinkSim.Reports;

namespace LinkSim.Host.Commands;

internal static class TestCommand
{
    public static Command Create(CommonOptions common, Terminal terminal)
    {
        var outside = new SourceOptions();
        var list = new Option<bool>("--list") { Description = "List the scenarios, and run nothing" };
        var filter = Many("--filter", "TEXT", "Only scenarios whose name holds this, where * stands for anything");
        var exclude = Many("--exclude", "TEXT", "Not those whose name holds this");
        var named = Many("--scenario", "NAME|FILE", "This scenario, in place of the suite");
        var without = Many(
            "--without",
            "FEATURES",
            $"Skip what needs something that the source lacks: {string.Join(", ", SuiteWords.Features)}"
        );
        var allow = Many("--allow", "RULE", "Let failures of this rule, or of this family of rules, through");
        var baseline = CommonOptions.Text(
            "--baseline",
            "FILE",
            "Let through what failed in this earlier result.json, and say what has been mended"
        );
        var panel = CommonOptions.Text(
            "--panel",
            "NAME|FILE",
            "Play this panel in every scenario that suits it [default: each scenario's own]"
        );
        var folder = CommonOptions.Text(
            "--out",
            "DIR",
            "Save junit.xml, report.html and a folder for each scenario here"
        );
        var jobs = new JobsOption("Scenarios");
        var command = new Command("test", "Put a source through the suite of scenarios")
        {
            list,
            filter,
            exclude,
            named,
            without,
            allow,
            baseline,
            panel,
            common.Set,
            common.Seed,
            common.Board,
            folder,
            jobs.Option,
        };
        outside.AddTo(command);
        command.SetAction(parsed =>
        {
            string[] All(Option<string[]> option) => parsed.GetValue(option) ?? [];
            List<SuiteCase> cases = SuiteRun.Select(All(named), All(filter), All(exclude), All(common.Set));
            if (parsed.GetValue(list))
            {
                SuiteView.List(cases, parsed.GetValue(common.Json), terminal.Out);
                return ExitCode.Passed;
            }

            BenchOptions options = common.ForBench(parsed, null, null).With(folder: parsed.GetValue(folder));
            ISourceUnderTest source = outside.Source(parsed, options);
            using var machines = source as IDisposable;
            int threads = jobs.Of(parsed, source, options);
            var run = new SuiteRun(
                source,
                options,
                parsed.GetValue(panel) is null ? null : common.LoadPanel(parsed, panel),
                Features(All(without))
            )
            {
                Known = KnownFailures.Load(
                    [.. All(allow).SelectMany(each => each.Split(',', StringSplitOptions.TrimEntries))],
                    parsed.GetValue(baseline)
                ),
            };
            run.RequireOneThatApplies(cases, terminal.Interrupt);
            return Run(run, cases, threads, options.OutputFolder, parsed.GetValue(common.Json), terminal);
        });
        return command;
    }

    private static int Run(
        SuiteRun run,
        List<SuiteCase> cases,
        int jobs,
        string? folder,
        bool asJson,
        Terminal terminal
    )
    {
        if (folder is not null)
        {
            RunFiles.ClaimSummary(folder);
        }

        SuiteResult result = run.Run(cases, jobs, SuiteView.Progress(cases.Count, terminal), terminal.Interrupt);
        if (folder is not null)
        {
            SuiteFiles.Save(result, folder);
        }

        SuiteView.Print(result, folder, asJson, terminal.Out);
        return ExitCode.Of(result.Verdict, terminal.Interrupt.IsCancellationRequested);
    }

    private static Option<string[]> Many(string name, string valueName, string description) =>
        new(name) { HelpName = valueName, Description = $"{description}. Repeatable" };

    private static SourceFeatures Features(string[] lists)
    {
        SourceFeatures features = SourceFeatures.None;
        foreach (string name in lists.SelectMany(each => each.Split(',', StringSplitOptions.TrimEntries)))
        {
            int bit = Array.IndexOf(SuiteWords.Features, name.ToLowerInvariant());
            if (bit < 0)
            {
                string choices = Words.List(SuiteWords.Features, "and");
                throw new InputException($"--without cannot take {Words.Quote(name)}; choose from {choices}.");
            }

            features |= (SourceFeatures)(1 << bit);
        }

        return features;
    }
}
