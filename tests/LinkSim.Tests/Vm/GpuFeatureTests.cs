using LinkSim.Formats.Scenarios;
using LinkSim.Formats.Traces;
using LinkSim.Lab;
using LinkSim.Protocol.Packets;
using LinkSim.Vm.Gpu;
using LinkSim.Vm.Running;

namespace LinkSim.Tests.Vm;

/// <summary>The GPU does as its registers say and no more, so that a driver's mistake reaches the panel.</summary>
[TestClass]
public sealed class GpuFeatureTests
{
    private const uint On = 1u << 31;
    private const uint Psr1Control = 0x6F800;
    private const uint Psr1Status = 0x6F840;
    private const uint Psr2Control = 0x6F900;
    private const uint Psr2Status = 0x6F940;
    private const uint Tracking = 0x6F910;
    private const uint LiveCursor = 0x700AC;
    private const uint TwoIdleFrames = 2;
    private const uint Entered = 2u << 29;
    private const double BeyondGrace = 130;

    [TestMethod]
    [DataRow(0x7019Cu, false)]
    [DataRow(LiveCursor, false)]
    [DataRow(0x70188u, true)]
    public void Psr1ShowsAChangeOnlyIfTheDriverAnnouncesIt(uint register, bool isStale)
    {
        using HandDriver driver = InPsr1();

        driver.Draw(line: 9);
        driver.Write(register, register == 0x70188 ? driver.Read(register) : 0);
        driver.Wait(BeyondGrace);

        Assert.AreEqual(Entered, driver.Read(Psr1Status));
        Assert.AreEqual(isStale ? 1u : 2u, driver.Read(0x6F844));
        Assert.AreEqual(isStale ? "psr.picture" : "", PsrErrors(driver));
    }

    [TestMethod]
    [DataRow(0u, true)]
    [DataRow(1u << 27, false)]
    public void Psr1StopsTheLinkUnlessItStandsBy(uint option, bool stops)
    {
        using HandDriver driver = InPsr1(option);

        Assert.AreEqual(stops, driver.Trace.Of<TransmitterEvent>()[^1].State.Configuration is null);

        driver.Write(Psr1Control, option);
        driver.Wait(20);

        Assert.AreEqual(0u, driver.Read(Psr1Status));
        Assert.AreEqual(VscFlags.None, Packets(driver)[^1].Flags);
        Assert.AreEqual("", PsrErrors(driver));
    }

    [TestMethod]
    public void Psr1WaitsWhileTheDriverWantsVerticalBlanks()
    {
        using HandDriver driver = InPsr1();

        driver.Write(0x44404, ~1u);
        driver.Wait(40);

        Assert.AreEqual(0u, driver.Read(Psr1Status));
    }

    [TestMethod]
    public void ALinkThatIsWokenWithoutTrainingLeavesThePanelStale()
    {
        const uint NoPatterns = (3 << 8) | (3 << 4);
        using HandDriver driver = InPsr1(NoPatterns);

        driver.Draw(line: 9);
        driver.Flip();
        driver.Wait(BeyondGrace);

        Assert.Contains("psr.picture", PsrErrors(driver));
    }

    [TestMethod]
    public void Psr2FindsTheBlocksThatHaveChanged()
    {
        using HandDriver driver = InPsr2();

        driver.Draw(line: 9);
        driver.Draw(line: 16);
        driver.Flip();
        driver.Wait(2);

        Assert.AreEqual(3u, driver.Read(0x6F914) & 0x3FF);
        driver.Wait(BeyondGrace);
        Assert.AreEqual((8, 12), (Packets(driver)[^1].Top, Packets(driver)[^1].Height));
        Assert.AreEqual("", PsrErrors(driver));
    }

    [TestMethod]
    [DataRow(8, 8, "")]
    [DataRow(12, 12, "psr.picture")]
    [DataRow(8, 4, "gpu.unmodelled")]
    public void SelectiveFetchSendsTheLinesThatTheDriverNames(int top, int fetchedTop, string found)
    {
        using HandDriver driver = InPsr2();

        driver.Draw(line: 9);
        driver.Write(Tracking, On | ((uint)((top / 4) + 1) << 21) | ((uint)((top / 4) + 2) << 11) | 2);
        driver.Write(0x70894, (uint)fetchedTop << 16);
        driver.Write(0x70898, (3 << 16) | (HandDriver.Width - 1));
        driver.Write(0x7089C, (uint)fetchedTop << 16);
        driver.Flip();
        driver.Wait(BeyondGrace);

        Assert.AreEqual((top, 4), (Packets(driver)[^1].Top, Packets(driver)[^1].Height));
        Assert.AreEqual(found, PsrErrors(driver));
    }

