using LinkSim.Formats.Files;
using LinkSim.Protocol.Text;
using SharpCompress.Compressors.Xz;

namespace LinkSim.Formats.Recordings;

/// <summary>
/// Unpacks an xz file of one stream or several, as <c>cat a.xz b.xz</c> makes. The library reads only one.
/// </summary>
/// <param name="file">The file, which must be able to seek.</param>
/// <param name="path">Its name, for messages.</param>
internal sealed class XzStreams(Stream file, string path) : ForwardStream(file)
{
    // The library's limit, which is also what xz -9 uses.
    private const int MaxDictionaryMebibytes = 64;

    private XZStream? current;

    public static ReadOnlySpan<byte> Signature => [0xFD, 0x37];

    public override int Read(Span<byte> buffer)
    {
        try
        {
            while (!buffer.IsEmpty)
            {
                current ??= NextStream();
                if (current is null)
                {
                    break;
                }

                if (current.Read(buffer) is > 0 and var count)
                {
                    return count;
                }

                current = null;
            }

            return 0;
        }
        catch (Exception e) when (e is not OutOfMemoryException)
        {
            // The library throws many kinds of exception, and tells this cause only in words.
            string complaint = e.Message.Contains("dictionary size", StringComparison.OrdinalIgnoreCase)
                ? $"has a dictionary over the limit of {MaxDictionaryMebibytes} MiB; pack it again with xz -9 or lower"
                : "is cut short or damaged";
            throw new InputException($"The xz file {Words.Quote(path)} {complaint}.", e);
        }
    }

    // Zeros may pad the end of a stream.
    private XZStream? NextStream()
    {
        int next;
        do
        {
            next = Source.ReadByte();
        } while (next == 0);

        if (next < 0)
        {
            return null;
        }

        Source.Position--;
        return new XZStream(Source);
    }
}
