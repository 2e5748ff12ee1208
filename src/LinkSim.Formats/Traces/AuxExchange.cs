using LinkSim.Protocol;
using LinkSim.Protocol.AuxChannel;
using LinkSim.Protocol.Dpcd;

namespace LinkSim.Formats.Traces;

/// <summary>A request with its reply, timed at the end of the reply.</summary>
internal readonly record struct AuxExchange(BoardTime Time, AuxRequest Request, byte[] Reply)
{
    public AuxReplyCode Code => (AuxReplyCode)(Reply[0] & 0xF0);

    /// <summary>The bytes written or read.</summary>
    public ReadOnlyMemory<byte> Data => Request.IsRead ? Reply.AsMemory(1) : Request.Data;

    /// <summary>What an acknowledged native write put at <paramref name="address"/>, if anything.</summary>
    public byte? Wrote(int address) => Request.IsWrite ? At(address) : null;

    /// <summary>What an acknowledged native read found at <paramref name="address"/>, if anything.</summary>
    public byte? Read(int address) => Request.IsRead ? At(address) : null;

    public override string ToString()
    {
        string verb =
            Request.IsRead ? "read"
            : Request.IsWrite ? "write"
            : "status";
        string bytes = string.Concat(Data.ToArray().Select(value => $" {value:x2}"));
        string outcome = Code == AuxReplyCode.Ack ? "" : $" ({Code})";
        return Request.IsNative
            ? $"{verb} {Request.Address:X3}h {DpcdMap.At(Request.Address)?.Name}:{bytes}{outcome}"
            : $"I2C {verb} {Request.Address:X2}h:{bytes}{outcome}";
    }

    private byte? At(int address) =>
        Request.IsNative && Code == AuxReplyCode.Ack && (uint)(address - Request.Address) < Data.Length
            ? Data.Span[address - Request.Address]
            : null;
}

/// <summary>Pairs the replies in a trace with their requests.</summary>
internal sealed class AuxPairing
{
    private AuxRequest? request;

    public AuxExchange? Take(in AuxEvent message)
    {
        AuxRequest? asked = request;
        request = message.IsReply ? null : AuxRequest.Parse(message.Bytes);
        return message.IsReply && message.Bytes.Length > 0 && asked is { } known
            ? new AuxExchange(message.Time, known, message.Bytes)
            : null;
    }
}
