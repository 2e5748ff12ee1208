using System.Buffers;
using System.IO.Pipelines;
using CsCheck;
using LinkSim.Protocol.Wire;
using LinkSim.Tests.Support;
using LinkSim.Transport;

namespace LinkSim.Tests.Wire;

[TestClass]
public sealed class WireReaderTests
{
    private static readonly Gen<byte[][]> Payloads = Gen.Frequency((8, Gen.Int[0, 40]), (1, Gen.Int[8000, 8194]))
        .Select(Gen.Int, (words, seed) => Seeded.Bytes(4 * words, seed))
        .Array[1, 12];

    /// <summary>A message as the manual lays it out.</summary>
    internal static byte[] Encode(int type, int sequence, byte[] payload)
    {
        int words = payload.Length / 4;
        byte[] message =
        [
            0x4C,
            0x53,
            (byte)type,
            (byte)sequence,
            (byte)words,
            (byte)(words >> 8),
            (byte)~(words ^ type),
            (byte)~((words >> 8) ^ sequence),
            .. payload,
        ];
        return [.. message, .. System.IO.Hashing.Crc32.Hash(message)];
    }

    [TestMethod]
    public void TheWriterSendsTheDocumentedBytes()
    {
        // The checksum is zlib's CRC-32 of the 16 bytes before it.
        var pipe = new Pipe();
        var writer = new MessageWriter(pipe.Writer);
        writer.Write(MessageType.Hello, 0x12345678, 1);
        writer.Flush();
        Assert.IsTrue(pipe.Reader.TryRead(out ReadResult result));
        Assert.AreEqual("4c5301000200fcff78563412010000000d4fcfca", Convert.ToHexStringLower(result.Buffer.ToArray()));
    }

    [TestMethod]
    [TestCategory("Kernel")]
    public void TheChecksumIsCrc32AtEveryLength()
    {
        byte[] bytes = Seeded.Bytes(1500, 1);
        for (int length = 0; length < 1400; length++)
        {
            Assert.AreEqual(
                System.IO.Hashing.Crc32.HashToUInt32(bytes.AsSpan(length % 61, length)),
                WireChecksum.Of(bytes.AsSpan(length % 61, length))
            );
        }
    }

    [TestMethod]
    public void MessagesSurviveAnySplitAndFiller() =>
        Gen.Select(Payloads, Gen.Int[1, 5000])
            .ForAll(200, test =>
            {
                var (payloads, longest) = test;
                byte[] stream =
                [
                    .. payloads.SelectMany((payload, i) => Encode(3, i, payload).Concat(new byte[4 * (i % 3)])),
                ];
                var (found, damaged) = Parse(stream, longest);
                Assert.IsFalse(damaged);
                Assert.AreSequenceEqual(payloads.Select(Convert.ToHexString), found);
            });

    [TestMethod]
    public void DamageCostsOnlyTheMessageThatItHits() =>
        Gen.Select(Payloads, Gen.Int[1, 5000], Gen.Int[0, 3], Gen.Int[0, int.MaxValue])
            .ForAll(400, test =>
            {
                var (payloads, longest, kind, seed) = test;
                byte[][] messages = [.. payloads.Select((payload, i) => Encode(3, i, payload))];
                int victim = seed % messages.Length,
                    at = 1 + (seed / 16 % (messages[victim].Length - 1));
                byte[] hit = messages[victim];
                messages[victim] = kind switch
                {
                    0 => [.. hit[..(at - 1)], (byte)(hit[at - 1] ^ (1 << (seed % 8))), .. hit[at..]],
                    1 => hit[..Math.Min(at, hit.Length - 4)],
                    2 => hit[at..],
                    _ => [.. hit[..at], .. Seeded.Bytes(1 + (seed % 50), seed), .. hit[at..]],
                };
                var (found, damaged) = Parse(
                    [.. messages.SelectMany(message => message), .. new byte[WireFormat.MaxMessageBytes]],
                    longest
                );
                Assert.IsTrue(damaged);
                Assert.AreSequenceEqual(payloads.Where((_, i) => i != victim).Select(Convert.ToHexString), found);
            });

    [TestMethod]
    public void ALengthBeyondTheLimitIsNotWaitedFor()
    {
        var (found, damaged) = Parse(
            [.. Encode(3, 0, new byte[WireFormat.MaxPayloadBytes + 4])[..8], .. Encode(3, 1, [1, 2, 3, 4])],
            100
        );
        Assert.IsTrue(damaged);
        Assert.AreSequenceEqual(["01020304"], found);
    }

    private static (List<string> Payloads, bool Damaged) Parse(byte[] stream, int longestPiece)
    {
        var pipe = new Pipe(new PipeOptions(pauseWriterThreshold: 0, minimumSegmentSize: 16));
        var (random, found, damaged, scratch) = (
            new Random(longestPiece),
            new List<string>(),
            false,
            new byte[WireFormat.MaxMessageBytes]
        );
        for (int at = 0, length; at < stream.Length; at += length)
        {
            Assert.IsTrue(
                pipe.Writer.WriteAsync(
                        stream.AsMemory(at, length = Math.Min(1 + random.Next(longestPiece), stream.Length - at))
                    )
                    .AsTask()
                    .IsCompleted
            );
            Assert.IsTrue(pipe.Reader.TryRead(out ReadResult result));
            ReadOnlySequence<byte> buffer = result.Buffer;
            while (MessageParser.TryRead(ref buffer, scratch, out Message message, ref damaged))
            {
                found.Add(Convert.ToHexString(message.Payload));
            }

            pipe.Reader.AdvanceTo(buffer.Start, buffer.End);
        }

        return (found, damaged);
    }
}
