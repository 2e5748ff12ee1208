using LinkSim.Tests.Support;

namespace LinkSim.Tests.Boards;

/// <summary>
/// What every board must do. Each board has a subclass; the parts of this class are in the files beside it.
/// </summary>
public abstract partial class BoardSuite
{
    /// <summary>The category of tests that plug a source in, which nothing can do over USB.</summary>
    internal const string NeedsSimulatedConnector = "SimulatedConnector";

    protected abstract string Board { get; }

    private Rig Open(string panel = null) => new(Board, panel is null ? null : TinyPanels.Parse(panel));

    private Rig OpenPowered(string panel = null)
    {
        Rig rig = Open(panel);
        rig.Bench.PowerOn();
        return rig;
    }
}

[TestClass]
public sealed class SimBoardTests : BoardSuite
{
    protected override string Board => "sim";
}

[TestClass]
public sealed class RtlBoardTests : BoardSuite
{
    protected override string Board => "rtl";

    protected override int RandomCases => 20;

    [TestInitialize]
    public void NeedVerilator() => Surroundings.NeedBoard("rtl");
}