    [TestMethod]
    public void AFrameLastsUntilItsPushWithinTheBounds()
    {
        using var driver = new HandDriver();
        driver.Write(0x6F424, 1500 - 1);
        driver.Write(0x6F438, 700 - 1);
        driver.Write(0x6F420, 7u << 29);
        driver.Wait(20);

        foreach (int lines in (int[])[800, 1000, 100, 1200, 3200])
        {
            uint frame = driver.Read(0x70040);
            driver.Write(0x6FA70, 3u << 30);
            while (driver.Read(0x70040) == frame)
            {
                driver.Wait(HandDriver.LineMilliseconds);
            }

            driver.Wait(lines * HandDriver.LineMilliseconds);
        }

        // The sink counts from the end of one picture to the end of the next.
        int[] measured = [.. driver.Trace.Of<FrameReceivedEvent>().Select(frame => (int)frame.Frame.TotalLines)];
        foreach (var (wanted, found) in ((int[])[800, 1000, 700, 1200, 1500]).Zip(measured[^5..]))
        {
            Assert.AreEqual(wanted, found, delta: 2, string.Join(' ', measured));
        }
    }

    [TestMethod]
    public void LimitsOnTheStepsOfAdaptiveSyncAreAdmitted()
    {
        using var driver = new HandDriver();

        driver.Write(0x6F420, 5u << 29);
        driver.Wait(10);

        Assert.AreEqual("gpu.unmodelled", PsrErrors(driver));
    }

    [TestMethod]
    public void ADataIslandIsSentAsWrittenUntilItIsSwitchedOff()
    {
        using var driver = new HandDriver();

        driver.Write(0x6F2E0, 0x4C1D8700);
        driver.Write(0x6F2E4, 0x00021A01);
        driver.Write(0x6F200, 1 << 4);
        driver.Wait(15);
        driver.Write(0x6F200, 0);
        driver.Wait(10);
        int count = driver.Trace.Of<PacketEvent>().Count;
        driver.Wait(10);

        Assert.HasCount(count, driver.Trace.Of<PacketEvent>());
        Assert.StartsWith("00871D4C011A0200", Convert.ToHexString(driver.Trace.Of<PacketEvent>()[0].Packet.Bytes));
    }

    [TestMethod]
    public void CompressionWithoutItsPacketIsAdmitted()
    {
        using var driver = new HandDriver();

        driver.Write(0x7F008, 0);
        driver.Wait(10);
        driver.Write(0x78004, On);
        driver.Write(0x7F008, On);

        Assert.Contains(
            "without a PPS",
            driver.Finish().Findings.Single(each => each.Rule == "gpu.unmodelled").Message
        );
    }

    [TestMethod]
    public void WhatTheGpuLacksIsToldFromWhatTheDriverLeftAlone()
    {
        SourceFeatures offered = OfferedFeatures.Of(ServedSink.Of(Panel.Load("LS140-MODERN"), Scenario.Ideal.Sink));

        string[] said =
        [
            .. OfferedFeatures.Unused(offered, SourceFeatures.Psr | SourceFeatures.VesaBacklight, Platform.KabyLake),
        ];

        Assert.HasCount(2, said);
        Assert.Contains("offers adaptive sync and compression, which kabylake lacks", said[0]);
        Assert.Contains("offers selective updates (PSR2), which the driver did not use", said[1]);
        Assert.IsEmpty(OfferedFeatures.Unused(offered, offered, Platform.TigerLake));
    }

    private static HandDriver InPsr1(uint options = 0)
    {
        var driver = new HandDriver("sink.psr=1");
        driver.WriteDpcd(0x170, (byte)((options & (1 << 27)) == 0 ? 0x05 : 0x07));
        driver.Write(Psr1Control, On | options | TwoIdleFrames);
        driver.Wait(25);
        Assert.AreEqual(Entered, driver.Read(Psr1Status));
        return driver;
    }

    private static HandDriver InPsr2()
    {
        const uint DeepSleep = 8u << 28;
        var driver = new HandDriver("sink.psr=2");
        driver.WriteDpcd(0x116, 0x03);
        driver.WriteDpcd(0x170, 0x61);
        driver.Write(Psr2Control, On | (2 << 4) | TwoIdleFrames);
        driver.Wait(40);
        Assert.AreEqual(DeepSleep, driver.Read(Psr2Status));
        return driver;
    }

    private static List<VscPacket> Packets(HandDriver driver) =>
        [.. driver.Trace.Of<PacketEvent>().Select(each => VscPacket.From(each.Packet)).OfType<VscPacket>()];

    private static string PsrErrors(HandDriver driver) =>
        string.Join(
            ' ',
            driver.Finish().Findings.Select(each => each.Rule).Where(rule => rule[..4] is "psr." or "gpu.")
        );
}
