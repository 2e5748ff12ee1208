using LinkSim.Protocol.Dpcd;
using LinkSim.Protocol.Packets;
using LinkSim.Protocol.Wire;
using LinkSim.Tests.Support;

namespace LinkSim.Tests.Boards;

public abstract partial class BoardSuite
{
    private const PsrConfiguration Psr1 = PsrConfiguration.On | PsrConfiguration.ChecksCrc;
    private const PsrConfiguration Psr2 = Psr1 | PsrConfiguration.Psr2;
    private const string Entry = "packet 1 buffered 2";

    private static readonly int[] Still = WireRig.Noise(1);
    private static readonly int[] Other = WireRig.Noise(2);
    private static readonly int[] TwoLines = WireRig.Noise(3, lines: 2);

    [TestMethod]
    [DataRow(1)]
    [DataRow(4)]
    public void ThePanelKeepsItsPictureWhileTheLinkIsOffAndIsNeverBlack(int lanes)
    {
        using var rig = new RefreshRig(Board, Psr1, lanes: lanes);
        rig.Send(Still);
        rig.Wire.StopLink();
        rig.Wire.Wait(2000);
        Assert.AreEqual("000002020700", rig.Registers);
        rig.AssertHolds(Still);

        rig.Wire.StartLink();
        rig.Leave(frames: 3);
        Assert.AreEqual($"{Entry} packet 4 frame packet frame 0 packet", rig.Story);
        Assert.AreEqual("000000220000", rig.Registers);
        Assert.AreEqual(("Buffer Video", 0), (rig.Shown, rig.Wire.Irqs));
        rig.AssertHolds(Still);
    }

    [TestMethod]
    public void ALinkThatWasToStayUpRaisesAnIrqWhenItStops()
    {
        using var rig = new RefreshRig(Board, Psr1 | PsrConfiguration.LinkStaysUp);
        rig.Send(Still);
        rig.Wire.Wait(100);
        Assert.AreEqual(0, rig.Wire.Irqs);
        rig.Wire.StopLink();
        Assert.AreEqual(("Buffer", 1), (rig.Shown, rig.Wire.Irqs));
    }

    [TestMethod]
    public void PacketsDoNothingUnlessTheSinkHasABufferAndSelfRefreshIsOn()
    {
        using var rig = new RefreshRig(Board, PsrConfiguration.ChecksCrc);
        rig.Send(Still);
        rig.Wire.Write(Register.BufferLines, 0);
        rig.Wire.WriteDpcd(PsrAddress.Configuration, (byte)Psr1);
        rig.Send(Still);
        Assert.AreEqual(("packet frame packet frame", "000000020000"), (rig.Story, rig.Registers));
    }

    [TestMethod]
    public void SwitchingItOffOrCuttingThePowerEndsSelfRefreshAtOnce()
    {
        using var rig = new RefreshRig(Board, Psr1);
        rig.Send(Still);
        rig.Wire.WriteDpcd(PsrAddress.Configuration, 0);
        Assert.AreEqual(($"{Entry} 0", "Buffer Black"), (rig.Story, rig.Shown));

        rig.Wire.WriteDpcd(PsrAddress.Configuration, (byte)Psr1);
        rig.Wire.Play(Still, default, rig.Packet(Other));
        Assert.AreEqual("010002020700", rig.Registers);
        rig.Wire.Write(Register.Pins, 0);
        rig.Wire.Wait(10);
        Assert.AreEqual(SinkStatus.None, rig.Wire.Statuses[^1]);
        rig.Wire.PowerOn();
        Assert.AreEqual("000000020000", rig.Registers);
    }

    [TestMethod]
    [DataRow(2u, true)]
    [DataRow(4u, false)]
    public void AFrameIsStoredOnlyIfItsPacketLeadsItByTheSetupTime(uint packetLine, bool inTime)
    {
        using var rig = new RefreshRig(Board, Psr1);
        rig.Send(Still, packetLine);
        Assert.AreEqual((inTime ? Entry : "packet 1 frame 2", "000002020700"), (rig.Story, rig.Registers));
        rig.AssertHolds(inTime ? Still : []);
    }

    [TestMethod]
    public void ALatePacketIsInTimeForTheSecondFrame()
    {
        using var rig = new RefreshRig(Board, Psr1 | PsrConfiguration.CapturesSecondFrame);
        rig.Wire.Show(Other, new FrameExtras { PacketPlace = WireRig.BlankLines - 1 }, rig.Packet(Still));
        rig.Wire.WaitFor(WaitCondition.FrameTaken);
        rig.Wire.Play(Still);
        Assert.AreEqual(("packet 1 frame buffered 2", "000002020700"), (rig.Story, rig.Registers));
        rig.AssertHolds(Still);
    }

    [TestMethod]
    public void AnEntryCanBeCalledOffBeforeItsFrame()
    {
        using var rig = new RefreshRig(Board, Psr1);
        rig.Wire.Play(Still, default, rig.Packet(Still), rig.Packet(Still, VscFlags.None));
        Assert.AreEqual("packet 1 packet 0 frame", rig.Story);
    }

