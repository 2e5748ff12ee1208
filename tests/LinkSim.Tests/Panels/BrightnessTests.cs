using LinkSim.Formats.Traces;
using LinkSim.Lab;
using LinkSim.Lab.Boards;
using LinkSim.Protocol;
using LinkSim.Protocol.Wire;
using LinkSim.Tests.Boards;
using LinkSim.Tests.Support;

namespace LinkSim.Tests.Panels;

/// <summary>
/// A source writes to a lit panel whose PWM pin is at 50 %. Steps are "ADDRESS=BYTES" in hex, or a wait in ms.
/// </summary>
[TestClass]
public sealed class BrightnessTests
{
    private const string Vesa = "sink.backlight_control=vesa; sink.backlight_bits=10";
    private const string All = "sink.backlight_control=['vesa','luminance','intel']; sink.backlight_nits=400";
    private const string Oui = "300=00AA01";

    [TestMethod]
    [DataRow(Vesa, "722=0155", 0.5, "pwm")]
    [DataRow(Vesa, "721=01", 1.0, "preset")]
    [DataRow(Vesa, "721=02 722=03FF", 1.0, "vesa")]
    [DataRow(Vesa, "721=02 722=0155", 1 / 3.0, "vesa")]
    [DataRow(Vesa, "721=02 722=8000", 0.0, "vesa")]
    [DataRow(Vesa, "721=03 722=0155", 0.5, "pwm")]
    [DataRow(Vesa + "; sink.dpcd.702='0F'", "721=03 722=0155", 1 / 6.0, "product")]
    [DataRow(Vesa + "; sink.dpcd.702='06'", "722=0155", 1.0, "preset")]
    [DataRow(Vesa + "; sink.dpcd.702='03'", "721=02 722=33FF", 0.2, "vesa")]
    [DataRow(Vesa + "; sink.dpcd.703='02'", "721=02 722=5540", 1 / 3.0, "vesa")]
    [DataRow(Vesa + "; sink.backlight_bits=[8,12]", "724=0A 721=02 722=0155", 1 / 3.0, "vesa")]
    [DataRow(Vesa + "; sink.backlight_bits=[8,12]", "724=00 721=02 722=0033", 0.2, "vesa")]
    [DataRow(Vesa + "; sink.backlight_bits=[8,12]", "724=10 721=02 722=0FFF", 1.0, "vesa")]
    [DataRow(Vesa + "; sink.backlight_faults=bit-count-zero", "721=02 722=0155", 1 / 3.0, "vesa")]
    [DataRow(Vesa + "; sink.backlight_kept_bits=9", "721=02 722=0200", 0.0, "vesa")]
    [DataRow(Vesa + "; sink.backlight_ignores=vesa", "721=02 722=0155", 0.5, "pwm")]
    [DataRow(Vesa, Oui + " 721=02 722=0155", 1 / 3.0, "vesa")]
    [DataRow(Vesa + "; sink.backlight_faults=oui-stops-vesa", "721=02 722=0155", 1 / 3.0, "vesa")]
    [DataRow(Vesa + "; sink.backlight_faults=oui-stops-vesa", Oui + " 721=02 722=0155", 0.5, "pwm")]
    [DataRow(Vesa, "721=82 722=0155 734=A08601", 1 / 3.0, "vesa")]
    [DataRow(All, "721=82 734=A08601", 0.25, "luminance")]
    [DataRow(All, "721=82 734=00D007", 1.0, "luminance")]
    [DataRow(All, Oui + " 30 354=6400 344=10", 0.25, "intel")]
    [DataRow(All, Oui + " 30 354=6400", 0.5, "pwm")]
    [DataRow(All, Oui + " 29 354=6400 344=10", 0.5, "pwm")]
    [DataRow(All, "300=00001A 30 354=6400 344=10", 0.5, "pwm")]
    [DataRow(All, Oui + " 30 354=6400 344=10 " + Oui, 0.25, "intel")]
    [DataRow(All + "; sink.backlight_faults=second-oui-resets", Oui + " 30 354=6400 344=10", 0.25, "intel")]
    [DataRow(All + "; sink.backlight_faults=second-oui-resets", Oui + " 30 354=6400 344=10 " + Oui, 0.5, "pwm")]
    [DataRow(All + "; sink.backlight_ignores=intel", Oui + " 30 354=6400 344=10", 0.5, "pwm")]
    [DataRow(All + "; sink.backlight_ignores=intel", Oui + " 30 344=10 721=82 734=A08601", 0.25, "luminance")]
    [DataRow(All + "; sink.backlight_kept_bits=9", Oui + " 30 354=0002 344=10", 0.0, "intel")]
    public void WritesGiveABrightness(string settings, string steps, double level, string by)
    {
        BrightnessEvent last = Play(settings, steps).Of<BrightnessEvent>()[^1];

        Assert.AreEqual(by, last.By);
        Assert.AreEqual(level, last.Level, 0.005);
    }

