using System.CommandLine;
using LinkSim.Formats.Traces;
using LinkSim.Host.Options;
using LinkSim.Host.Output;
using LinkSim.Host.Shell;
using LinkSim.Judging.Results;
using LinkSim.Lab;

namespace LinkSim.Host.Commands;

internal static class AuxCommand
{
    public static Command Create(CommonOptions common, Terminal terminal)
    {
        var words = new Argument<string[]>("STEP")
        {
            Description =
                "read ADDRESS [COUNT], or write ADDRESS BYTES... An address is a register's name or hex, "
                + "and bytes are hex. "
                + "Without a step, a script of them is read from standard input; "
                + "it may also have the steps train and wait TIME",
        };
        var command = new Command("aux", "Power a panel up, and read or write its DPCD")
        {
            words,
            common.Panel,
            common.Scenario,
            common.Set,
            common.Seed,
            common.Board,
            common.Out,
            common.Waveform,
            common.WaveformSpan,
        };
        command.SetAction(parsed =>
        {
            Panel panel = common.LoadPanel(parsed);
            List<AuxStep> steps =
                parsed.GetValue(words) is [_, ..] step and not ["-"] ? [AuxScript.Parse(step)]
                : terminal.OpenInput() is { } input ? AuxScript.Read(input)
                : [];
            if (steps.Count == 0)
            {
                throw new InputException(
                    "There is nothing to do; give read ADDRESS [COUNT], write ADDRESS BYTES..., "
                        + "or a script on standard input."
                );
            }

            List<Access> accesses;
            using (var log = VerboseLog.If(parsed.GetValue(common.Verbose)))
            using (var bench = Bench.Open(panel, common.ForBench(parsed, log?.Logger, null)))
            {
                bench.PowerOn();
                accesses =
                [
                    .. steps
                        .TakeWhile(_ => !terminal.Interrupt.IsCancellationRequested)
                        .Select(each => Perform(bench, each))
                        .OfType<Access>(),
                ];
                bench.Finish();
            }

            Print(accesses, panel, parsed.GetValue(common.Json), terminal.Out);
            return terminal.Interrupt.IsCancellationRequested ? ExitCode.Interrupted : ExitCode.Passed;
        });
        return command;
    }

    private static Access? Perform(Bench bench, AuxStep step)
    {
        switch (step)
        {
            case AuxStep.Read(var address, var count):
                return new Access("read", address, bench.ReadDpcd(address, count));
            case AuxStep.Write(var address, var bytes):
                bench.WriteDpcd(address, bytes);
                return new Access("write", address, bytes);
            case AuxStep.Wait(var duration):
                bench.Port.Pass(duration);
                return null;
            default:
                bench.Train();
                return null;
        }
    }

    private static void Print(List<Access> accesses, Panel panel, bool asJson, TextWriter output)
    {
        if (!asJson)
        {
            TextTable.Write(
                output,
                accesses.SelectMany(access =>
                    DpcdView
                        .Rows(access.Address, access.Bytes, access.Kind == "write")
                        .Select(row => (string[])[access.Kind, .. row])
                )
            );
            return;
        }

        output.WriteLine(
            JsonDocuments.Create(json =>
            {
                json.WriteString("panel", panel.Name);
                json.WriteObjects("accesses", accesses, access =>
                {
                    json.WriteString("kind", access.Kind);
                    json.WriteNumber("address", access.Address);
                    json.WriteString("name", Protocol.Dpcd.DpcdMap.At(access.Address)?.Name);
                    json.WriteString("bytes", Convert.ToHexStringLower(access.Bytes));
                });
            })
        );
    }

    private sealed record Access(string Kind, int Address, byte[] Bytes);
}
