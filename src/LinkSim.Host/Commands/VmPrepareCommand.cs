using System.CommandLine;
using LinkSim.Host.Options;
using LinkSim.Host.Shell;
using LinkSim.Judging.Results;
using LinkSim.Soak.Plans;
using LinkSim.Vm.Guests;

namespace LinkSim.Host.Commands;

internal static class VmPrepareCommand
{
    public static Command Create(CommonOptions common, Terminal terminal)
    {
        var folder = CommonOptions.Text("--out", "GUEST", "The folder to make");
        var kernel = CommonOptions.Text(
            "--kernel",
            "FILE.deb|DIR|NAME",
            $"A kernel package, a built tree, or a package for apt to download [default: {KernelPackage.Usual}]"
        );
        var add = new Option<string[]>("--add")
        {
            HelpName = "PATH[=/PLACE]",
            Description = "Copy a file, a folder or a program with its libraries into the guest. Repeatable",
        };
        var command = new Command("prepare", "Make a guest from a kernel, without installing it")
        {
            folder,
            kernel,
            add,
        };
        command.SetAction(parsed =>
        {
            string target = parsed.GetValue(folder) ?? throw new InputException("Give --out, the folder to make.");
            var maker = new GuestMaker(
                parsed.GetValue(kernel) ?? KernelPackage.Usual,
                parsed.GetValue(add) ?? [],
                terminal.Error.WriteLine
            );
            Guest guest = maker.Make(target, terminal.Interrupt);
            terminal.Out.WriteLine(parsed.GetValue(common.Json) ? Json(guest) : Summary(guest, target));
            return ExitCode.Passed;
        });
        return command;
    }

    private static string Summary(Guest guest, string folder) =>
        $"Made a guest of Linux {guest.KernelVersion}. Next: "
        + $"linksim {ShellWords.Line(["vm", "run", "--guest", folder])}";

    private static string Json(Guest guest) =>
        JsonDocuments.Create(json =>
        {
            json.WriteString("guest", guest.Folder);
            json.WriteString("kernel", guest.KernelVersion);
        });
}
