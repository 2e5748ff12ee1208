using System.Runtime.InteropServices;
using LinkSim.Protocol;
using LinkSim.Protocol.Link;
using LinkSim.Protocol.Wire;

namespace LinkSim.Emulator.Parts;

/// <summary>The registers and tables as the host last wrote them. Writes to other addresses are ignored.</summary>
internal sealed class RegisterFile
{
    private readonly uint[] words = new uint[(int)WireFormat.PacketSlot(WireFormat.PacketBanks, 0)];

    public FramePlan Plan =>
        MemoryMarshal.Read<FramePlan>(MemoryMarshal.AsBytes(words.AsSpan((int)Register.LineWords)));

    public FrameExtras Extras => MemoryMarshal.Read<FrameExtras>(MemoryMarshal.AsBytes(From(Register.FrameOptions)));

    /// <summary>The links that the sink's lanes make.</summary>
    public int Segments =>
        (SinkOptions & SinkOptions.FourSegments) != 0 ? 4
        : (SinkOptions & SinkOptions.TwoSegments) != 0 ? 2
        : 1;

    public TransmitterState Transmitter =>
        new(this[Register.Link], this[Register.Drive], (LinkPattern)this[Register.Pattern]);

    public SinkOptions SinkOptions => (SinkOptions)this[Register.SinkOptions];

    public ReadOnlySpan<uint> DpcdTable => words.AsSpan((int)Register.DpcdTable, WireFormat.DpcdEntries);

    public ReadOnlySpan<uint> LockTable => words.AsSpan((int)Register.LockTable, WireFormat.LockEntries);

    public ReadOnlySpan<byte> Edid =>
        MemoryMarshal.AsBytes(words.AsSpan((int)Register.EdidTable))[
            ..(int)Math.Min(this[Register.EdidLength], WireFormat.MaxEdidBytes)
        ];

    public uint this[Register register] => words[(int)register];

    public ReadOnlySpan<uint> From(Register table) => words.AsSpan((int)table);

    public int RateCode(int entry) => MemoryMarshal.AsBytes(From(Register.RateCodes))[entry] & 31;

    public BoardTime Microseconds(Register register) => BoardTime.FromMicroseconds(this[register]);

    public void Write(Register register, uint value)
    {
        if ((uint)register < words.Length)
        {
            words[(int)register] = value;
        }
    }
}
