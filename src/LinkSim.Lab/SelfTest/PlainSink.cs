using LinkSim.Lab.Boards;
using LinkSim.Protocol;
using LinkSim.Protocol.AuxChannel;
using LinkSim.Protocol.Wire;

namespace LinkSim.Lab.SelfTest;

/// <summary>The least of a panel: four lanes that lock at any rate, for the board's own AUX master.</summary>
internal sealed class PlainSink(BoardClient client)
{
    public const int Lanes = LinkConfiguration.MaxLanes;

    private const uint Writable = 0xFF00;
    private const int EntriesPerRate = 64;

    /// <exception cref="BoardException">It did not raise HPD.</exception>
    public void PowerOn()
    {
        client.Write(Register.AuxTimeout, 400);
        client.Write(Register.HpdDelay, 60);
        client.Write(Register.ReplyDelay, 5);
        client.Write(Register.DpcdTable + DpcdAddress.LinkBwSet, Writable, Writable | Lanes);
        foreach (LinkRate rate in client.Capabilities.LinkRates)
        {
            client.Write(
                Register.LockTable + (uint)WireFormat.LockIndex(rate, 0, 0, 0),
                [.. Enumerable.Repeat((uint)LinkStatus.Locked, EntriesPerRate)]
            );
        }

        client.Write(Register.Pins, (uint)(Pins.Vccs10 | Pins.Vccs90));
        if (!client.Wait(BoardTime.FromMilliseconds(1), WaitCondition.HpdHigh).HasFlag(WaitCondition.HpdHigh))
        {
            throw new BoardException("The board's sink did not raise HPD.");
        }
    }

    public void PowerOff()
    {
        client.Write(Register.Link, 0);
        client.Write(Register.SinkOptions, (uint)SinkOptions.None);
        client.Write(Register.Pins, (uint)Pins.None);
        client.Wait(BoardTime.FromMicroseconds(20));
    }

    public void Expect(LinkRate rate) =>
        Ask(AuxRequest.Write(AuxCommand.NativeWrite, DpcdAddress.LinkBwSet, new[] { (byte)rate.Code }), 0);

    public LinkStatus Status() =>
        LinkStatus.Parse(
            Ask(
                new AuxRequest(AuxCommand.NativeRead, DpcdAddress.Lane01Status, LinkStatus.Length, default),
                LinkStatus.Length
            )
        );

    private byte[] Ask(AuxRequest request, int length) =>
        client.Aux(request.ToBytes()) is [(byte)AuxReplyCode.Ack, .. var data] && data.Length == length
            ? data
            : throw new BoardException("The board's sink did not answer its own AUX master.");
}
