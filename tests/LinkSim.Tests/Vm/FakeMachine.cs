using LinkSim.Protocol;
using LinkSim.Vm.Qemu;

namespace LinkSim.Tests.Vm;

/// <summary>A machine with no guest, whose clock a test moves.</summary>
internal sealed class FakeMachine : IMachine
{
    private readonly byte[] memory = new byte[1 << 20];

    public BoardTime Now { get; set; }

    public BoardTime Alarm { get; private set; }

    public int Interrupts { get; private set; }

    public string Console => "";

    public BusAccess? Await(CancellationToken cancellation) => null;

    public void Answer(ulong value) { }

    public BoardTime ReadClock() => Now;

    public void SetAlarm(BoardTime time, uint address) => Alarm = time;

    public void Interrupt(uint address, ushort data) => Interrupts++;

    public Span<byte> Memory(long address, int length) =>
        address + length <= memory.Length ? memory.AsSpan((int)address, length) : [];

    public void Dispose() { }
}
