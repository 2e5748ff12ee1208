using System.IO.Compression;
using LinkSim.Protocol.Text;

namespace LinkSim.Formats.Files;

/// <summary>Reads gzip files, told by their content, as if they were plain.</summary>
internal static class Compressed
{
    // The two bytes that mark gzip, and its only method.
    private static ReadOnlySpan<byte> Signature => [0x1F, 0x8B, 0x08];

    /// <summary>
    /// The content of a file or pipe, unpacked as it is read if it is gzip. Disposing of the result disposes of
    /// <paramref name="file"/>. Unpacked content has no known length, so the caller counts it against its limit.
    /// </summary>
    /// <param name="file">The file, at its start.</param>
    /// <param name="name">Its path, for messages.</param>
    /// <exception cref="InputException">
    /// It cannot be read. A later read throws if it is cut short or damaged.
    /// </exception>
    public static Stream Open(Stream file, string name)
    {
        try
        {
            Stream whole = ResumedStream.Peek(file, Signature.Length, out byte[] start);
            return Signature.SequenceEqual(start) ? new Unpacked(new Packed(whole), name) : whole;
        }
        catch (IOException e)
        {
            throw InputFile.Unreadable(name, "file", e);
        }
    }

    /// <summary>
    /// <see cref="GZipStream"/> takes a cut file for a whole one, unless a switch is set for the whole process. So the
    /// file is followed by one byte that starts no member. After a whole member the reader stops at that byte; within
    /// a member it takes the byte, and then fails or asks for more.
    /// </summary>
    private sealed class Packed(Stream file) : ForwardStream(file)
    {
        private const byte Stopper = 0xFF;

        public bool ReachedEnd { get; private set; }

        public byte LastByte { get; private set; }

        public override int Read(Span<byte> buffer)
        {
            if (ReachedEnd)
            {
                throw new InvalidDataException("The last member has no end.");
            }

            int count = Source.Read(buffer);
            if (count == 0)
            {
                ReachedEnd = true;
                buffer[0] = Stopper;
                return 1;
            }

            LastByte = buffer[count - 1];
            return count;
        }
    }

    private sealed class Unpacked(Packed packed, string name)
        : ForwardStream(new GZipStream(packed, CompressionMode.Decompress))
    {
        private string Subject => $"The gzip file {Words.Quote(name)}";

        public override int Read(Span<byte> buffer)
        {
            int count;
            try
            {
                count = Source.Read(buffer);
            }
            catch (InvalidDataException e)
            {
                throw new InputException($"{Subject} is cut short or damaged.", e);
            }

            // Zeros after the last member are padding. Anything else there would be lost without a word.
            if (count == 0 && !buffer.IsEmpty && !packed.ReachedEnd && packed.LastByte != 0)
            {
                throw new InputException($"{Subject} is damaged: other data follows its compressed part.");
            }

            return count;
        }
    }
}
