using System.CommandLine;
using LinkSim.Formats.Traces;
using LinkSim.Host.Options;
using LinkSim.Host.Output;
using LinkSim.Host.Shell;
using LinkSim.Lab;
using LinkSim.Lab.Watching;
using LinkSim.Protocol;
using LinkSim.Protocol.Text;
using LinkSim.Protocol.Wire;

namespace LinkSim.Host.Commands;

internal static class WatchCommand
{
    // Nothing can happen on an empty connector once HPD has risen, and a powered panel takes less than this to raise
    // it.
    private static readonly BoardTime LongestAlone = BoardTime.FromMilliseconds(250);

    public static Command Create(CommonOptions common, Terminal terminal)
    {
        var pattern = CommonOptions.Text(
            "--pattern",
            "NAME",
            $"The pattern that the source should show: {string.Join(", ", Picture.PatternNames)}"
        );
        var image = CommonOptions.Text(
            "--image",
            "FILE",
            "The PNG, JPEG or BMP picture that it should show, centred and never scaled"
        );
        var frames = CommonOptions.Text(
            "--frames",
            "N",
            "End after so many frames; of the pattern or image, if one is given"
        );
        var duration = CommonOptions.Text(
            "--duration",
            "TIME",
            "End after so much board time, as in 500ms, 30s, 10min or 8h [default: until Ctrl-C]"
        );
        var wired = CommonOptions.WiredOption();
        var order = CommonOptions.Text(
            "--lane-order",
            "LANES",
            "The connector's lanes on which the source's lanes 0, 1, ... arrive, as in 3,2,1,0"
        );
        var inverted = CommonOptions.Text(
            "--invert-lanes",
            "LANES",
            "The connector's lanes whose two wires are swapped, as in 0,1"
        );
        var command = new Command(
            "watch",
            "Play a panel for a source on the board's connector, show what it does, and judge it"
        )
        {
            common.Panel,
            pattern,
            image,
            frames,
            duration,
            wired,
            order,
            inverted,
            common.Scenario,
            common.Set,
            common.Seed,
            common.Board,
            common.Out,
        };
        command.SetAction(parsed =>
        {
            Panel panel = common.LoadPanel(parsed);
            Picture? expected = common.PictureOf(parsed, pattern, image);
            Pins pins = WiredPins.Parse(parsed.GetValue(wired) ?? "none");
            var lanes = ConnectorWiring.Of(Lanes(parsed, order), Lanes(parsed, inverted));
            long count = CommonOptions.Integer(parsed, frames, 1, int.MaxValue) ?? long.MaxValue;
            BoardTime end = CommonOptions.LongTime(parsed, duration) is { } time
                ? BoardTime.FromMilliseconds(time.TotalMilliseconds)
                : BoardTime.Never;
            RunResult result;
            using (var log = VerboseLog.If(parsed.GetValue(common.Verbose)))
            using (var screen = new LiveScreen(terminal, quiet: log is not null))
            {
                var view = new WatchView(screen, panel, common.ScenarioOf(parsed));
                BenchOptions options = common.ForBench(parsed, log?.Logger, view);
                bool alone = Watcher.HasNoSource(options);
                end = alone ? EndAlone(options.Board, end, terminal) : end;
                using var watcher = Watcher.Open(panel, options, pins, expected, lanes);
                screen.Print(
                    watcher.Now,
                    $"Playing {panel} on the {watcher.Client.Board.Name} board's connector; Ctrl-C ends the watch"
                );
                while (
                    watcher.Now < end
                    && (expected is null ? watcher.Frames : watcher.Matches) < count
                    && !terminal.Interrupt.IsCancellationRequested
                )
                {
                    watcher.Step(end - watcher.Now);
                    view.Refresh(watcher);
                    end = alone && (watcher.Client.Events.Pins & Pins.Hpd) != 0 ? watcher.Now : end;
                }

                view.Flush();
                result = watcher.Finish();
            }

            // Ctrl-C is the usual way to end, so it does not mark the verdict.
            return ResultView.Print(
                result,
                parsed.GetValue(common.Json),
                terminal with
                {
                    Interrupt = default,
                },
                parsed.GetValue(common.Out) is { } folder
                    ?
                    [
                        ["Saved", folder],
                    ]
                    : []
            );
        });
        return command;
    }

    private static int[] Lanes(ParseResult parsed, Option<string> option)
    {
        string text = parsed.GetValue(option) ?? "";
        int[] lanes =
        [
            .. text.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries)
                .Select(word => word is [var digit] ? digit - '0' : -1),
        ];
        return
            lanes.All(lane => lane is >= 0 and < LinkConfiguration.MaxLanes) && lanes.Distinct().Count() == lanes.Length
            ? lanes
            : throw new InputException(
                $"{option.Name} must list lanes from 0 to 3, each once, as in 1,0; it is {Words.Quote(text)}."
            );
    }

    private static BoardTime EndAlone(string board, BoardTime end, Terminal terminal)
    {
        string problem =
            $"Nothing is plugged into the connector of the {board} board; watch a GPU with --board usb, "
            + "or try a driver without hardware with 'linksim test'.";
        terminal.Warn([end == BoardTime.Never ? throw new InputException(problem) : problem]);
        return BoardTime.Min(end, LongestAlone);
    }
}
