using LinkSim.Protocol.Wire;

namespace LinkSim.Tests.Rules;

/// <summary>
/// In AUX and HPD, what working drivers do passes, and the nearest thing that they do not do is caught.
/// </summary>
[TestClass]
public sealed class AuxChannelFairnessTests
{
    [TestMethod]
    [DataRow(1, "aux.retries")]
    [DataRow(2, "")]
    public void BeginningAnI2cTransferAgainIsARetry(int transfers, string rules) =>
        new Script()
            .PowerOn()
            .Repeat(transfers, script => script.Aux("400050", null).Wait(0.5).Aux("000050", null).Wait(0.5))
            .PowerOff()
            .Finds(rules);

    [TestMethod]
    public void ARequestThatComesAgainOnlyMuchLaterWasAbandoned() =>
        new Script()
            .PowerOn()
            .Aux("90000000", null)
            .Wait(1)
            .Read(0x200, "01")
            .Wait(101)
            .Read(0x200, "01")
            .Read(0, "11")
            .Finds("aux.retries");

    [TestMethod]
    public void AStatusReadWithinAnIrqPulseAnswersIt() =>
        new Script().PowerOn().Down(Pins.Hpd).Read(0x202, "00").Wait(0.5).Up(Pins.Hpd).Wait(200).Finds("");
}
