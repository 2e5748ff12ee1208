using System.Diagnostics;
using System.Globalization;
using System.Text.Json;
using LinkSim.Formats.Scenarios;
using LinkSim.Formats.Traces;
using LinkSim.Lab.Drivers;
using LinkSim.Protocol;
using LinkSim.Reports;
using LinkSim.Reports.Folders;

namespace LinkSim.Lab.Sources;

/// <summary>
/// A program that is linked to the C library. The library plays the scenario within it, and saves the run where it is
/// told to.
/// </summary>
internal sealed class LibraryUnderTest(IReadOnlyList<string> words, TimeSpan timeout, BoardTime timeLimit)
    : ISourceUnderTest
{
    public const string CommandRule = "test.command",
        LogName = "command.log";

    private const string PanelName = "panel.toml";
    private const string Looping =
        "it was calling the library to the last, so give each of its loops a limit, or raise --timeout";
    private const string Stuck =
        "its trace had stopped growing, so look for a loop or a wait that neither uses AUX nor moves a pin";

    public string Name => Protocol.Text.Words.Printable(string.Join(' ', words));

    public TraceScope Scope => TraceScope.Driver;

    public RunResult Run(Trial trial, CancellationToken cancellation)
    {
        if (trial.Options.OutputFolder is { } path)
        {
            return RunIn(Path.GetFullPath(path), trial, cancellation);
        }

        // The program needs a folder even if nobody wants it, and nothing that is done there needs remembering.
        DirectoryInfo temporary = ReportFolder.CreateTemporary();
        try
        {
            return new OutputChanges().Around(() => RunIn(temporary.FullName, trial, cancellation));
        }
        finally
        {
            temporary.Delete(recursive: true);
        }
    }

    private RunResult RunIn(string path, Trial trial, CancellationToken cancellation)
    {
        var folder = new ReportFolder(path);
        folder.ClaimScenario();
        folder.WriteText(PanelName, trial.Panel.FileText);
        using var command = new UserCommand(words, Variables(trial, folder, path));
        string? trouble = Await(command, folder, cancellation);
        string printed = command.Stop();
        folder.WriteText(LogName, printed);
        Scenario scenario = trial.Options.Scenario;
        void Complain(string message)
        {
            var header = new TraceHeader(trial.Panel, trial.Options.Board, scenario.Title)
            {
                Scope = Scope,
                Scenario = scenario,
            };
            folder.Guard(() =>
                Conclude(folder.PathOf(FileNames.Trace), header, message + UserCommand.LastWords(printed))
            );
        }

        if (trouble is not null)
        {
            Complain(trouble);
        }

        // The verdict is this program's, which may be newer than the library.
        RunResult result = RunFiles.Remake(path, null).Result;
        if (scenario.Test is null && result is { Verdict: not Verdict.Fail, Trained: not true })
        {
            Complain("The command never trained the link, which a scenario without a pass condition asks for.");
            result = RunFiles.Remake(path, null).Result;
        }

        folder.WriteText(FileNames.Result, result.ToJson() + "\n");
        if (trial.Options.Observer is { } observer)
        {
            using var reader = new TraceReader(folder.PathOf(FileNames.Trace));
            reader.Replay(observer);
        }

        return result;
    }

    private (string Name, string? Value)[] Variables(Trial trial, ReportFolder folder, string path) =>
        [
            (DriverVariables.Panel, folder.PathOf(PanelName)),
            (DriverVariables.Scenario, trial.Origin),
            (DriverVariables.Out, path),
            (DriverVariables.Board, trial.Options.Board),
            (
                DriverVariables.Settings,
                string.Join('\n', trial.Options.Scenario.Settings.Select(setting => setting.ReplaceLineEndings(" ")))
            ),
            (DriverVariables.Seed, trial.Options.Seed.ToString(CultureInfo.InvariantCulture)),
            (DriverVariables.TimeLimit, $"{timeLimit.Microseconds}us"),
            (DriverVariables.Action, trial.Action.Name()),
        ];

    /// <summary>Waits for the command, and returns what was wrong with how it ended, if anything.</summary>
    private string? Await(UserCommand command, ReportFolder folder, CancellationToken cancellation)
    {
        var clock = Stopwatch.StartNew();
        var trace = new FileInfo(folder.PathOf(FileNames.Trace));
        long halfway = 0;
        while (!command.WaitForExit(UserCommand.PollInterval) && clock.Elapsed < timeout && !RanOutOfTime(folder))
        {
            halfway = clock.Elapsed < timeout / 2 ? LengthOf(trace) : halfway;
            cancellation.ThrowIfCancellationRequested();
        }

        // Ctrl-C reaches the command too, and must not count against it.
        cancellation.ThrowIfCancellationRequested();
        return command.Ending switch
        {
            _ when RanOutOfTime(folder) => null,
            null => $"The command {UserCommand.Overdue(timeout)}; {(LengthOf(trace) > halfway ? Looping : Stuck)}.",
            var ending when command.Crashed => $"The command {ending}.",
            var ending when !File.Exists(trace.FullName) =>
                $"The command {ending} without opening the test's panel; call linksim_open(NULL, NULL).",
            var ending when !File.Exists(folder.PathOf(FileNames.Result)) =>
                $"The command {ending} without calling linksim_close.",
            _ => null,
        };
    }

    private static long LengthOf(FileInfo file)
    {
        file.Refresh();
        return file.Exists ? file.Length : 0;
    }

    /// <summary>Ends a trace that its writer left unfinished, or never began, with a remark on the command.</summary>
    private static bool Conclude(string path, TraceHeader header, string message)
    {
        byte[] kept = File.Exists(path) ? File.ReadAllBytes(path) : [];
        int whole = Array.LastIndexOf(kept, (byte)'\n') + 1,
            last = kept.AsSpan(0, Math.Max(0, whole - 1)).LastIndexOf((byte)'\n') + 1;
        using var line = last > 0 ? JsonDocument.Parse(kept.AsMemory(last..whole)) : null;
        var fresh = new MemoryStream();
        using (var writer = new TraceWriter(fresh, header))
        {
            writer.Add(
                new RemarkEvent(
                    new BoardTime(line?.RootElement.GetProperty("timeNs").GetInt64() ?? 0),
                    CommandRule,
                    Severity.Error,
                    message
                )
            );
        }

        byte[] ending = fresh.ToArray();
        File.WriteAllBytes(
            path,
            whole == 0 ? ending : [.. kept.AsSpan(0, whole), .. ending.AsSpan(Array.IndexOf(ending, (byte)'\n') + 1)]
        );
        return true;
    }

    // A driver that ignores the library's errors would otherwise spin until the time-out.
    private static bool RanOutOfTime(ReportFolder folder) =>
        File.Exists(folder.PathOf(FileNames.Page))
        && folder
            .Guard(() => File.ReadAllText(folder.PathOf(FileNames.Result)))
            .Contains($"\"{SourcePort.TimeLimitRule}\"", StringComparison.Ordinal);
}
