using System.Text;
using LinkSim.Protocol.Text;

namespace LinkSim.Formats.Files;

/// <summary>
/// The one place that opens users' files, so that every command explains the same troubles the same way.
/// </summary>
internal static class InputFile
{
    /// <param name="path">The file.</param>
    /// <param name="kind">What it should be, such as "picture".</param>
    public static FileStream Open(string path, string kind)
    {
        try
        {
            return Directory.Exists(path)
                ? throw new InputException($"The {kind} {Words.Quote(path)} is a folder, not a file.")
                : new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, 1 << 16);
        }
        catch (Exception e) when (e is FileNotFoundException or DirectoryNotFoundException or ArgumentException)
        {
            throw new InputException($"The {kind} {Words.Quote(path)} does not exist.", e);
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            throw Unreadable(path, kind, e);
        }
    }

    public static InputException Unreadable(string path, string kind, Exception cause) =>
        new($"The {kind} {Words.Quote(path)} cannot be read: {Words.Printable(cause.Message).TrimEnd('.')}.", cause);

    /// <summary>Reads a whole file, or a pipe, of at most <paramref name="maxMebibytes"/>.</summary>
    public static ArraySegment<byte> ReadBytes(string path, string kind, int maxMebibytes)
    {
        long limit = (long)maxMebibytes << 20;
        using var file = Open(path, kind);
        try
        {
            long length = file.CanSeek ? file.Length : 0;
            var content = new MemoryStream(length <= limit ? (int)length : 0);
            var buffer = new byte[1 << 16];
            for (int read; length <= limit && (read = file.Read(buffer)) > 0; length = Math.Max(length, content.Length))
            {
                content.Write(buffer, 0, read);
            }

            return length <= limit
                ? new ArraySegment<byte>(content.GetBuffer(), 0, (int)content.Length)
                : throw new InputException(
                    $"The {kind} {Words.Quote(path)} is larger than the limit of {maxMebibytes} MiB."
                );
        }
        catch (IOException e)
        {
            throw Unreadable(path, kind, e);
        }
    }

    /// <summary>Reads the first <paramref name="count"/> bytes of an open file, or all that it has.</summary>
    public static Memory<byte> ReadHead(Stream file, string path, string kind, int count)
    {
        try
        {
            byte[] head = GC.AllocateUninitializedArray<byte>(count);
            return head.AsMemory(0, file.ReadAtLeast(head, count, throwOnEndOfStream: false));
        }
        catch (IOException e)
        {
            throw Unreadable(path, kind, e);
        }
    }

    public static string ReadText(string path, string kind, int maxMebibytes) =>
        Decode(ReadBytes(path, kind, maxMebibytes), $"The {kind} {Words.Quote(path)}");

    /// <summary>Decodes UTF-8, UTF-16 or UTF-32, marked or not, and ends every line with a line feed.</summary>
    public static string Decode(ReadOnlySpan<byte> bytes, string subject)
    {
        Encoding encoding = bytes switch
        {
            [0xFF, 0xFE, 0, 0, ..] or [not 0, 0, 0, 0, ..] => new UTF32Encoding(false, false, true),
            [0, 0, 0xFE, 0xFF, ..] or [0, 0, 0, not 0, ..] => new UTF32Encoding(true, false, true),
            [0xFF, 0xFE, ..] or [not 0, 0, ..] => new UnicodeEncoding(false, false, true),
            [0xFE, 0xFF, ..] or [0, not 0, ..] => new UnicodeEncoding(true, false, true),
            _ => new UTF8Encoding(false, true),
        };
        try
        {
            return encoding
                .GetString(bytes)
                .TrimStart('\uFEFF')
                .TrimEnd('\x1A')
                .Replace("\r\n", "\n", StringComparison.Ordinal)
                .Replace('\r', '\n');
        }
        catch (DecoderFallbackException e)
        {
            int line = 1 + bytes[..Math.Clamp(e.Index, 0, bytes.Length)].Count((byte)'\n');
            throw new InputException($"{subject} is not Unicode text on line {line}; save it as UTF-8.", e);
        }
    }
}
