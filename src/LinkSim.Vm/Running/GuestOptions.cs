using LinkSim.Protocol;
using LinkSim.Vm.Gpu;
using LinkSim.Vm.Guests;

namespace LinkSim.Vm.Running;

/// <summary>What is booted, and what it does in each trial.</summary>
internal sealed record GuestOptions(Guest Guest, Platform Gpu)
{
    public static BoardTime DefaultTimeLimit => BoardTime.FromMilliseconds(60_000);

    /// <summary>Run in the guest in place of a modeset, unless it is empty.</summary>
    public IReadOnlyList<string> Command { get; init; } = [];

    /// <summary>More for the kernel's command line.</summary>
    public string KernelOptions { get; init; } = "";

    /// <summary>Of the guest's own time, for each trial. Beyond it, the guest has hung.</summary>
    public BoardTime TimeLimit { get; init; } = DefaultTimeLimit;

    /// <summary>Whether the trial's picture must reach the sink.</summary>
    public bool ExpectsPicture { get; init; }

    /// <summary>Gets what the command prints, as it comes.</summary>
    public Action<string>? OnOutput { get; init; }
}
