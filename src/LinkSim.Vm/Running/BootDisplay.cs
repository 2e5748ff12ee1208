using LinkSim.Formats.Scenarios;
using LinkSim.Lab;
using LinkSim.Vm.Gpu;
using LinkSim.Vm.Qemu;

namespace LinkSim.Vm.Running;

/// <summary>
/// A GPU and a panel for a driver that binds before the first trial, as one does that is built into its kernel or that
/// sees the GPU plugged in. Nothing of it is judged, and the agent unbinds it.
/// </summary>
internal sealed class BootDisplay(IMachine machine, Platform platform, ConfigurationSpace function) : IDisposable
{
    private ManualBench? bench;
    private DisplayEngine? gpu;

    public ulong Serve(BusAccess access)
    {
        gpu ??= Start();
        ulong value = gpu.Serve(access);
        gpu.Settle();
        return value;
    }

    public void Dispose() => bench?.Dispose();

    private DisplayEngine Start()
    {
        Panel panel = Panel.Load(Panel.DefaultName);
        var options = new BenchOptions();
        bench = ManualBench.Open(panel, options);
        var sink = ServedSink.Of(panel, options.Scenario.Sink);
        Vbt.For(bench.Port, options.Scenario, sink, panel.VideoModes[0].RefreshHz)
            .WriteRegion(new Mailbox(machine).OpRegion);
        return new DisplayEngine(platform, machine, function, bench.Port);
    }
}
