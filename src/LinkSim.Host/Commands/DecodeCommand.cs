using System.CommandLine;
using LinkSim.Host.Options;
using LinkSim.Host.Output;
using LinkSim.Host.Shell;
using LinkSim.Lab;
using LinkSim.Lab.Recordings;

namespace LinkSim.Host.Commands;

internal static class DecodeCommand
{
    public static Command Create(CommonOptions common, Terminal terminal)
    {
        var file = new Argument<string>("FILE")
        {
            Description = "A .sym or .10b recording, plain or compressed with xz or gzip",
        };
        var lanes = CommonOptions.Text("--lanes", "1|2|4", "How many lanes it interleaves (required)");
        var rate = CommonOptions.Text(
            "--rate",
            "GBPS|rbr|hbr|hbr2|hbr3",
            "The rate it was sent at, which gives the pixel clock"
        );
        var assr = new Option<bool>("--assr") { Description = "It was scrambled with eDP's alternate seed" };
        var command = new Command("decode", "Feed recorded symbols to the sink and report what it saw")
        {
            file,
            lanes,
            rate,
            assr,
            common.Board,
            common.Out,
            common.Waveform,
            common.WaveformSpan,
        };
        command.SetAction(parsed =>
        {
            int count = CommonOptions.LaneCount(parsed, lanes)
                ?? throw new InputException("A recording does not say how many lanes it has; give --lanes 1, 2 or 4.");
            RunResult result;
            using (var log = VerboseLog.If(parsed.GetValue(common.Verbose)))
            {
                BenchOptions options = common.ForBench(
                    parsed,
                    log?.Logger,
                    null,
                    CommonOptions.LinkRateOf(parsed, rate)
                );
                result = RecordingDecoder.Decode(
                    parsed.GetRequiredValue(file),
                    count,
                    parsed.GetValue(assr),
                    options,
                    terminal.Interrupt
                );
            }

            return ResultView.Print(result, parsed.GetValue(common.Json), terminal);
        });
        return command;
    }
}
