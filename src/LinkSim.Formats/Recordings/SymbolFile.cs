using System.Runtime.InteropServices;
using LinkSim.Formats.Files;
using LinkSim.Protocol.Link;
using LinkSim.Protocol.Simd;
using LinkSim.Protocol.Text;

namespace LinkSim.Formats.Recordings;

/// <summary>
/// Plays a .sym or .10b recording, plain or compressed with xz or gzip, into a board's connector. It is read as a
/// stream, so it may be of any length.
/// </summary>
internal sealed class SymbolFile : ICodeSource, IDisposable
{
    private const string Kind = "recording";
    private const int BatchWords = 1 << 16;

    private readonly string path;
    private readonly Stream stream;
    private readonly ushort[] words = new ushort[BatchWords];
    private readonly PlanePair symbols = new(BatchWords);
    private readonly Encoder? encoder;
    private int position,
        count;
    private long wordsBefore;
    private volatile bool ended;

    public SymbolFile(string path, LinkConfiguration link)
    {
        this.path = path;
        Link = link;
        stream = InputFile.Open(path, Kind);
        try
        {
            stream = Decompressed(stream);
            Refill();
            string name = Path.GetFileName(path).ToLowerInvariant();
            bool Named(string extension) =>
                name.EndsWith(extension, StringComparison.Ordinal)
                || Path.GetFileNameWithoutExtension(name).EndsWith(extension, StringComparison.Ordinal);

            // Half of all code groups have bit 9 set, and no symbol has.
            bool coded =
                Named(".10b")
                || (!Named(".sym") && words.AsSpan(0, count).ContainsAnyExceptInRange((ushort)0, (ushort)0x1FF));
            encoder = coded ? null : new Encoder(link.Lanes, Vectors.Best);
            Check(words.AsSpan(0, count));
            if (count == 0)
            {
                throw Bad("holds no symbols");
            }
        }
        catch (IOException e)
        {
            stream.Dispose();
            throw InputFile.Unreadable(path, Kind, e);
        }
        catch
        {
            stream.Dispose();
            throw;
        }
    }

    public LinkConfiguration Link { get; }

    public bool Ended => ended;

    /// <summary>Why it ended early. The board's thread finds that out, so it is kept for the host's.</summary>
    public InputException? Failure { get; private set; }

    /// <summary>The bytes at the end that make no whole symbol time.</summary>
    public int LeftOverBytes { get; private set; }

    public int Read(CodeGroups codes)
    {
        int done = 0;
        try
        {
            while (done < codes.Length && !ended)
            {
                if (position == count)
                {
                    Refill();
                    Check(words.AsSpan(0, count));
                    ended = count == 0;
                }

                int length = Math.Min(count - position, codes.Length - done);
                Convert(words.AsSpan(position, length), codes.Slice(done));
                (position, done) = (position + length, done + length);
            }
        }
        catch (InputException e)
        {
            (Failure, ended) = (e, true);
        }

        return done;
    }

    public void Dispose() => stream.Dispose();

    private Stream Decompressed(Stream file)
    {
        Stream whole = ResumedStream.Peek(file, XzStreams.Signature.Length, out byte[] start);
        if (!XzStreams.Signature.SequenceEqual(start))
        {
            return Compressed.Open(whole, path);
        }

        return whole.CanSeek
            ? new XzStreams(whole, path)
            : throw Bad("is xz in a pipe; unpack it on the way with xz -dc");
    }

    private void Refill()
    {
        int bytes;
        try
        {
            bytes = stream.ReadAtLeast(
                MemoryMarshal.AsBytes(words.AsSpan()),
                2 * BatchWords,
                throwOnEndOfStream: false
            );
        }
        catch (IOException e)
        {
            throw InputFile.Unreadable(path, Kind, e);
        }

        LeftOverBytes += bytes % (2 * Link.Lanes);
        wordsBefore += count;
        position = 0;
        count = bytes / (2 * Link.Lanes) * Link.Lanes;
    }

    private void Check(ReadOnlySpan<ushort> batch)
    {
        for (
            int i = 0;
            batch[i..].IndexOfAnyExceptInRange((ushort)0, (ushort)(encoder is null ? 0x3FF : 0xFF))
                is var ahead
                    and >= 0;
            i++
        )
        {
            i += ahead;
            if (encoder is null || batch[i] > 0x1FF || !Code8b10b.IsControlSymbol(batch[i] & 0xFF))
            {
                string expected = encoder is null
                    ? "a .10b file holds code groups up to 03FFh"
                    : "a .sym file holds bytes and the twelve K symbols, up to 01FEh";
                throw Bad(
                    $"has {batch[i]:X4}h at byte {2 * (wordsBefore + i)}, but {expected}, as little-endian words"
                );
            }
        }
    }

    private void Convert(ReadOnlySpan<ushort> batch, CodeGroups codes)
    {
        Symbols decoded = symbols.Symbols.Slice(0, batch.Length);
        for (int i = 0; i < batch.Length; i++)
        {
            if (encoder is null)
            {
                codes[i] = batch[i];
            }
            else
            {
                (decoded.Bytes[i], decoded.Control[i]) = ((byte)batch[i], (byte)-(batch[i] >> 8));
            }
        }

        encoder?.Encode(decoded, codes);
    }

    private InputException Bad(string complaint) => new($"The {Kind} {Words.Quote(path)} {complaint}.");
}
