using System.Buffers;
using System.Runtime.InteropServices;
using LinkSim.Lab.Boards;
using LinkSim.Protocol;
using LinkSim.Protocol.Wire;
using LinkSim.Tests.Support;
using LinkSim.Tests.Wire;
using LinkSim.Transport;

namespace LinkSim.Tests.Boards;

public abstract partial class BoardSuite
{
    private static readonly byte[] Filler = new byte[WireFormat.MaxMessageBytes];

    [TestMethod]
    public void DamageIsReportedAndTheNextMessageIsTaken()
    {
        byte[] store = Raw(MessageType.StoreWrite, 1, [0, .. Enumerable.Repeat(7u, 64)]),
            wait = Raw(MessageType.Wait, 2, 5, 0);
        byte[] badHeader = [.. store],
            badData = [.. store];
        badHeader[4] ^= 1;
        badData[100] ^= 1;
        foreach (byte[] damaged in new[] { badHeader, badData, store[..40], store[..4], store[8..] })
        {
            Assert.AreEqual("Error 1, Error 2, Done", Converse([.. damaged, .. wait, .. Filler]));
        }
    }

    [TestMethod]
    public void WrongCommandsAreRefusedOneByOne() =>
        Assert.AreEqual(
            "Error 3, Error 3, Error 4, Error 4, Error 4, Error 4, Error 4, Done",
            Converse([
                .. Raw((MessageType)0x7F, 1),
                .. Raw(MessageType.Wait, 2, 5),
                .. Raw(MessageType.StoreWrite, 3, 8, 1, 2, 3, 4),
                .. Raw(MessageType.StoreRead, 4, 0xFFFFFFF0, 32),
                .. Raw(MessageType.StoreRead, 5, 0, 65536),
                .. Raw(MessageType.Aux, 6, 21, 0, 0, 0, 0, 0),
                .. Raw(MessageType.Show, 7, 0, 0),
                .. Raw(MessageType.Write, 8, 0xFFFFFFFF, 1, 1),
                .. Raw(MessageType.Wait, 9, 5, 0),
            ])
        );

    [TestMethod]
    public void ANewHostFindsABoardThatWasLeftInMidMessage()
    {
        using IBoard board = BoardCatalog.Open(Board);
        board.Output.Write([
            .. Raw(MessageType.Hello, 0, 1, 1),
            .. Raw(MessageType.Write, 1, 0, 3),
            .. Raw(MessageType.StoreWrite, 2, new uint[4001])[..400],
        ]);
        var client = new BoardClient(board, new TraceLog());
        Assert.AreEqual(
            WaitCondition.HpdLow,
            client.Wait(BoardTime.FromMicroseconds(100)) & (WaitCondition.HpdLow | WaitCondition.HpdHigh)
        );
    }

    [TestMethod]
    public void TheStoreGivesBackMoreThanAWindowOfData()
    {
        const int row = WireFormat.MaxDataBytes - 16;
        using IBoard board = BoardCatalog.Open(Board);
        var client = new BoardClient(board, new TraceLog());
        int rows = (int)(client.Capabilities.WindowBytes / row) + 3,
            seen = 0;
        uint start = client.Capabilities.StoreBytes - (uint)(rows * row);
        for (int i = 0; i < rows; i++)
        {
            Seeded.Bytes(row, i).CopyTo(client.BeginStore(start + (uint)(i * row), row));
            client.EndStore();
        }

        client.ReadStore(start, row, row, rows, (i, data) =>
            Seeded.AssertSame(Seeded.Bytes(row, seen++), data, $"row {i}")
        );
        Assert.AreEqual(rows, seen);
    }

    private static byte[] Raw(MessageType type, int sequence, params uint[] words) =>
        WireReaderTests.Encode((int)type, sequence, MemoryMarshal.AsBytes(words.AsSpan()).ToArray());

    /// <summary>Greets the board, sends the bytes, and lists its answers up to the first Done.</summary>
    private string Converse(byte[] bytes)
    {
        using IBoard board = BoardCatalog.Open(Board);
        board.Output.Write([.. Filler, .. Raw(MessageType.Hello, 0, 99, 1), .. bytes]);
        Assert.IsFalse(board.Output.FlushAsync().AsTask().Result.IsCompleted);
        var (reader, answers) = (new MessageReader(board.Input), new List<string>());
        while (answers is not [.., "Done"] && reader.TryRead(out Message message))
        {
            answers.Add(message.Type == MessageType.Error ? $"Error {message.Body<uint>()}" : $"{message.Type}");
        }

        return string.Join(", ", answers[(answers.LastIndexOf("Welcome") + 1)..]);
    }
}
