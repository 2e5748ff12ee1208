using System.Buffers.Binary;
using System.Net.Sockets;

namespace LinkSim.Native.UsbIp;

/// <summary>Serves the transfers of one importer, until either end goes away.</summary>
/// <remarks>
/// Every message has a header of 48 bytes, in big-endian words:
/// <code>
///        0        4         8       12         16        20              24       32        40
/// submit  1 | sequence | device | 1 for IN | endpoint | flags          | length | packets | setup
/// unlink  2 | sequence | device |          |          | other sequence
/// reply 3,4 | sequence |        |          |          | status         | length
/// </code>
/// </remarks>
internal sealed class UsbIpImport(Socket socket, Ft601Identity identity)
{
    private const int HeaderBytes = 48,
        MaxTransferBytes = 1 << 20;
    private const int Submit = 1,
        Unlink = 2,
        SubmitReply = 3,
        UnlinkReply = 4,
        Unlinked = -104;

    private Exception? boardFailure;

    /// <summary>Returns when the importer has detached.</summary>
    /// <exception cref="InvalidDataException">It sent something outside the protocol or its limits.</exception>
    public void Serve()
    {
        using var stream = new NetworkStream(socket);
        using var chip = new Ft601Chip(identity, Complete, error =>
        {
            boardFailure = error;
            socket.Dispose();
        });
        try
        {
            var header = new byte[HeaderBytes];
            while (stream.ReadAtLeast(header, HeaderBytes, throwOnEndOfStream: false) == HeaderBytes)
            {
                Take(header, stream, chip);
            }
        }
        catch (Exception e) when (e is IOException or SocketException or ObjectDisposedException)
        {
            // The importer has gone, or the board's failure has closed the socket.
        }
        finally
        {
            // This also frees a reply that the importer is not reading.
            socket.Dispose();
        }

        if (boardFailure is InvalidDataException or BoardException)
        {
            throw new InvalidDataException(boardFailure.Message, boardFailure);
        }
    }

    private void Take(byte[] header, Stream stream, Ft601Chip chip)
    {
        uint Word(int offset) => BinaryPrimitives.ReadUInt32BigEndian(header.AsSpan(offset));
        uint sequence = Word(4),
            length = Word(24);
        if (Word(0) == Unlink)
        {
            chip.Unlink(Word(20), found => Reply(UnlinkReply, sequence, found ? Unlinked : 0, 0, default));
            return;
        }

        string? fault =
            Word(0) != Submit ? $"command {Word(0)} is unknown"
            : length > MaxTransferBytes ? $"a transfer of {length} bytes is over the limit of {MaxTransferBytes}"
            : Word(12) > 1 || Word(16) > 15 ? "there is no such endpoint"
            : Word(32) is not (0 or uint.MaxValue) ? "isochronous transfers are not supported"
            : null;
        if (fault is not null)
        {
            throw new InvalidDataException(fault);
        }

        byte[] data = new byte[Word(12) == 0 ? length : 0];
        stream.ReadExactly(data);
        chip.Submit(new Urb(sequence, (byte)((Word(12) << 7) | Word(16)), (int)length, header[40..], data));
    }

    private void Complete(Urb urb, int status, ReadOnlyMemory<byte> data) =>
        Reply(
            SubmitReply,
            urb.Sequence,
            status,
            urb.Endpoint >= 0x80 ? data.Length
                : status == 0 ? urb.Length
                : 0,
            urb.Endpoint >= 0x80 ? data.Span : default
        );

    private void Reply(int command, uint sequence, int status, int length, ReadOnlySpan<byte> data)
    {
        byte[] message = [.. new byte[HeaderBytes], .. data];
        BinaryPrimitives.WriteInt32BigEndian(message, command);
        BinaryPrimitives.WriteUInt32BigEndian(message.AsSpan(4), sequence);
        BinaryPrimitives.WriteInt32BigEndian(message.AsSpan(20), status);
        BinaryPrimitives.WriteInt32BigEndian(message.AsSpan(24), length);
        socket.Send(message);
    }
}
