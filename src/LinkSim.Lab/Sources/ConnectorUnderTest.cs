using System.Diagnostics;
using LinkSim.Formats.Scenarios;
using LinkSim.Formats.Traces;
using LinkSim.Lab.Boards;
using LinkSim.Lab.Drivers;
using LinkSim.Lab.Watching;
using LinkSim.Protocol;
using LinkSim.Protocol.Text;
using LinkSim.Protocol.Wire;
using LinkSim.Reports.Folders;

namespace LinkSim.Lab.Sources;

/// <summary>
/// A GPU on the board's connector. The panel is plugged in, and the user's hook makes the GPU set a mode.
/// </summary>
/// <param name="hook">The command.</param>
/// <param name="timeout">The real time that it gets.</param>
/// <param name="settle">How long the GPU is watched after it.</param>
/// <param name="wired">The pins that the GPU drives.</param>
internal sealed class ConnectorUnderTest(IReadOnlyList<string> hook, TimeSpan timeout, BoardTime settle, Pins wired)
    : ISourceUnderTest
{
    private const Pins BacklightPins = WiredPins.LedVccs | Pins.LedEn | Pins.LedPwm;

    // A GPU runs in real time, and needs some to notice that the last scenario's panel has gone.
    private static readonly TimeSpan Unplugged = TimeSpan.FromMilliseconds(500);

    public string Name => $"the GPU that {Words.Quote(string.Join(' ', hook))} drives";

    public TraceScope Scope => TraceScope.Connector;

    public SourceFeatures Unseen =>
        ((wired & WiredPins.Vccs) == 0 ? SourceFeatures.Power : 0)
        | ((wired & BacklightPins) != BacklightPins ? SourceFeatures.Backlight : 0);

    public RunResult Run(Trial trial, CancellationToken cancellation)
    {
        var (origin, panel, options) = trial;
        using var watcher = Watcher.Open(panel, options, wired, null);
        bool realTime = BoardCatalog.TraitsOf(options.Board).IsPhysical;
        string printed;
        using (
            var command = new UserCommand(
                hook,
                [(DriverVariables.Scenario, origin), (DriverVariables.Action, trial.Action.Name())]
            )
        )
        {
            // Virtual time stands still for the hook, so that the trace does not depend on how long it takes.
            for (
                var clock = Stopwatch.StartNew();
                !command.WaitForExit(realTime ? TimeSpan.Zero : UserCommand.PollInterval) && clock.Elapsed < timeout;

            )
            {
                cancellation.ThrowIfCancellationRequested();
                watcher.Step(realTime ? null : BoardTime.Zero);
            }

            var (trouble, fails) = (
                command.ExitCode == 0 ? null : command.Ending ?? UserCommand.Overdue(timeout),
                command.ExitCode is null || command.Crashed
            );
            printed = command.Stop();
            if (trouble is not null)
            {
                // Where the panel cannot be trained, a good hook fails too.
                watcher.Client.Remark(
                    LibraryUnderTest.CommandRule,
                    fails ? Severity.Error : Severity.Warning,
                    $"The hook {trouble}.{UserCommand.LastWords(printed)}"
                );
            }
        }

        for (BoardTime end = watcher.Now + settle; watcher.Now < end; watcher.Step(end - watcher.Now))
        {
            cancellation.ThrowIfCancellationRequested();
        }

        RunResult result = watcher.Finish();
        if (options.OutputFolder is { } path)
        {
            new ReportFolder(path).WriteText(LibraryUnderTest.LogName, printed);
        }

        watcher.Dispose();
        cancellation.WaitHandle.WaitOne(realTime ? Unplugged : TimeSpan.Zero);
        return result;
    }
}