    [TestMethod]
    [DataRow(Psr1, 1, 1)]
    [DataRow(PsrConfiguration.On, 0, 0)]
    [DataRow(Psr2, 1, 0)]
    [DataRow(Psr2 | PsrConfiguration.IrqOnCrcError, 1, 1)]
    public void AWrongCrcIsFlaggedAsConfiguredUntilItIsWrittenBack(object configuration, int errors, int irqs)
    {
        using var rig = new RefreshRig(Board, (PsrConfiguration)configuration);
        rig.Wire.Play(Still, default, rig.Packet(Other));
        Assert.AreEqual(($"0{errors}0002020700", irqs), (rig.Registers, rig.Wire.Irqs));
        Assert.AreEqual((PsrErrors)errors, rig.Wire.Statuses[^1].Errors());
        rig.Wire.WriteDpcd(PsrAddress.Errors, 0x06);
        Assert.AreEqual($"0{errors}", rig.Wire.Read(PsrAddress.Errors));
        rig.Wire.WriteDpcd(PsrAddress.Errors, 0x01);
        Assert.AreEqual(("00", PsrErrors.None), (rig.Wire.Read(PsrAddress.Errors), rig.Wire.Statuses[^1].Errors()));
    }

    [TestMethod]
    [DataRow(0x07, 0, 1, DisplayName = "header")]
    [DataRow(0x07, 11, 1, DisplayName = "payload")]
    [DataRow(0x87, 0, 1, DisplayName = "another type's header")]
    [DataRow(0x87, 11, 0, DisplayName = "another type's payload")]
    public void ADamagedPacketIsNotObeyedAndIsFlaggedIfItMayHaveBeenAVscPacket(int type, int time, int irqs)
    {
        using var rig = new RefreshRig(Board, Psr1);
        uint[] packet = rig.Wire.Times(PacketOf($"00{type:X2}{VectorA[4..]}"));
        packet[time] ^= 0x01_0000;
        rig.Wire.Play(Still, default, packet);
        Assert.AreEqual(("packet frame", $"0{4 * irqs}0000020000", irqs), (rig.Story, rig.Registers, rig.Wire.Irqs));
    }

    [TestMethod]
    public void ALinkThatStopsBeforeTheFrameIsStoredIsAStorageError()
    {
        using var rig = new RefreshRig(Board, Psr1);
        rig.Wire.Show(Still, default, rig.Packet(Still));
        rig.Wire.WaitFor(WaitCondition.FrameTaken);
        rig.Wire.Wait((WireRig.BlankLines + 3) * WireRig.LineMicroseconds);
        rig.Wire.StopLink();
        Assert.AreEqual(("packet 1 2", "020002020700", 1), (rig.Story, rig.Registers, rig.Wire.Irqs));
    }

    [TestMethod]
    [DataRow(1)]
    [DataRow(4)]
    public void SelectiveUpdatesChangeTheirLinesOfTheBufferAndNothingBeyondIt(int lanes)
    {
        const string update = "packet 3 buffered 2";
        using var rig = new RefreshRig(Board, Psr2 | PsrConfiguration.EarlyUpdatePacket, lanes: lanes);
        rig.Send(Still);
        rig.Update(TwoLines, top: 3);
        rig.Update(TwoLines, top: WireRig.Height - 1);
        rig.Update(TwoLines, top: WireRig.Height);
        rig.Update(TwoLines, top: ushort.MaxValue);
        rig.AssertHolds(With(With(Still, TwoLines, top: 3), TwoLines, top: WireRig.Height - 1));

        // Without the packet that asks for it, a frame is not stored.
        rig.Wire.Play(Other, default, rig.Packet(Other, VscFlags.Active));
        Assert.AreEqual($"{Entry} {update} {update} {update} {update} packet frame", rig.Story);
        Assert.AreEqual(("Buffer", "000002020100"), (rig.Shown, rig.Registers));
    }

    [TestMethod]
    public void AnUpdatesPacketMayEnd32SymbolsBeforeItsLines()
    {
        const int lineBytes = 256;
        const uint blankLines = 32;
        using var rig = new RefreshRig(Board, Psr2);
        rig.Send(Still);

        // A line has 76 symbols, with BE at 3. The SE of the longest packet is at 47.
        rig.Wire.Plan = rig.Wire.Plan with
        {
            LineWords = 19,
            LineFraction = 0,
            ActiveSymbols = 64,
            UnitData = 64 << 16,
            LineBytes = lineBytes,
            BlankLines = blankLines,
        };
        for (int delay = 0; delay < 4; delay++)
        {
            int top = 1 + delay;
            var flags = VscFlags.Active | VscFlags.UpdatesBuffer | VscFlags.Selective;
            SecondaryPacket usual = new VscPacket(VscPacket.Psr2Revision, flags, Top: top).ToPacket();
            int[] line = WireRig.Noise(10 + delay, lines: 1);
            rig.Wire.Write(Register.Wiring, (uint)delay * 0x10101010);
            rig.Wire.StartLink();
            rig.Wire.Play(
                line,
                new FrameExtras { PacketPlace = blankLines - 1 },
                rig.Wire.Times(new SecondaryPacket([.. usual.Bytes, .. new byte[96]]))
            );
            rig.Wire.Wait(1);
            Seeded.AssertSame(
                rig.Wire.Packed(line).AsSpan(0, lineBytes),
                rig.Stored().AsSpan(top * WireRig.LineBytes, lineBytes),
                $"{delay} symbols late"
            );
        }
    }

    [TestMethod]
    public void UnderPsr1AnUpdateBeginsAtTheTopWhateverItsPacketSays()
    {
        using var rig = new RefreshRig(Board, Psr1);
        rig.Send(Still);
        rig.Update(TwoLines, top: 3);
        rig.AssertHolds(With(Still, TwoLines, top: 0));
    }

    private static int[] With(int[] picture, int[] lines, int top)
    {
        int start = top * WireRig.LineBytes;
        return [.. picture[..start].Concat(lines).Concat(picture.Skip(start + lines.Length)).Take(picture.Length)];
    }
}
