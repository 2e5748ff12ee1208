using System.CommandLine;
using LinkSim.Host.Options;
using LinkSim.Host.Output;
using LinkSim.Host.Shell;
using LinkSim.Lab;
using LinkSim.Lab.Sources;
using LinkSim.Protocol;
using LinkSim.Vm.Qemu;
using LinkSim.Vm.Running;

namespace LinkSim.Host.Commands;

internal sealed class VmCommand(CommonOptions common, Terminal terminal)
{
    private const int DefaultFrames = 10;
    private const string DefaultPattern = "ramp";

    private readonly GuestChoice guest = new();

    private readonly Option<string> pattern = CommonOptions.Text(
        "--pattern",
        "NAME",
        $"{string.Join(", ", Picture.PatternNames)} [default: {DefaultPattern}, or none with a command]"
    );

    private readonly Option<string> image = CommonOptions.Text(
        "--image",
        "FILE",
        "A PNG, JPEG or BMP picture to show, centred and never scaled"
    );

    private readonly Option<string> frames = CommonOptions.Text(
        "--frames",
        "N",
        $"Show the picture for at least this many frames [default: {DefaultFrames}]"
    );

    private readonly Option<string> timeLimit = CommonOptions.Text(
        "--time-limit",
        "TIME",
        "The guest's own time after which it has hung [default: 60s, and the time of --frames]"
    );

    private readonly Argument<string[]> words = new("COMMAND")
    {
        Description = "After --: a program to run in the guest, in place of showing the picture",
    };

    public static Command Create(CommonOptions common, Terminal terminal) =>
        new("vm", "Let the i915 driver of a real Linux kernel, under QEMU, light the panel")
        {
            VmPrepareCommand.Create(common, terminal),
            new VmCommand(common, terminal).CreateRun(),
        };

    private Command CreateRun()
    {
        var command = new Command("run", "Boot a guest, let it set a mode or run a command, power down and judge");
        Option[] options =
        [
            .. guest.Options,
            common.Panel,
            common.Refresh,
            pattern,
            image,
            frames,
            common.Scenario,
            common.Set,
            common.Seed,
            common.Board,
            common.Out,
            timeLimit,
        ];
        Array.ForEach(options, command.Add);
        command.Add(words);
        command.SetAction(Run);
        return command;
    }

    private int Run(ParseResult parsed)
    {
        string[] command = parsed.GetValue(words) ?? [];
        SourceOptions.CheckCommand(parsed, command);
        Panel panel = common.LoadPanel(parsed);
        Picture? picture = common.PictureOf(parsed, pattern, image);
        int count = (int)(CommonOptions.Integer(parsed, frames, 1, int.MaxValue) ?? DefaultFrames);
        bool asJson = parsed.GetValue(common.Json);
        using var log = VerboseLog.If(parsed.GetValue(common.Verbose));
        var progress = new RunProgress(terminal, count, quiet: true);
        BenchOptions bench = common.ForBench(parsed, log?.Logger, progress);
        if (command.Length > 0)
        {
            IdleOptions.Warn(parsed, [frames], "with a command, which decides that for itself");
        }

        GuestOptions options = guest.Read(parsed, command, parsed.GetValue(timeLimit));
        BoardTime showing = panel.Mode(bench.RefreshHz).Timing.FramePeriod * count;
        options = options with
        {
            ExpectsPicture = command.Length == 0 || picture is not null,
            OnOutput = (asJson ? terminal.Error : terminal.Out).Write,
            TimeLimit = options.TimeLimit + (parsed.GetValue(timeLimit) is null ? showing : BoardTime.Zero),
        };
        using var source = new GuestUnderTest(options, QemuProgram.Find());
        var trial = new Trial("", panel, bench)
        {
            Picture = picture ?? Picture.Pattern(DefaultPattern),
            Frames = count,
        };
        RunResult result = source.Run(trial, terminal.Interrupt);
        return ResultView.Print(
            result,
            asJson,
            terminal,
            [
                ["Source", source.Name],
                .. progress.LastLines(bench.OutputFolder),
            ]
        );
    }
}
