using System.Buffers.Binary;
using LinkSim.Formats.Scenarios;
using LinkSim.Protocol;
using LinkSim.Protocol.AuxChannel;

namespace LinkSim.Vm.Gpu;

/// <summary>
/// Port A's AUX channel. The board carries a transaction out at once, and the guest sees it as busy until its own time
/// has caught up.
/// </summary>
internal sealed class AuxChannel
{
    private const uint Control = 0x64010;
    private const uint Data = 0x64014;
    private const int ShortestRequest = 3;
    private const int Capacity = 20;

    private const uint Busy = 1u << 31;
    private const uint Done = 1 << 30;
    private const uint InterruptWhenDone = 1 << 29;
    private const uint TimedOut = 1 << 28;
    private const uint ReceiveError = 1 << 25;
    private const uint Outcomes = Done | TimedOut | ReceiveError;
    private const uint DoneInterrupt = 1;

    private static readonly Field Timeout = new(27, 26);
    private static readonly Field Length = new(24, 20);

    // By Timeout, and beyond the 400 us that the board has waited.
    private static readonly int[] FurtherMicroseconds = [0, 200, 400, 1200];

    private static readonly Dictionary<int, SourceFeatures> BrightnessRegisters = new()
    {
        [0x354] = SourceFeatures.IntelBacklight,
        [0x722] = SourceFeatures.VesaBacklight,
        [0x734] = SourceFeatures.Luminance,
    };

    private readonly Wiring gpu;
    private readonly Deadline completion;
    private byte[] reply = [];

    public AuxChannel(Wiring gpu)
    {
        this.gpu = gpu;
        completion = gpu.Clock.Add(Complete);
        gpu.Registers.OnWrite(Control, Write);
    }

    /// <summary>When the last transaction began.</summary>
    public BoardTime LastUsed { get; private set; }

    /// <summary>What the control register of a channel with no sink holds after a write.</summary>
    public static uint Unanswered(uint written) => (written & Busy) == 0 ? 0 : Done | TimedOut;

    private void Write(uint value)
    {
        ref uint control = ref gpu.Registers[Control];
        control = (value & ~Outcomes) | (control & ~value & Outcomes);
        if ((value & Busy) == 0 || completion.IsSet)
        {
            return;
        }

        gpu.Clock.Advance();
        LastUsed = gpu.Clock.Now;
        byte[] request = ReadData();
        int length = Length.Of(value);
        reply = length is >= ShortestRequest and <= Capacity ? gpu.Port.Aux(request.AsSpan(0, length)) : [];
        NoteBrightness(request);
        int further = reply.Length > 0 ? 0 : FurtherMicroseconds[Timeout.Of(value)];
        completion.Due = BoardTime.Max(gpu.Port.Time, gpu.Clock.Now) + BoardTime.FromMicroseconds(further);
    }

    private void NoteBrightness(byte[] request)
    {
        if (AuxRequest.Parse(request) is { Command: AuxCommand.NativeWrite, Address: var address })
        {
            gpu.Used |= BrightnessRegisters.GetValueOrDefault(address);
        }
    }

    private void Complete()
    {
        byte[] data = ReadData();
        reply.CopyTo(data, 0);
        for (int at = 0; at < Capacity; at += sizeof(uint))
        {
            gpu.Registers[Data + (uint)at] = BinaryPrimitives.ReadUInt32BigEndian(data.AsSpan(at));
        }

        ref uint control = ref gpu.Registers[Control];
        control &= ~(Busy | Length.Mask);
        control |= Done | (reply.Length > 0 ? Length.With(reply.Length) : TimedOut);
        if ((control & InterruptWhenDone) != 0)
        {
            gpu.Interrupts.Raise(InterruptBank.Port, DoneInterrupt);
        }
    }

    private byte[] ReadData()
    {
        byte[] data = new byte[Capacity];
        for (int at = 0; at < Capacity; at += sizeof(uint))
        {
            BinaryPrimitives.WriteUInt32BigEndian(data.AsSpan(at), gpu.Registers[Data + (uint)at]);
        }

        return data;
    }
}
