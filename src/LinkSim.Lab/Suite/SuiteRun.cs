using System.Collections.Concurrent;
using System.Diagnostics;
using System.Text.RegularExpressions;
using LinkSim.Formats.Scenarios;
using LinkSim.Judging;
using LinkSim.Judging.Conditions;
using LinkSim.Lab.Sources;
using LinkSim.Protocol.Text;
using LinkSim.Reports.Folders;
using LinkSim.Transport.Threading;

namespace LinkSim.Lab.Suite;

/// <summary>Puts a source through scenarios, each on a fresh board.</summary>
/// <param name="source">What is tested.</param>
/// <param name="options">Their folder, if any, gets one folder for each scenario.</param>
/// <param name="panel">Replaces each scenario's own.</param>
/// <param name="lacking">What the source is declared not to do.</param>
internal sealed class SuiteRun(ISourceUnderTest source, BenchOptions options, Panel? panel, SourceFeatures lacking)
{
    private readonly ConcurrentDictionary<SuiteCase, string?> obstacles = new();

    public KnownFailures Known { get; init; } = KnownFailures.None;

    /// <summary>The suite, or the scenarios named, narrowed by patterns in which * stands for anything.</summary>
    /// <exception cref="InputException">A scenario is unknown, or nothing is left.</exception>
    public static List<SuiteCase> Select(
        IReadOnlyList<string> named,
        IReadOnlyList<string> filters,
        IReadOnlyList<string> exclusions,
        IReadOnlyList<string> settings
    )
    {
        static bool Matches(string name, string pattern) =>
            Regex.IsMatch(
                name,
                Regex.Escape(pattern.Trim()).Replace(@"\*", ".*", StringComparison.Ordinal),
                RegexOptions.IgnoreCase | RegexOptions.CultureInvariant | RegexOptions.NonBacktracking
            );
        SuiteCase[] all =
        [
            .. (named.Count > 0 ? named : Scenario.SuiteNames).Select(origin =>
            {
                var scenario = Scenario.Load(origin);
                RuleBook.CheckNames(scenario);
                bool isFile = !Scenario
                    .BuiltInNames.Concat(Scenario.SuiteNames)
                    .Contains(origin.Trim(), StringComparer.OrdinalIgnoreCase);
                return new SuiteCase(
                    $"{scenario}",
                    isFile ? Path.GetFullPath(origin) : origin,
                    settings.Aggregate(scenario, (sofar, setting) => sofar.With(setting)),
                    named.Count > 0
                );
            }),
        ];
        if (
            filters.Concat(exclusions).FirstOrDefault(pattern => !all.Any(each => Matches(each.Name, pattern))) is
            { } unmatched
        )
        {
            throw new InputException(
                $"No scenario matches {Words.Quote(unmatched)}; the nearest is "
                    + $"{Words.Nearest(unmatched, all.Select(each => each.Name))}, "
                    + "and 'linksim test --list' has them all."
            );
        }

        if (
            all.CountBy(each => each.Name, StringComparer.OrdinalIgnoreCase)
                .FirstOrDefault(each => each.Value > 1)
                .Key is
            { } twice
        )
        {
            throw new InputException($"Two scenarios are called {Words.Quote(twice)}; each needs a name of its own.");
        }

        List<SuiteCase> chosen =
        [
            .. all.Where(each =>
                (filters.Count == 0 || filters.Any(pattern => Matches(each.Name, pattern)))
                && !exclusions.Any(pattern => Matches(each.Name, pattern))
            ),
        ];
        return chosen.Count > 0 ? chosen : throw new InputException("--exclude leaves no scenario to run.");
    }

    /// <exception cref="InputException">None of them applies to this source or this panel.</exception>
    public void RequireOneThatApplies(IReadOnlyList<SuiteCase> cases, CancellationToken cancellation)
    {
        if (cases.All(each => Obstacle(each, cancellation) is not null))
        {
            throw new InputException(
                $"No scenario is left to run, since each would be skipped. {cases[0].Name}: "
                    + $"{Obstacle(cases[0], cancellation)}"
            );
        }
    }

    /// <summary>An interruption ends it early, and the scenarios that were not finished are skipped.</summary>
    public SuiteResult Run(
        IReadOnlyList<SuiteCase> cases,
        int jobs,
        Action<CaseResult> onCase,
        CancellationToken cancellation
    )
    {
        var results = new CaseResult?[cases.Count];
        try
        {
            Worker.ForEach(
                "test",
                cases.Count,
                jobs,
                index =>
                {
                    CaseResult result = Play(cases[index], options.OutputFolder, cancellation) with { Known = Known };
                    if (!cancellation.IsCancellationRequested)
                    {
                        onCase(results[index] = result);
                    }
                },
                cancellation
            );
        }
        catch (OperationCanceledException)
        {
            // What was finished still counts.
        }

        CaseResult[] all =
        [
            .. results.Select(
                (result, index) =>
                    result ?? new CaseResult(cases[index], null, "The run was interrupted.", default) { Known = Known }
            ),
        ];
        return new SuiteResult(source.Name, options.Board, all, results.Contains(null));
    }

    private CaseResult Play(SuiteCase test, string? root, CancellationToken cancellation)
    {
        var clock = Stopwatch.StartNew();
        string? folder = root is null ? null : Path.Combine(root, ReportFolder.SafeName(test.Name));
        if (Obstacle(test, cancellation) is { } reason)
        {
            // What an earlier run left must not pass for this one's.
            if (Directory.Exists(folder))
            {
                new ReportFolder(folder).ClaimScenario();
            }

            return new CaseResult(test, null, reason, clock.Elapsed);
        }

        RunResult result = source.Run(
            new Trial(test.Origin, PanelOf(test), options.With(scenario: test.Scenario, folder: folder)),
            cancellation
        );
        return new CaseResult(test, result, null, clock.Elapsed);
    }

    private Panel PanelOf(SuiteCase test) => panel ?? Panel.Load(test.Scenario.PanelName ?? Panel.DefaultName);

    /// <summary>Why a scenario does not apply, if it does not.</summary>
    private string? Obstacle(SuiteCase test, CancellationToken cancellation) =>
        obstacles.GetOrAdd(test, _ => FindObstacle(test, PanelOf(test), cancellation));

    private string? FindObstacle(SuiteCase test, Panel played, CancellationToken cancellation)
    {
        SourceFeatures needs = test.Scenario.Test?.Needs ?? SourceFeatures.None;
        SourceFeatures missing = needs & (lacking | source.Unseen);
        if (missing != SourceFeatures.None)
        {
            string reason = (missing & lacking) == 0 ? $", {source.WhyUnseen(missing)}" : "";
            return $"It needs {Words.List(missing.Names(), "and")}{reason}.";
        }

        if (LinkReach.Obstacle(test.Scenario, played, source.Limits ?? test.Scenario.Source.Limits) is { } beyond)
        {
            return beyond;
        }

        if (panel is null || test.IsNamed || test.Scenario.Test is null || played.Name == test.Scenario.PanelName)
        {
            return null;
        }

        // A scenario that was made for another panel applies if a good source can pass it on this one.
        try
        {
            Scenario plain = Scenario.Parse(test.Scenario.FileText, test.Name, test.Name);
            RunResult good = new ReferenceUnderTest().Run(
                new Trial(test.Origin, played, new BenchOptions { Scenario = plain }),
                cancellation
            );
            return good.Passed
                ? null
                : $"On {played} the reference source cannot pass it either ({good.Findings[0].Rule}).";
        }
        catch (InputException e)
        {
            return $"It does not suit {played}. {e.Message}";
        }
    }
}
