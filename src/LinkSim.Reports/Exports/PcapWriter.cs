using System.Buffers.Binary;
using LinkSim.Formats.Traces;
using LinkSim.Protocol.Wire;

namespace LinkSim.Reports.Exports;

/// <summary>
/// AUX messages and HPD edges as a pcap file of LINKTYPE_DISPLAYPORT_AUX, with board time counted from 1970.
/// </summary>
internal sealed class PcapWriter : ITraceSink
{
    private const uint NanosecondMagic = 0xA1B23C4D,
        Version = 0x0004_0002,
        SnapLength = 65535,
        LinkType = 275;
    private const byte Data = 0,
        Event = 2,
        Start = 3,
        Stop = 4,
        FromSink = 0,
        FromSource = 1;

    private readonly Stream stream;
    private long now;

    public PcapWriter(Stream stream)
    {
        this.stream = stream;
        WriteWords(NanosecondMagic, Version, 0, 0, SnapLength, LinkType);
        WritePacket([Start, 0]);
    }

    public void Add<T>(in T e)
        where T : struct, ITraceEvent
    {
        now = Math.Max(now, e.Time.Nanoseconds);
        if (e is AuxEvent { Bytes.Length: > 0 } message)
        {
            WritePacket([Data, message.IsReply ? FromSink : FromSource, .. message.Bytes]);
        }
        else if (e is PinEvent { Pin: Pins.Hpd } pin)
        {
            WritePacket([Event, (byte)(pin.Level ? 1 : 0)]);
        }
    }

    public void Finish() => WritePacket([Stop]);

    private void WritePacket(ReadOnlySpan<byte> packet)
    {
        uint kept = Math.Min((uint)packet.Length, SnapLength);
        WriteWords((uint)(now / 1_000_000_000), (uint)(now % 1_000_000_000), kept, (uint)packet.Length);
        stream.Write(packet[..(int)kept]);
    }

    private void WriteWords(params ReadOnlySpan<uint> words)
    {
        Span<byte> bytes = stackalloc byte[4];
        foreach (uint word in words)
        {
            BinaryPrimitives.WriteUInt32LittleEndian(bytes, word);
            stream.Write(bytes);
        }
    }
}
