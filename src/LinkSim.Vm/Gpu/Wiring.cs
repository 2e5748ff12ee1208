using LinkSim.Formats.Scenarios;
using LinkSim.Judging.Rules;
using LinkSim.Lab;

namespace LinkSim.Vm.Gpu;

/// <summary>What every block of the display engine is connected to.</summary>
internal sealed record Wiring(
    Platform Platform,
    RegisterFile Registers,
    GuestClock Clock,
    Interrupts Interrupts,
    SourcePort Port
)
{
    private readonly HashSet<string> admitted = [];

    /// <summary>The features that the driver has switched on, at any time.</summary>
    public SourceFeatures Used { get; set; }

    /// <summary>Says, once, that the driver uses something that the model lacks. The run can then not pass.</summary>
    public void Unmodelled(string what, string consequence)
    {
        if (admitted.Add(what))
        {
            Port.Remark(
                KernelRule.Unmodelled,
                Severity.Warning,
                $"The driver uses {what}, which the model of the GPU lacks, so {consequence}."
            );
        }
    }
}
