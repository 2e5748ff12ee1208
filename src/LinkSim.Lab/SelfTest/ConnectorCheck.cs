using LinkSim.Lab.Boards;
using LinkSim.Protocol;
using LinkSim.Protocol.Text;
using LinkSim.Protocol.Wire;

namespace LinkSim.Lab.SelfTest;

/// <summary>What faces a source, as far as it can be tried with nothing plugged in.</summary>
internal sealed class ConnectorCheck(BoardClient client)
{
    /// <summary>An edge may fall on either side of each end of the window.</summary>
    private const int EdgeTolerance = 2;

    private const string AuxBias = "that nothing is plugged in, and the AUX pair's bias and termination";

    private static readonly string[] PinNames =
    [
        "VCCS 10 %",
        "VCCS 90 %",
        "LED_VCCS 10 %",
        "LED_VCCS 90 %",
        "LED_EN",
        "LED_PWM",
        "BIST_EN",
        "CABC_EN",
    ];

    private uint lanesHeard;

    public PartResult Transceivers()
    {
        if (client.Lacks(BoardSignals.ReceiverReady, "transceivers") is { } lack)
        {
            return lack;
        }

        var sink = new PlainSink(client);
        sink.PowerOn();
        client.Write(Register.SinkOptions, (uint)SinkOptions.ConnectorLink);
        foreach (LinkRate rate in client.Capabilities.LinkRates)
        {
            // Without a signal the receivers keep starting again, so it is enough that they were ready once.
            sink.Expect(rate);
            ProbeReport report = client.LookUntil(each => each.High.HasFlag(BoardSignals.ReceiverReady));
            lanesHeard |= report.High.Field(BoardSignals.LaneSignal);
            if ((~report.High).Field(BoardSignals.ReceiverReady) is not 0 and var lanes)
            {
                return PartResult.Failed(
                    $"the receiver of {BusLines.Name("lane", lanes)} does not come out of reset at {rate}",
                    "the power supply, and the transceivers' settings against those of AMD's wizard"
                );
            }
        }

        sink.PowerOff();
        return PartResult.Passed($"4 receivers come out of reset at {client.Rates()}");
    }

    public PartResult Lanes() =>
        lanesHeard == 0
            ? PartResult.NotTested("only a source can drive the connector's lanes")
            : PartResult.Warning(
                $"there seems to be a signal on {BusLines.Name("lane", lanesHeard)}",
                "that nothing is plugged in; if so, noise passes for a signal"
            );

    public PartResult Aux()
    {
        if (client.Lacks(BoardSignals.Aux, "AUX pair") is { } lack)
        {
            return lack;
        }

        ProbeReport idle = client.Look();
        ProbeReport driven = client.Look(ProbeActions.ToggleAux);
        if (driven.AuxEdges == 0)
        {
            return PartResult.Failed($"AUX stays {Level(driven)} while the board drives it", AuxBias);
        }

        string heard = $"{driven.AuxEdges} of {ProbeReport.ToggledEdges} edges are heard";
        if (driven.AuxEdges < ProbeReport.ToggledEdges - EdgeTolerance)
        {
            return PartResult.Failed($"only {heard}", AuxBias);
        }

        if (driven.AuxEdges > ProbeReport.ToggledEdges + EdgeTolerance)
        {
            return PartResult.Warning($"AUX rings: {heard}", AuxBias);
        }

        return idle.AuxEdges == 0
            ? PartResult.Passed($"it idles {Level(idle)}, and {heard}")
            : PartResult.Warning(
                $"AUX chatters when idle, with {idle.AuxEdges} edges in {ProbeReport.WindowMicroseconds} us",
                AuxBias
            );
    }

    public PartResult Hpd()
    {
        const string check = "that nothing is plugged in, and the HPD pin for a short";
        if (client.Lacks(BoardSignals.Hpd, "HPD pin") is { } lack)
        {
            return lack;
        }

        if (client.Look(ProbeActions.RaiseHpd).Low.HasFlag(BoardSignals.Hpd))
        {
            return PartResult.Failed("HPD is low while the board drives it high", check);
        }

        return client.Look().High.HasFlag(BoardSignals.Hpd)
            ? PartResult.Failed("HPD is high while the board drives it low", check)
            : PartResult.Passed("the FPGA's pin goes high and low");
    }

    public PartResult InputPins()
    {
        // The first gateware has no Probe, but reports the pins when its sink heeds them.
        bool byEvents = !client.Capabilities.HasProbe && client.Board.Connector is null;
        if (!byEvents && client.Lacks(BoardSignals.Pins, "pins") is { } lack)
        {
            return lack;
        }

        uint high = byEvents ? PinsAtSink() : client.Look().High.Field(BoardSignals.Pins);
        return high == 0
            ? PartResult.Passed("all 8 rest low; only a source can raise them")
            : PartResult.Failed(
                $"high without a source: {Words.List(BusLines.Numbers(high).Select(pin => PinNames[pin]), "and")}",
                "that the eDP adapter is unplugged or its source is off, and the header for a short"
            );
    }

    private static string Level(ProbeReport report) => report.High.HasFlag(BoardSignals.Aux) ? "high" : "low";

    private uint PinsAtSink()
    {
        client.Write(Register.SinkOptions, (uint)SinkOptions.ConnectorPins);
        client.Wait(BoardTime.FromMicroseconds(ProbeReport.WindowMicroseconds));
        Pins levels = client.Events.Pins & ~Pins.Hpd;
        new PlainSink(client).PowerOff();
        return (uint)levels;
    }
}
