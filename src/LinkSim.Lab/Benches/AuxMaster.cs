using LinkSim.Formats.Scenarios;
using LinkSim.Lab.Boards;
using LinkSim.Protocol;
using LinkSim.Protocol.AuxChannel;
using LinkSim.Protocol.Edid;
using LinkSim.Protocol.Wire;

namespace LinkSim.Lab.Benches;

/// <summary>The source's DPCD and I2C accesses, cut into requests of 16 bytes and retried until they succeed.</summary>
internal sealed class AuxMaster
{
    private const AuxCommand OpenWrite = AuxCommand.I2cWrite | AuxCommand.MiddleOfTransaction,
        OpenRead = AuxCommand.I2cRead | AuxCommand.MiddleOfTransaction;

    private static readonly BoardTime RetryGap = BoardTime.FromMicroseconds(500);

    private readonly BoardClient client;
    private readonly Func<byte[], byte[]> exchange;
    private readonly int tries;
    private readonly bool takesShortI2c;

    public AuxMaster(BoardClient client, Func<byte[], byte[]> exchange, SourceSettings settings)
    {
        this.exchange = exchange;
        this.client = client;
        (tries, takesShortI2c) = (settings.AuxTries, !settings.Has(SourceBugs.RejectsShortI2c));
        client.Write(Register.AuxTimeout, settings.AuxTimeoutMicroseconds);
    }

    /// <exception cref="LinkException">The sink did not answer properly in all the tries.</exception>
    public byte[] Read(int address, int length)
    {
        CheckRange(address, length);
        var bytes = new byte[length];
        for (int done = 0; done < length; done += AuxRequest.MaxData)
        {
            Transact(new AuxRequest(AuxCommand.NativeRead, address + done, Math.Min(AuxRequest.MaxData, length - done)))
                .CopyTo(bytes.AsSpan(done));
        }

        return bytes;
    }

    /// <exception cref="LinkException">The sink did not answer properly in all the tries.</exception>
    public void Write(int address, params ReadOnlySpan<byte> bytes)
    {
        CheckRange(address, bytes.Length);
        for (int done = 0; done < bytes.Length; done += AuxRequest.MaxData)
        {
            Transact(
                AuxRequest.Write(
                    AuxCommand.NativeWrite,
                    address + done,
                    bytes.Slice(done, Math.Min(AuxRequest.MaxData, bytes.Length - done)).ToArray()
                )
            );
        }
    }

    public static void CheckRange(int address, int count)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan((uint)address, (uint)AuxRequest.MaxAddress);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(count);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(count, AuxRequest.MaxAddress + 1 - address);
    }

    public LinkStatus ReadLinkStatus() => LinkStatus.Parse(Read(DpcdAddress.Lane01Status, LinkStatus.Length));

    /// <summary>For powering down, which must go on whatever happens: a failure is only a warning.</summary>
    public void TryWrite(int address, byte value)
    {
        try
        {
            Write(address, value);
        }
        catch (LinkException e)
        {
            client.Remark(e.Rule, Severity.Warning, e.Message);
        }
    }

    /// <summary>One block of the EDID as it comes, through the segment pointer from the third on.</summary>
    /// <exception cref="LinkException">The EDID's address is not acknowledged, or the sink did not answer.</exception>
    public byte[] ReadEdidBlock(int block)
    {
        if (block >= 2)
        {
            Transact(AuxRequest.Write(OpenWrite, AuxRequest.SegmentAddress, new[] { (byte)(block / 2) }));
        }

        Transact(new AuxRequest(OpenWrite, AuxRequest.EdidAddress, 0));
        Transact(
            AuxRequest.Write(OpenWrite, AuxRequest.EdidAddress, new[] { (byte)(block % 2 * EdidBlocks.BlockLength) })
        );
        Transact(new AuxRequest(OpenRead, AuxRequest.EdidAddress, 0));
        var bytes = new List<byte>();
        while (bytes.Count < EdidBlocks.BlockLength)
        {
            bytes.AddRange(
                Transact(
                    new AuxRequest(
                        OpenRead,
                        AuxRequest.EdidAddress,
                        Math.Min(AuxRequest.MaxData, EdidBlocks.BlockLength - bytes.Count)
                    )
                )
            );
        }

        Transact(new AuxRequest(AuxCommand.I2cRead, AuxRequest.EdidAddress, 0));
        return [.. bytes];
    }

    /// <summary>
    /// Returns the data of an acknowledged request. An I2C read may bring fewer bytes than asked for, but not none.
    /// </summary>
    private ReadOnlySpan<byte> Transact(AuxRequest request)
    {
        string trouble = "";
        AuxRequest next = request;
        for (int attempt = 0; attempt < tries; attempt++)
        {
            byte[] reply = exchange(next.ToBytes());
            if (reply.Length == 0)
            {
                // The time-out was the gap.
                trouble = "no reply";
                continue;
            }

            var code = (AuxReplyCode)(reply[0] & (request.IsNative ? 0x30 : 0xF0));
            int count = reply.Length - 1,
                wanted = request.IsRead ? request.Length : 0;
            bool partWritten = !request.IsNative && request.IsWrite && count == 1 && reply[1] < request.Length;
            if (
                code == AuxReplyCode.Ack
                && !partWritten
                && (
                    wanted == 0
                    || count == wanted
                    || (!request.IsNative && takesShortI2c && count > 0 && count < wanted)
                )
            )
            {
                return reply.AsSpan(1, Math.Min(count, wanted));
            }

            if (code == AuxReplyCode.I2cNack)
            {
                throw new LinkException(
                    "aux.failed",
                    $"The sink did not acknowledge I2C address {request.Address:X2}h."
                );
            }

            // An I2C write that is under way is polled, not sent again.
            bool underWay = !request.IsNative && request.IsWrite && code is AuxReplyCode.I2cDefer or AuxReplyCode.Ack;
            next = underWay ? new AuxRequest(request.Command | AuxCommand.I2cWriteStatus, request.Address, 0) : next;
            trouble = code switch
            {
                AuxReplyCode.Ack => $"a reply of {count} bytes",
                AuxReplyCode.Nack => "NACK",
                AuxReplyCode.Defer or AuxReplyCode.I2cDefer => "DEFER",
                _ => $"the invalid reply {reply[0]:X2}h",
            };
            client.Wait(RetryGap);
        }

        string target = request.IsNative ? $"DPCD {request.Address:X3}h" : $"I2C address {request.Address:X2}h";
        throw new LinkException(
            "aux.failed",
            $"{(request.IsRead ? "Reading" : "Writing")} {target} failed "
                + $"{(tries == 1 ? "once," : $"{tries} times, the last")} with {trouble}."
        );
    }
}
