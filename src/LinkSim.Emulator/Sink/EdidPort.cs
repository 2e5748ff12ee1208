using LinkSim.Emulator.Parts;
using LinkSim.Protocol.AuxChannel;

namespace LinkSim.Emulator.Sink;

/// <summary>
/// The I2C bus behind AUX: the EDID memory and its segment pointer. Bytes beyond the EDID read as FFh.
/// </summary>
internal sealed class EdidPort(RegisterFile registers)
{
    private byte offset,
        segment;

    public void Reset() => offset = segment = 0;

    public byte[] Answer(AuxRequest request, int readLength)
    {
        int device = request.Address & 0x7F;
        ReadOnlySpan<byte> edid = registers.Edid;
        bool present =
            !edid.IsEmpty
            && (device == AuxRequest.EdidAddress || (device == AuxRequest.SegmentAddress && !request.IsRead));
        var reply = new byte[present && request.IsRead ? 1 + readLength : 1];
        reply[0] = (byte)(present ? AuxReplyCode.Ack : AuxReplyCode.I2cNack);
        if (present && request.IsWrite && !request.Data.IsEmpty)
        {
            // The memory is write-protected, so only the first byte counts.
            (device == AuxRequest.EdidAddress ? ref offset : ref segment) = request.Data.Span[0];
        }

        for (int i = 1; i < reply.Length; i++)
        {
            int address = (segment << 8) | offset++;
            reply[i] = address < edid.Length ? edid[address] : (byte)0xFF;
        }

        if ((request.Command & AuxCommand.MiddleOfTransaction) == 0)
        {
            segment = 0;
        }

        return reply;
    }
}
