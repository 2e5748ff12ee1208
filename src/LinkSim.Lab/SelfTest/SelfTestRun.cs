using LinkSim.Formats.Traces;
using LinkSim.Lab.Boards;
using LinkSim.Transport;

namespace LinkSim.Lab.SelfTest;

/// <summary>
/// Checks a board from the host outwards. Each part relies on those before it, so the first that fails ends the test.
/// </summary>
internal sealed class SelfTestRun(IBoard board, CancellationToken cancellation)
{
    private const string BuildOrCable = "that the build met timing, and the USB cable";

    private readonly List<PartResult> results = [];
    private Checks? checks;

    private Checks Greeted => checks ??= new Checks(new BoardClient(board, new TraceFanOut(), toProbe: true));

    public SelfTestResult Run()
    {
        Try("usb", () => new BusCheck(board).Run(cancellation) ?? Greeted.Usb.Integrity(), BusCheck.Wiring);
        Try("usb-speed", () => Greeted.Usb.Speed());
        Try("gateware", () => Greeted.Identify());
        Try("clocks", () => new ClockCheck(Greeted.Client).Run());
        Try("memory", () => new MemoryCheck(Greeted.Client, thorough: Greeted.Usb.IsQuick).Run());
        Try("loopback", () => new LoopbackCheck(Greeted.Client).Run());
        Try("transceivers", () => Greeted.Connector.Transceivers());
        Try("lanes", () => Greeted.Connector.Lanes());
        Try("aux", () => Greeted.Connector.Aux());
        Try("hpd", () => Greeted.Connector.Hpd());
        Try("pins", () => Greeted.Connector.InputPins());
        return new SelfTestResult(board.Name, checks?.Id, results);
    }

    private void Try(string name, Func<PartResult> test, string checkIfItBreaks = BuildOrCable)
    {
        cancellation.ThrowIfCancellationRequested();
        PartResult result;
        try
        {
            result = results.Exists(earlier => earlier.Outcome == PartOutcome.Failed)
                ? PartResult.NotTested("an earlier part failed")
                : test();
        }
        catch (BoardException e)
        {
            result = PartResult.Failed(e.Message.TrimEnd('.'), checkIfItBreaks);
        }

        results.Add(result with { Name = name });
    }

    /// <summary>What exists only once the board has answered.</summary>
    private sealed class Checks(BoardClient client)
    {
        public BoardClient Client { get; } = client;

        public UsbCheck Usb { get; } = new(client);

        public ConnectorCheck Connector { get; } = new(client);

        public Gateware? Id { get; private set; }

        public PartResult Identify()
        {
            Id = Gateware.Of(Client.Probe());
            return Id switch
            {
                { IsCurrent: true } => PartResult.Passed($"{Id}, which came with this LinkSim"),
                not null => PartResult.Warning(
                    $"{Id}, but this LinkSim came with {Gateware.BuiltIn}",
                    "that the bitstream is the one you meant to load"
                ),
                _ when Client.Capabilities.HasProbe => PartResult.NotTested("this board has no id"),
                _ => PartResult.NotTested("this gateware is too old to tell"),
            };
        }
    }
}
