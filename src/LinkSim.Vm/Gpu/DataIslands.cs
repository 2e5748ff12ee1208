using System.Buffers.Binary;
using LinkSim.Protocol.Packets;

namespace LinkSim.Vm.Gpu;

/// <summary>The packets that the driver has written out, to be sent in each frame (video DIPs).</summary>
internal sealed class DataIslands
{
    // From the transcoder's first register.
    private const uint Control = 0x200;

    private static readonly Island Hdr = new(0x2E0, Enable: 1 << 4, SecondaryPacket.UsualPayloadBytes);
    private static readonly Island Vsc = new(0x320, Enable: 1 << 20, SecondaryPacket.UsualPayloadBytes);
    private static readonly Island Pps = new(0x350, Enable: 1 << 24, SecondaryPacket.MaxPayloadBytes);

    private readonly Wiring gpu;

    public DataIslands(Wiring gpu)
    {
        this.gpu = gpu;
        gpu.Registers.AfterTimedWrite(gpu.Platform.Transcoder + Control, () => HaveChanged = true);
    }

    /// <summary>The driver has switched one on or off, as it does to rewrite one, since this was cleared.</summary>
    public bool HaveChanged { get; set; }

    public SecondaryPacket? HdrMetadata => Read(Hdr);

    public SecondaryPacket? PictureParameters => Read(Pps);

    /// <summary>A VSC packet of the revisions that only self refresh has is the GPU's to fill in and send.</summary>
    public SecondaryPacket? Colorimetry => Read(Vsc) is { } vsc && vsc.Header[2] > VscPacket.Psr2Revision ? vsc : null;

    private SecondaryPacket? Read(Island island)
    {
        uint first = gpu.Platform.Transcoder;
        if (!gpu.Registers.Has(first + Control, island.Enable))
        {
            return null;
        }

        byte[] bytes = new byte[SecondaryPacket.HeaderBytes + island.PayloadBytes];
        for (int at = 0; at < bytes.Length; at += sizeof(uint))
        {
            BinaryPrimitives.WriteUInt32LittleEndian(bytes.AsSpan(at), gpu.Registers[first + island.Data + (uint)at]);
        }

        return new SecondaryPacket(bytes);
    }

    private sealed record Island(uint Data, uint Enable, int PayloadBytes);
}
