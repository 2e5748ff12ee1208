using LinkSim.Formats.Traces;
using LinkSim.Lab;
using LinkSim.Protocol;
using LinkSim.Protocol.Wire;
using LinkSim.Tests.Support;
using LinkSim.Vm.Gpu;
using LinkSim.Vm.Qemu;

namespace LinkSim.Tests.Vm;

/// <summary>The GPU's registers, driven without QEMU. The numbers are those that i915 uses on Kaby Lake.</summary>
[TestClass]
public sealed class DisplayEngineTests : IDisposable
{
    private const uint PowerStatus = 0xC7200;
    private const uint PowerControl = 0xC7204;
    private const uint AuxControl = 0x64010;
    private const uint AuxData = 0x64014;
    private const uint HotPlugControl = 0xC4030;
    private const uint PlaneControl = 0x70180;
    private const uint LinearXrgb = 0x84000000;
    private const uint Bar = 0xF0000000;
    private const uint AlarmAddress = 0x3FFFF0;

    private readonly FakeMachine machine = new();
    private readonly TraceLog trace = new();
    private readonly ManualBench bench;
    private readonly DisplayEngine gpu;

    public DisplayEngineTests()
    {
        var options = new BenchOptions { Observer = trace };
        bench = ManualBench.Open(Panel.Load(TestGuest.SmallPanel), options);
        var function = new ConfigurationSpace(Platform.KabyLake, opRegion: 0);
        function.Serve(new BusAccess(AddressSpace.Configuration, 0x10, 4, Bar));
        function.Serve(new BusAccess(AddressSpace.Configuration, 0xAE, 2, 1));
        gpu = new DisplayEngine(Platform.KabyLake, machine, function, bench.Port);
        gpu.Settle();
    }

    public void Dispose() => bench.Dispose();

    [TestMethod]
    public void TheSequencerKeepsItsThreeDelays()
    {
        Write(0xC7208, 2000 << 16); // 200 ms to come on
        Write(0xC720C, 300 << 16); // 30 ms to go off
        Write(0xC7210, 6); // and 500 ms of rest

        Write(PowerControl, 1 | 4);
        Assert.AreEqual(0x10000001u, After(199, PowerStatus));
        Assert.AreEqual(0x80000008u, After(2, PowerStatus));
        Write(PowerControl, 0);
        Write(PowerControl, 0);
        Assert.AreEqual(0xA0000009u, After(29, PowerStatus));
        Assert.AreEqual(0x08000000u, After(500, PowerStatus));
        Assert.AreEqual(0u, After(2, PowerStatus));

        Assert.AreEqual(200, Edge(Pins.LedEn, true) - Edge(Pins.Vccs10, true), 0.01);
        Assert.AreEqual(30, Edge(Pins.Vccs90, false) - Edge(Pins.LedEn, false), 0.01);
    }

    [TestMethod]
    public void AuxIsBusyUntilTheGuestHasCaughtUpAndTimesOutOnADeadPanel()
    {
        const uint ReadRevision = 0x90000000;
        const uint SendFourBytes = 0x80400000;
        const uint ClearOutcomes = 0x52000000;

        Write(AuxData, ReadRevision);
        Write(AuxControl, SendFourBytes);
        Assert.AreEqual(0x80400000u, After(0.3, AuxControl));
        Assert.AreEqual(0x50000000u, After(0.3, AuxControl));

        Write(PowerControl, 8);
        After(250, PowerStatus);
        Write(AuxControl, SendFourBytes | ClearOutcomes);
        Assert.AreEqual(0x40200000u, After(0.3, AuxControl));
        Assert.AreEqual(0x0011u, Read(AuxData) >> 16);
    }

    [TestMethod]
    [DataRow(0x10000000u, 0x12000000u, 1)]
    [DataRow(0u, 0u, 0)]
    public void HpdRisingIsALongPulseIfThePortListens(uint control, uint status, int interrupts)
    {
        Write(HotPlugControl, control);
        Write(0xC400C, 1 << 24);
        Write(0x44200, 1u << 31);
        Write(PowerControl, 8);

        Assert.AreEqual(status, After(250, HotPlugControl));
        Assert.AreEqual(interrupts, machine.Interrupts);
    }

    [TestMethod]
    [DataRow(PlaneControl, LinearXrgb, null)]
    [DataRow(PlaneControl, 0x82000000u, null)]
    [DataRow(PlaneControl, 0x8E000000u, "plane format")]
    [DataRow(PlaneControl, LinearXrgb | (1 << 20), "plane format")]
    [DataRow(PlaneControl, LinearXrgb | (1 << 10), "tiled")]
    [DataRow(PlaneControl, LinearXrgb | 2, "rotated")]
    [DataRow(PlaneControl, LinearXrgb | (1 << 30), "gamma")]
    [DataRow(0x70280u, LinearXrgb, "second plane")]
    [DataRow(0x70080u, 0x27u, "cursor")]
    [DataRow(0x68180u, 0x80000000u, "scaler")]
    [DataRow(0x7018Cu, 8u, "does not fill")]
    public void WhatIsNotModelledIsSaidAndLeavesTheRunIncomplete(uint register, uint value, string named)
    {
        Write(0x6001C, (63 << 16) | 31);
        Write(0x70190, (31 << 16) | 63);
        Write(PlaneControl, LinearXrgb);
        Write(register, value);
        Write(0x7019C, 0);
        Write(0x7F008, 1u << 31);

        Finding[] admitted = [.. bench.Finish().Findings.Where(finding => finding.Rule == "gpu.unmodelled")];
        Assert.HasCount(named is null ? 0 : 1, admitted);
        Assert.IsTrue(admitted.All(finding => finding.LeavesIncomplete && finding.Message.Contains(named)));
    }

    private void Write(uint register, uint value)
    {
        gpu.Serve(new BusAccess(AddressSpace.Memory, Bar + register, 4, value));
        gpu.Settle();
    }

    private uint Read(uint register) => (uint)gpu.Serve(new BusAccess(AddressSpace.Memory, Bar + register, 4, null));

    /// <summary>Lets time pass, in which the GPU gets only the alarms that it has set, and reads a register.</summary>
    private uint After(double milliseconds, uint register)
    {
        BoardTime end = machine.Now + BoardTime.FromMilliseconds(milliseconds);
        while (machine.Alarm <= end)
        {
            machine.Now = machine.Alarm;
            Write(AlarmAddress, 0);
        }

        machine.Now = end;
        return Read(register);
    }

    private double Edge(Pins pin, bool level) =>
        trace.Of<PinEvent>().Single(edge => edge.Pin == pin && edge.Level == level).Time.Milliseconds;
}
