using System.Text;
using System.Text.RegularExpressions;
using LinkSim.Protocol.Text;

namespace LinkSim.Formats.Files;

/// <summary>
/// A line without its end. <paramref name="Number"/> counts from 1; <paramref name="IsCut"/> says that it was too long
/// to keep whole.
/// </summary>
internal readonly record struct TextLine(long Number, string Text, bool IsCut = false);

/// <summary>
/// Streams the lines of pasted text in steady memory, as they were before an editor, a terminal or a mail program had
/// them: any Unicode encoding and line ends, and no colour codes, line numbers, <c>&gt;</c> quoting or
/// quoted-printable. A byte that is not valid becomes U+FFFD. Wrapped lines are left to the reader of each form, which
/// alone can tell them.
/// </summary>
internal static partial class TextLines
{
    /// <summary>Enough for the largest EDID as a C array on one line.</summary>
    public const int MaxLength = 1 << 18;

    private const int BufferBytes = 1 << 16,
        SampleBytes = 1 << 10;

    /// <summary>Reads a file or a pipe.</summary>
    /// <exception cref="InputException">
    /// It cannot be read, or is beyond the limit: a file at once, and a pipe when it gets there.
    /// </exception>
    public static IEnumerable<TextLine> Read(string path, string kind, int maxMebibytes)
    {
        using FileStream file = InputFile.Open(path, kind);
        foreach (TextLine line in Read(file, path, kind, maxMebibytes))
        {
            yield return line;
        }
    }

    /// <summary>Reads on from an open file, of which <paramref name="head"/> has already been taken.</summary>
    public static IEnumerable<TextLine> Read(
        Stream file,
        string path,
        string kind,
        int maxMebibytes,
        ReadOnlyMemory<byte> head = default
    ) => LineNumbers.Strip(Restore(Split(Chunks(file, path, kind, maxMebibytes, head.Length).Prepend(head))));

    public static IEnumerable<TextLine> Read(ReadOnlyMemory<byte> bytes) => LineNumbers.Strip(Restore(Split([bytes])));

    private static IEnumerable<ReadOnlyMemory<byte>> Chunks(
        Stream file,
        string path,
        string kind,
        int maxMebibytes,
        long total
    )
    {
        var buffer = new byte[BufferBytes];
        while (true)
        {
            int read;
            try
            {
                total += read = file.ReadAtLeast(buffer, SampleBytes, throwOnEndOfStream: false);
                if (Math.Max(total, file.CanSeek ? file.Length : 0) > (long)maxMebibytes << 20)
                {
                    throw new InputException(
                        $"The {kind} {Words.Quote(path)} is larger than the limit of {maxMebibytes} MiB."
                    );
                }
            }
            catch (IOException e)
            {
                throw InputFile.Unreadable(path, kind, e);
            }

            if (read == 0)
            {
                yield break;
            }

            yield return buffer.AsMemory(0, read);
        }
    }

    /// <summary>Without a mark, UTF-16 shows by the zeros in every other byte.</summary>
    private static Encoding EncodingOf(ReadOnlySpan<byte> start)
    {
        int pairs = Math.Min(start.Length, SampleBytes) / 2,
            little = 0,
            big = 0;
        for (int i = 0; i < 2 * pairs; i += 2)
        {
            little += start[i] != 0 && start[i + 1] == 0 ? 1 : 0;
            big += start[i] == 0 && start[i + 1] != 0 ? 1 : 0;
        }

        return start switch
        {
            [0xFF, 0xFE, 0, 0, ..] => Encoding.UTF32,
            [0, 0, 0xFE, 0xFF, ..] => new UTF32Encoding(bigEndian: true, byteOrderMark: false),
            [0xFF, 0xFE, ..] => Encoding.Unicode,
            [0xFE, 0xFF, ..] => Encoding.BigEndianUnicode,
            _ => 2 * little > pairs ? Encoding.Unicode
            : 2 * big > pairs ? Encoding.BigEndianUnicode
            : Encoding.UTF8,
        };
    }

    private static IEnumerable<TextLine> Split(IEnumerable<ReadOnlyMemory<byte>> chunks)
    {
        Decoder? decoder = null;
        var chars = new char[BufferBytes];
        var line = new StringBuilder();
        long number = 1;
        bool isCut = false,
            afterReturn = false;
        foreach (ReadOnlyMemory<byte> chunk in chunks)
        {
            ReadOnlyMemory<byte> bytes = chunk;
            while (!bytes.IsEmpty)
            {
                decoder ??= EncodingOf(bytes.Span).GetDecoder();
                decoder.Convert(bytes.Span, chars, flush: false, out int used, out int count, out _);
                bytes = bytes[used..];
                for (int start = 0, end; start < count; start = end + 1)
                {
                    end = chars.AsSpan(start, count - start).IndexOfAny('\r', '\n') is >= 0 and var offset
                        ? start + offset
                        : count;
                    int kept = Math.Min(end - start, MaxLength - line.Length);
                    line.Append(chars, start, kept);
                    isCut |= kept < end - start;
                    if (end < count && !(afterReturn && end == start && chars[end] == '\n'))
                    {
                        yield return new TextLine(number++, line.ToString(), isCut);
                        line.Clear();
                        isCut = false;
                    }

                    afterReturn = end < count && chars[end] == '\r';
                }
            }
        }

        if (line.Length > 0)
        {
            yield return new TextLine(number, line.ToString(), isCut);
        }
    }

    private static IEnumerable<TextLine> Restore(IEnumerable<TextLine> lines)
    {
        foreach (TextLine line in QuotedPrintable.Undo(lines))
        {
            string text = line.Text;
            if (text.AsSpan().ContainsAnyExceptInRange(' ', '~'))
            {
                text = OddSpace().Replace(Invisible().Replace(text, ""), " ");
            }

            yield return line with
            {
                Text = text[QuotedPrintable.QuotingOf(text)..],
            };
        }
    }

    // Colour codes, byte-order marks, and the zeros that a crash leaves in a log.
    [GeneratedRegex(@"\e\[[0-9;]{0,32}[mK]|[\0\x1A\u200B\uFEFF]+")]
    private static partial Regex Invisible();

    [GeneratedRegex(@"[\u00A0\u2002-\u200A\u202F]")]
    private static partial Regex OddSpace();
}
