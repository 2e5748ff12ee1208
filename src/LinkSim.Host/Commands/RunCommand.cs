using System.CommandLine;
using LinkSim.Host.Options;
using LinkSim.Host.Output;
using LinkSim.Host.Shell;
using LinkSim.Lab;

namespace LinkSim.Host.Commands;

internal static class RunCommand
{
    private const int DefaultFrames = 60;
    private const string DefaultPattern = "ramp";

    public static Command Create(CommonOptions common, Terminal terminal)
    {
        var pattern = CommonOptions.Text(
            "--pattern",
            "NAME",
            $"{string.Join(", ", Picture.PatternNames)} [default: {DefaultPattern}]"
        );
        var image = CommonOptions.Text(
            "--image",
            "FILE",
            "A PNG, JPEG or BMP picture to send, centred and never scaled"
        );
        var frames = CommonOptions.Text("--frames", "N", $"How many pictures to send [default: {DefaultFrames}]");
        var command = new Command(
            "run",
            "Power a panel up, train the link, stream frames, check their CRCs and power down"
        )
        {
            common.Panel,
            common.Refresh,
            pattern,
            image,
            frames,
            common.Lanes,
            common.Rate,
            common.Bpc,
            common.Scenario,
            common.Set,
            common.Seed,
            common.Board,
            common.Out,
            common.UsbRate,
            common.Waveform,
            common.WaveformSpan,
        };
        command.SetAction(parsed =>
        {
            Panel panel = common.LoadPanel(parsed);
            int count = (int)(CommonOptions.Integer(parsed, frames, 1, int.MaxValue) ?? DefaultFrames);
            Picture picture = common.PictureOf(parsed, pattern, image) ?? Picture.Pattern(DefaultPattern);
            var progress = new RunProgress(terminal, count, quiet: parsed.GetValue(common.Verbose));
            RunResult result;
            using (var log = VerboseLog.If(parsed.GetValue(common.Verbose)))
            using (var bench = Bench.Open(panel, common.ForBench(parsed, log?.Logger, progress)))
            {
                result = progress.Around(() => bench.Run(picture, count, terminal.Interrupt));
            }

            return ResultView.Print(
                result,
                parsed.GetValue(common.Json),
                terminal,
                progress.LastLines(parsed.GetValue(common.Out))
            );
        });
        return command;
    }
}
