using System.CommandLine;
using LinkSim.Formats.Traces;
using LinkSim.Host.Options;
using LinkSim.Host.Output;
using LinkSim.Host.Shell;
using LinkSim.Judging.Results;
using LinkSim.Lab;
using LinkSim.Lab.Boards;
using LinkSim.Lab.Sources;
using LinkSim.Protocol.Text;
using LinkSim.Reports;
using LinkSim.Reports.Folders;
using LinkSim.Soak.Plans;
using LinkSim.Soak.Reports;
using LinkSim.Soak.Running;
using LinkSim.Soak.Store;

namespace LinkSim.Host.Commands;

internal sealed class SoakCommand(CommonOptions common, Terminal terminal)
{
    private const long DefaultTraceBudget = 256_000_000;

    private static readonly TimeSpan DefaultPatience = TimeSpan.FromHours(1);

    private readonly Option<string> database = CommonOptions.Text("--db", "FILE", "The SQLite file for the results");
    private readonly Option<string> iterations = CommonOptions.Text(
        "--iterations",
        "N",
        "End after so many, over all resumes and shards"
    );
    private readonly Option<string> duration = CommonOptions.Text(
        "--duration",
        "TIME",
        "End after so much real time, over all resumes, as in 20min or 240h"
    );
    private readonly Option<bool> resume = new("--resume")
    {
        Description = "Carry on with the soak in the database, which has its plan, seed, shard, board and target",
    };

    private readonly Option<string> shard = CommonOptions.Text(
        "--shard",
        "I/N",
        "Play only the I-th of every N iterations, counted from 1"
    );
    private readonly Option<string> traceBudget = CommonOptions.Text(
        "--trace-budget",
        "SIZE",
        "The most space that the traces of failures may take [default: 256MB]"
    );
    private readonly Option<string> patience = CommonOptions.Text(
        "--outage-limit",
        "TIME",
        "How long to wait for a board that has gone [default: 1h]"
    );
    private readonly Option<string> folder = CommonOptions.Text(
        "--out",
        "DIR",
        "At the end, save report.html, junit.xml and the failures here"
    );
    private readonly Option<bool> showPlan = new("--show-plan")
    {
        Description = "Check the plan and print its file, and run nothing",
    };
    private readonly JobsOption jobs = new("Iterations");
    private readonly PlanOptions plans = new(common);
    private readonly SourceOptions outside = new();

    public static Command Create(CommonOptions common, Terminal terminal) => new SoakCommand(common, terminal).Create();

    private Command Create()
    {
        var command = new Command("soak", "Run seeded iterations for hours or days, and keep the results in a database")
        {
            database,
            iterations,
            duration,
            resume,
            shard,
            jobs.Option,
            common.Seed,
        };
        plans.All.Concat([showPlan, common.Board, folder, traceBudget, patience]).ToList().ForEach(command.Add);
        outside.AddTo(command);
        command.SetAction(parsed => parsed.GetValue(showPlan) ? ShowPlan(parsed) : Soak(parsed));
        return command;
    }

    private int ShowPlan(ParseResult parsed)
    {
        string text = PlanFile.Read(plans.Source(parsed)).Source.Text;
        Option[] idle =
        [
            database,
            iterations,
            duration,
            resume,
            shard,
            jobs.Option,
            common.Seed,
            common.Board,
            folder,
            traceBudget,
            patience,
        ];
        IdleOptions.Warn(parsed, idle, "with --show-plan");
        outside.WarnOfAll(parsed, "with --show-plan");
        terminal.Out.Write(
            parsed.GetValue(common.Json) ? JsonDocuments.Create(json => json.WriteString("file", text)) + "\n" : text
        );
        return ExitCode.Passed;
    }

    private int Soak(ParseResult parsed)
    {
        string path = parsed.GetValue(database)
            ?? throw new InputException("A soak needs --db FILE, to keep its results in.");
        using (var claimed = new ClaimedDatabase(path, parsed.GetValue(resume)))
        {
            Run(parsed, claimed);
        }

        var report = new SoakReport(new SoakSummary([path]), IsMerge: false);
        SoakView.Print(
            report,
            parsed.GetValue(folder) is { } saved ? SoakFiles.Save(report, saved) : null,
            parsed.GetValue(common.Json),
            terminal
        );
        if (report.Soak.Totals.Failed > 0)
        {
            return ExitCode.Failed;
        }

        if (report.Soak.Unfinished.Any())
        {
            return ExitCode.Interrupted;
        }

        return report.Gaps.Count > 0 ? ExitCode.Incomplete : ExitCode.Passed;
    }

