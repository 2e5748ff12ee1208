using LinkSim.Protocol.Link;
using LinkSim.Protocol.Wire;

namespace LinkSim.Tests.Rules;

/// <summary>
/// In power and the backlight, what working drivers do passes, and the nearest thing that they do not do is caught.
/// </summary>
[TestClass]
public sealed class PowerFairnessTests
{
    [TestMethod]
    [DataRow(49, "")]
    [DataRow(51, "power.t7")]
    public void APictureThatNeverComesBreaksT7OnceItsLimitHasRunOut(int milliseconds, string rules) =>
        new Script()
            .PowerOn()
            .Train()
            .Send(LinkPattern.Video)
            .Sink(Script.Locked | Script.Black | SinkStatus.VideoValid)
            .Wait(milliseconds)
            .StopVideo()
            .PowerOff()
            .Finds(rules);

    [TestMethod]
    public void AnIdlePatternLeftRunningAsVccsFallsIsAWarning() =>
        new Script().PowerOn().Train().Down(Pins.Vccs90).Sink(0).Wait(1).Down(Pins.Vccs10).Finds("power.order?");

    [TestMethod]
    [DataRow(199, "")]
    [DataRow(201, "power.t3")]
    public void AnHpdThatHasNotComeWhenTheRunEndsBreaksT3OnceItsLimitHasRunOut(int milliseconds, string rules) =>
        new Script().Up(Pins.Vccs10).Wait(1).Up(Pins.Vccs90).Sink(Script.Black).Wait(milliseconds).Finds(rules);

    [TestMethod]
    [DataRow(2000, "")]
    [DataRow(2015, "backlight.frequency")]
    public void TheJitterOfEdgesHidesNoSteadyErrorInFrequency(int hertz, string rules) =>
        new Script().PowerOn().Up(Pins.LedVccs90).Wait(20).Pwm(true).Cycles(hertz, 50, 20).Finds(rules);
}
