using LinkSim.Formats.Scenarios;
using LinkSim.Lab;
using LinkSim.Lab.Boards;
using LinkSim.Protocol.Wire;
using LinkSim.Tests.Boards;
using LinkSim.Tests.Support;

namespace LinkSim.Tests.Panels;

/// <summary>A scenario's latches and offers, as a source meets them over AUX.</summary>
[TestClass]
public sealed class SinkMemoryTests
{
    [TestMethod]
    public void IntelsCapabilitiesAppearThirtyMillisecondsAfterItsOui()
    {
        using Rig rig = Powered("sink.backlight_control=intel; sink.aux=[{action='nack',address=0x400}]");
        rig.Bench.WriteDpcd(0x300, [0x00, 0x00, 0x1A]);
        rig.Wait(40_000);
        Assert.AreEqual("00 00 00", rig.Read(0x340, 3));
        rig.Bench.WriteDpcd(0x300, [0x00, 0xAA, 0x01]);

        // A scenario's faults may be retired, and the wait stays.
        SinkTables.ClearFaults(rig.Client, Rig.Set("sink.aux=[{action='nack'}]").Sink);
        rig.Wait(29_500);
        Assert.AreEqual("00 00 00", rig.Read(0x340, 3));
        rig.Wait(500);
        Assert.AreEqual("01 10 01", rig.Read(0x340, 3));
    }

    [TestMethod]
    public void AChainOfLatchesOpensOnlyInItsOrder()
    {
        using Rig rig = Powered(
            "sink.latch=[{name='a',on='write',address=0x321,value=0x30,mask=0xf0},"
                + "{name='b',on='read',address='SINK_OUI',after='a'}];"
                + "sink.aux=[{action='fill',value=1,address=0x70,until='b'},"
                + "{action='fill',value=2,address=0x70,while='b'}]"
        );
        string After(byte written)
        {
            rig.Bench.WriteDpcd(0x321, [written]);
            Assert.AreEqual("01", rig.Read(0x70));
            rig.Read(0x400);
            return rig.Read(0x70);
        }

        Assert.AreEqual("01", After(0x4C));
        Assert.AreEqual("02", After(0x3C));
    }

    [TestMethod]
    [DataRow(0x116, "sink.psr=2")]
    [DataRow(0x160, "sink.dsc=true")]
    [DataRow(0x354, "sink.backlight_control=intel")]
    [DataRow(0x736, "sink.backlight_control=luminance")]
    public void ASettingIsKeptOnlyByASinkThatOffersIt(int address, string offer)
    {
        string Kept(string settings)
        {
            using Rig rig = Powered(settings);
            rig.Bench.WriteDpcd(address, [1]);
            return rig.Read(address);
        }

        Assert.AreEqual(("00", "01"), (Kept(""), Kept(offer)));
    }

    [TestMethod]
    public void IntelsInterfaceLeavesSevenLatches()
    {
        static string Latches(int count) =>
            $"sink.latch=[{string.Join(',', Enumerable.Range(0, count).Select(i => $"{{name='{i}',on='power-on'}}"))}]";
        Powered(Latches(8)).Dispose();
        Powered($"{Latches(7)}; sink.backlight_control=intel").Dispose();
        Assert.Contains(
            "7 latches",
            Assert.Throws<InputException>(() => Powered($"{Latches(8)}; sink.backlight_control=intel")).Message
        );
        Assert.Contains("limit of 8", Assert.Throws<InputException>(() => Powered(Latches(9))).Message);
    }

    [TestMethod]
    [DataRow(Panel.DefaultName, "sink.psr=1", "self refresh")]
    [DataRow(Panel.DefaultName, "sink.latch=[{name='a',on='power-on'}]", "latches")]
    [DataRow(Panel.DefaultName, "sink.dpcd.PSR_SUPPORT=01; sink.backlight_control=vesa,luminance", null)]
    [DataRow(Panel.SplitName, "", "segments")]
    [DataRow(Panel.ModernName, "", "self refresh, compression or Intel's backlight interface")]
    [DataRow(Panel.ModernName, "sink.psr=0; sink.dsc=false; sink.backlight_control=vesa", null)]
    public void ABoardWithoutPacketsRefusesOnlyWhatNeedsThem(string name, string settings, string lacking)
    {
        Panel panel = Panel.Load(name);
        SinkSettings sink = Rig.Set(settings).Sink;
        string Refusal(uint rates)
        {
            try
            {
                SinkTables.CheckFeatures(new Welcome { Rates = rates }, panel, sink, ServedSink.Of(panel, sink));
                return null;
            }
            catch (BoardException e)
            {
                return e.Message.Split("too old for ")[1].Split(';')[0];
            }
        }

        Assert.AreEqual((lacking, null), (Refusal(Welcome.Edp14Bit), Refusal(Welcome.PacketsBit)));
    }

    [TestMethod]
    public void TheManualsExampleHasItsThreeLatches()
    {
        string manual = File.ReadAllText(Path.Combine(Surroundings.Root, "docs/reference/sink-keys.md"));
        string example = manual.Split("```toml")[1].Split("```")[0];
        Assert.HasCount(3, Scenario.Parse(example, "example", "example").Sink.Latches);
    }

    private static Rig Powered(string settings)
    {
        var rig = new Rig("sim", settings: settings);
        rig.Bench.PowerOn();
        return rig;
    }
}
