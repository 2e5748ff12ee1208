using LinkSim.Formats.Traces;
using LinkSim.Protocol.AuxChannel;

namespace LinkSim.Judging.Conditions;

/// <summary>
/// Follows the EDID's offset and segment pointer through a trace, and notes which bytes have reached the source
/// unharmed.
/// </summary>
internal sealed class EdidCoverage(byte[] edid)
{
    private readonly bool[] arrived = new bool[edid.Length];
    private byte offset,
        segment;

    public byte[] Edid => edid;

    /// <summary>Null once all have.</summary>
    public int? FirstMissing => Array.IndexOf(arrived, false) is var index and >= 0 ? index : null;

    public void Take(in AuxExchange exchange)
    {
        // A write that is answered with I2C DEFER is still carried out.
        AuxRequest request = exchange.Request;
        if (
            request.IsNative
            || !(exchange.Code == AuxReplyCode.Ack || (exchange.Code == AuxReplyCode.I2cDefer && request.IsWrite))
        )
        {
            return;
        }

        int device = request.Address & 0x7F;
        if (request.Data.Span is [var first, ..] && device is AuxRequest.EdidAddress or AuxRequest.SegmentAddress)
        {
            (device == AuxRequest.EdidAddress ? ref offset : ref segment) = first;
        }

        foreach (byte value in request.IsRead && device == AuxRequest.EdidAddress ? exchange.Data.Span : [])
        {
            int address = (segment << 8) | offset++;
            if (address < edid.Length && value == edid[address])
            {
                arrived[address] = true;
            }
        }

        segment = (request.Command & AuxCommand.MiddleOfTransaction) == 0 ? (byte)0 : segment;
    }
}