    private void Run(ParseResult parsed, ClaimedDatabase claimed)
    {
        SoakHeader? stored = claimed.Stored;
        var budget = TraceBudget(parsed);
        TimeSpan limit = CommonOptions.LongTime(parsed, patience) ?? DefaultPatience;
        var target = Target(parsed, stored);
        var board = new BenchOptions
        {
            Board = parsed.GetValue(common.Board) ?? stored?.Board ?? BoardCatalog.DefaultName,
            BoardOptions = common.BoardOptionsOf(parsed),
        };
        ISourceUnderTest source = outside.Source(parsed, board);
        using var machines = source as IDisposable;
        int threads = jobs.Of(parsed, source, board);
        var player = new Player(source, board, source.CanBeSteered ? [] : [.. outside.Arguments(parsed)]);
        SoakPlan plan = PlanFile.Read(plans.Source(parsed, stored?.Plan));
        OutputChanges.Current?.Protect(plan.Files.Append(plan.Condition?.Origin ?? ""));
        var header = new SoakHeader(
            plan.Source,
            plan.Id,
            stored is not null && parsed.GetValue(common.Seed) is null ? stored.Seed : common.SeedOf(parsed),
            parsed.GetValue(shard) is { } part ? Shard.Parse(part) : stored?.Shard ?? Shard.Whole,
            board.Board,
            source.CanBeSteered ? null : ShellWords.Line(outside.Identity(parsed)),
            target
        )
        {
            Files = [.. plan.Files],
        };

        // The database is made only once all that was asked for is known to be sound.
        Probe(board);
        if (parsed.GetValue(folder) is { } results)
        {
            RunFiles.ClaimSummary(results);
        }

        var store = new SoakWriter(claimed, header, budget);
        terminal.Warn(plan.Panels.SelectMany(each => each.Panel.Warnings));
        terminal.Warn([.. store.Warnings, .. plan.RivalConditions]);
        WarnOfIdleOptions(parsed, plan, board, source);
        long before = store.Iterations;
        using var metrics = new SoakMetrics();
        using var progress = new SoakProgress(terminal, store, parsed.GetValue(resume));
        try
        {
            new SoakRun(plan, player, store, metrics, progress)
            {
                Jobs = threads,
                Patience = limit,
                ProbeBoard = () => Probe(board),
            }.Run(terminal.Interrupt);
        }
        catch (OperationCanceledException)
        {
            // What was saved is summed up all the same.
        }
        catch (InputException) when (store.Iterations == 0)
        {
            claimed.DiscardIfNew();
            throw;
        }
        finally
        {
            // Whatever stops it now is no refusal, and an earlier verdict must not pass for this soak's.
            if (store.Iterations > before)
            {
                OutputChanges.Current?.Commit();
            }
        }
    }

    private void WarnOfIdleOptions(ParseResult parsed, SoakPlan plan, BenchOptions board, ISourceUnderTest source)
    {
        if (!BoardCatalog.TraitsOf(board.Board).IsPhysical && terminal.Cable is null)
        {
            IdleOptions.Warn(parsed, [patience], $"on the {board.Board} board, which cannot go away");
        }

        if (!source.CanBeSteered)
        {
            const string When = "on a command, which decides that for itself";
            IdleOptions.Warn(parsed, plans.OfReferenceSource, When);

            // The length of a sleep only goes with its action, and the default plan has one.
            IEnumerable<Ingredient> all = plan.Always.Concat(
                plan.Faults.SelectMany(fault => fault.Ingredients).Where(each => each.Key != "source.sleep")
            );
            IdleOptions.Warn(parsed, all.Where(OutsideIterations.Ignores).Select(each => each.Key), When);
        }
    }

    private static void Probe(BenchOptions options)
    {
        using var board = BoardCatalog.Open(options.Board, options.BoardOptions);
        _ = new BoardClient(board, new TraceFanOut());
    }

    private SoakTarget Target(ParseResult parsed, SoakHeader? stored) =>
        (
            CommonOptions.Integer(parsed, iterations, 1, 1_000_000_000_000),
            CommonOptions.LongTime(parsed, duration)
        ) switch
        {
            (null, null) => stored?.Target
                ?? throw new InputException("A new soak needs --iterations N or --duration TIME, as in 240h."),
            (not null, not null) => throw new InputException("Give either --iterations or --duration, not both."),
            var (count, time) => new SoakTarget(count, time),
        };

    private long TraceBudget(ParseResult parsed) =>
        parsed.GetValue(traceBudget) is not { } text ? DefaultTraceBudget
        : Quantity.TryParse(
            text,
            ("kB", 1e3),
            ("MB", 1e6),
            ("GB", 1e9),
            ("KiB", 1 << 10),
            ("MiB", 1 << 20),
            ("GiB", 1 << 30),
            ("B", 1)
        )
            is >= 0
                and <= 1e15
                and var bytes
            ? (long)bytes
        : text.Trim() == "0" ? 0
        : throw new InputException(
            $"--trace-budget must be a size with its unit, as in 500MB, or 0; not {Words.Quote(text)}."
        );
}
