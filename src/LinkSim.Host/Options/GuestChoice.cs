using System.CommandLine;
using LinkSim.Lab.Drivers;
using LinkSim.Vm.Gpu;
using LinkSim.Vm.Running;

namespace LinkSim.Host.Options;

/// <summary>The options that put a guest's kernel in the source's place.</summary>
internal sealed class GuestChoice
{
    private readonly Option<string> gpu = CommonOptions.Text(
        "--gpu",
        string.Join('|', Platform.All.Select(each => each.Name)),
        $"The GPU that the guest sees [default: {Platform.KabyLake.Name}]"
    );

    private readonly Option<string> append = CommonOptions.Text(
        "--append",
        "TEXT",
        "More for the guest's kernel command line, such as i915.enable_dpcd_backlight=2"
    );

    public Option<string> Guest { get; } =
        CommonOptions.Text("--guest", "GUEST", "Boot this folder from 'linksim vm prepare', and test its i915");

    public Option<string>[] Options => [Guest, gpu, append];

    public bool IsGiven(ParseResult parsed) => parsed.GetValue(Guest) is not null;

    /// <exception cref="InputException">An option for a guest is given without one.</exception>
    public void RefuseOthers(ParseResult parsed)
    {
        if (Options.FirstOrDefault(option => parsed.GetValue(option) is not null) is { } given)
        {
            throw new InputException($"{given.Name} is for a guest, so give --guest too.");
        }
    }

    /// <exception cref="InputException">There is no such guest or GPU.</exception>
    public GuestOptions Read(ParseResult parsed, string[] command, string? timeLimit)
    {
        string folder = parsed.GetValue(Guest)
            ?? throw new InputException("Give --guest, with a folder that 'linksim vm prepare --out' has made.");
        Platform platform = Platform.Named(parsed.GetValue(gpu) ?? Platform.KabyLake.Name);
        return new GuestOptions(Vm.Guests.Guest.Open(folder), platform)
        {
            Command = command,
            KernelOptions = parsed.GetValue(append) ?? "",
            TimeLimit = timeLimit is null
                ? GuestOptions.DefaultTimeLimit
                : DriverVariables.ParseTimeLimit(timeLimit, "--time-limit"),
        };
    }
}
