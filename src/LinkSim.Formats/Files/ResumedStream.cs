namespace LinkSim.Formats.Files;

/// <summary>Gives back the bytes that were taken from a pipe to tell its kind, and then the rest of it.</summary>
internal sealed class ResumedStream(ReadOnlyMemory<byte> taken, Stream rest) : ForwardStream(rest)
{
    /// <summary>
    /// Looks at the next bytes, which are fewer at the end, and returns a stream that still has them.
    /// </summary>
    public static Stream Peek(Stream file, int count, out byte[] next)
    {
        next = new byte[count];
        Array.Resize(ref next, file.ReadAtLeast(next, count, throwOnEndOfStream: false));
        if (!file.CanSeek)
        {
            return new ResumedStream(next, file);
        }

        file.Position -= next.Length;
        return file;
    }

    public override int Read(Span<byte> buffer)
    {
        if (taken.IsEmpty)
        {
            return Source.Read(buffer);
        }

        int count = Math.Min(taken.Length, buffer.Length);
        taken.Span[..count].CopyTo(buffer);
        taken = taken[count..];
        return count;
    }
}
