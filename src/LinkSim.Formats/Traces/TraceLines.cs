using System.Text;
using LinkSim.Formats.Files;
using LinkSim.Protocol.Text;

namespace LinkSim.Formats.Traces;

/// <summary>The lines of a trace that are not blank. It closes the file when it is disposed.</summary>
internal sealed class TraceLines(Stream file, string path) : IDisposable
{
    /// <summary>What messages call the file.</summary>
    public const string Kind = "trace";

    // The first line holds a panel file and perhaps a scenario file, of up to 1 MiB each, escaped.
    private const int MaxLength = 16 << 20;

    private readonly StreamReader reader = new(file);
    private readonly StringBuilder text = new();
    private string? ahead;

    /// <summary>The number of the line last read or peeked at, from 1.</summary>
    public long Number { get; private set; }

    /// <summary>The line that <see cref="Next"/> will return.</summary>
    public string? Peek()
    {
        ahead = Next();
        return ahead;
    }

    /// <summary>The next line, or null at the end of the file.</summary>
    public string? Next()
    {
        if (ahead is { } line)
        {
            ahead = null;
            return line;
        }

        try
        {
            text.Clear();
            bool hasMore = true;
            while (hasMore && text.Length == 0)
            {
                hasMore = ReadLine();
            }

            return text.Length == 0 ? null : text.ToString();
        }
        catch (IOException e)
        {
            throw InputFile.Unreadable(path, Kind, e);
        }
    }

    public void Dispose() => reader.Dispose();

    /// <summary>Gathers a line without its leading blanks, and returns false if the file ended with it.</summary>
    private bool ReadLine()
    {
        Number++;
        int c = reader.Read();
        while (c is >= 0 and not ('\n' or '\r'))
        {
            if (c > ' ' || text.Length > 0)
            {
                text.Append((char)c);
            }

            if (text.Length > MaxLength)
            {
                throw new InputException(
                    $"Line {Number} of {Words.Quote(path)} is over the limit of {MaxLength >> 20} million characters, "
                        + "so it is not a LinkSim trace."
                );
            }

            c = reader.Read();
        }

        if (c == '\r' && reader.Peek() == '\n')
        {
            reader.Read();
        }

        return c >= 0;
    }
}