    [TestMethod]
    public void ALuminanceIsInThousandthsOfANit() =>
        Assert.AreEqual(
            512,
            Play(All + "; sink.backlight_nits=600", "721=82 734=00D007").Of<BrightnessEvent>()[^1].Nits
        );

    [TestMethod]
    [DataRow("721=0A", 27e6 / (26 * 1024))]
    [DataRow("721=02", null)]
    public void TheDividerSetsTheFrequencyOnceItIsChosen(string mode, double? hertz)
    {
        TraceLog trace = Play(Vesa + "; sink.backlight_bits=[8,12]", $"724=0A 728=1A {mode}");

        Assert.AreEqual(hertz, trace.Of<BrightnessEvent>()[^1].Hertz);
    }

    [TestMethod]
    public void OneWriteThatLightsAndDimsIsOneChangeAtItsOwnTime()
    {
        TraceLog trace = Play(Vesa + "; sink.backlight_enable=both", "720=01020155 5", port =>
            port.SetPin(PanelPin.LedEn, false)
        );

        Assert.AreEqual("pwm off vesa", string.Join(' ', trace.Of<BrightnessEvent>().Select(each => each.By)));
        Assert.AreEqual(trace.Of<AuxEvent>()[^1].Time, trace.Of<BrightnessEvent>()[^1].Time);
    }

    [TestMethod]
    public void APowerCycleForgetsTheLevel()
    {
        TraceLog trace = Play(Vesa, "5", port =>
        {
            port.WriteDpcd(0x721, 0x02, 0x01, 0x55);
            port.SetPin(PanelPin.Vccs, false);
            port.SetPin(PanelPin.Vccs, true);
        });

        Assert.AreEqual("pwm vesa off pwm", string.Join(' ', trace.Of<BrightnessEvent>().Select(each => each.By)));
    }

    [TestMethod]
    public void APanelWithOnlyAPinHasNoBrightnessInItsTrace() =>
        Assert.IsEmpty(Play("", "721=02 722=0155").Of<BrightnessEvent>());

    [TestMethod]
    public void AnOutsideSourcesDutyIsMeasuredThroughJitter()
    {
        var duty = new BrightnessDuty();
        void Edge(long microseconds, bool level) =>
            duty.Add(new PinEvent(BoardTime.FromMicroseconds(microseconds), Pins.LedPwm, level));

        for (int cycle = 0; cycle < 5; cycle++)
        {
            Edge(1000 * cycle, true);
            Assert.AreEqual(cycle == 0 ? 0 : 0.3, duty.Value, 1e-9);
            Edge((1000 * cycle) + 300 + cycle, false);
        }

        Edge(5000, true);
        duty.Add(new NoteEvent(BoardTime.FromMilliseconds(106), "held high"));
        Assert.AreEqual(1, duty.Value);
    }

    private static TraceLog Play(string settings, string steps, Action<SourcePort> first = null)
    {
        var trace = new TraceLog();
        var options = new BenchOptions { Observer = trace, Scenario = Rig.Set(settings.Replace('\'', '"')) };
        using var bench = ManualBench.Open(TinyPanels.Default, options);
        SourcePort port = bench.Port;
        port.SetPin(PanelPin.Vccs, true);
        port.WaitForHpd(TimeSpan.FromSeconds(1));
        port.SetPin(PanelPin.LedVccs, true);
        port.SetPwm(200, 0.5);
        port.SetPin(PanelPin.LedEn, true);
        first?.Invoke(port);
        foreach (string step in steps.Split(' '))
        {
            if (step.Split('=') is [var address, var bytes])
            {
                port.WriteDpcd(Convert.ToInt32(address, 16), Convert.FromHexString(bytes));
            }
            else
            {
                port.Delay(TimeSpan.FromMilliseconds(Convert.ToInt32(step, 10)));
            }
        }

        return trace;
    }
}
