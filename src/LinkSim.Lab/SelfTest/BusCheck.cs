using System.Buffers;
using System.IO.Pipelines;
using System.Numerics;
using System.Runtime.InteropServices;
using LinkSim.Protocol.Wire;
using LinkSim.Transport;
using LinkSim.Transport.Threading;

namespace LinkSim.Lab.SelfTest;

/// <summary>
/// Finds out whether messages get through at all. With one bad line of the FT601's bus none does, so this provokes a
/// Beacon and looks for it among the raw words, where the line shows.
/// </summary>
internal sealed class BusCheck(IBoard board)
{
    public const string Wiring =
        "that the FT601's card is seated, that VADJ and the card's VCCIO are both 2.5 V, and that the build met timing";

    /// <summary>With more bad lines than a byte has, other data could be taken for a beacon.</summary>
    private const int MostBadLines = 8;

    private static readonly TimeSpan ModelsPatience = TimeSpan.FromMinutes(1);

    private readonly uint nonce = (uint)Random.Shared.NextInt64();
    private readonly byte[] scratch = new byte[WireFormat.MaxMessageBytes];
    private Welcome? welcome;
    private BusErrors? badBeacon;
    private bool heardAnything;
    private bool heardBeacon;

    private bool IsSound => welcome is { } greeted && (heardBeacon || !greeted.HasProbe);

    /// <summary>Null if the board can be talked to.</summary>
    public PartResult? Run(CancellationToken cancellation)
    {
        Provoke();
        using var deadline = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        deadline.CancelAfter(board.Patience ?? ModelsPatience);
        try
        {
            Listen(deadline.Token);
        }
        catch (OperationCanceledException) when (!cancellation.IsCancellationRequested)
        {
            // What has been heard by now is the result.
        }

        if (badBeacon is not null)
        {
            return PartResult.Failed(badBeacon.Describe("FT601 data line"), Wiring);
        }

        if (IsSound)
        {
            return null;
        }

        if (heardBeacon)
        {
            return PartResult.Failed("the board's words arrive intact, but it cannot read the host's", Wiring);
        }

        return heardAnything
            ? PartResult.Failed("what the board sends makes no sense", $"that it holds LinkSim's gateware, {Wiring}")
            : PartResult.Failed(
                "the board does not answer",
                $"that LinkSim's gateware is loaded and LED 2 is lit, {Wiring}"
            );
    }

    private void Provoke()
    {
        var writer = new MessageWriter(board.Output);
        writer.WriteFiller();
        writer.Write(MessageType.Hello, nonce, WireFormat.Version);

        // Words that are no message.
        board.Output.Write(MemoryMarshal.AsBytes(BeaconPattern.Words[1..]));
        writer.Flush();
    }

    private void Listen(CancellationToken cancellation)
    {
        var wait = new BlockingWait();
        ReadResult read = default;
        while (!IsSound && badBeacon is null && !read.IsCompleted)
        {
            read = wait.For(board.Input.ReadAsync(cancellation));
            heardAnything |= !read.Buffer.IsEmpty;
            FindBadBeacon(MemoryMarshal.Cast<byte, uint>(read.Buffer.ToArray()));
            FindMessages(read.Buffer);

            // The longest message is kept, since only a part of it may have come.
            long done = Math.Max(0, read.Buffer.Length - WireFormat.MaxMessageBytes) & -sizeof(uint);
            board.Input.AdvanceTo(read.Buffer.GetPosition(done), read.Buffer.End);
        }
    }

    private void FindMessages(ReadOnlySequence<byte> bytes)
    {
        bool damaged = false;
        while (MessageParser.TryRead(ref bytes, scratch, out Message message, ref damaged))
        {
            if (message.Type == MessageType.Welcome && message.Body<uint>() == nonce)
            {
                welcome = message.Body<Welcome>();
            }

            heardBeacon |= message.Type == MessageType.Beacon;
        }
    }

    private void FindBadBeacon(ReadOnlySpan<uint> words)
    {
        ReadOnlySpan<uint> pattern = BeaconPattern.Words;
        for (int start = 0; start + pattern.Length <= words.Length; start++)
        {
            var errors = new BusErrors();
            errors.Compare(pattern, words[start..]);
            if (BitOperations.PopCount(errors.Wrong) is > 0 and <= MostBadLines)
            {
                badBeacon = errors;
                return;
            }
        }
    }
}
