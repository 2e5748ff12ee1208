using System.Globalization;
using LinkSim.Formats.Files;
using LinkSim.Protocol;
using LinkSim.Protocol.AuxChannel;
using LinkSim.Protocol.Dpcd;
using LinkSim.Protocol.Text;

namespace LinkSim.Host.Commands;

/// <summary>One line of an <c>aux</c> script.</summary>
internal abstract record AuxStep
{
    public sealed record Read(int Address, int Count) : AuxStep;

    public sealed record Write(int Address, byte[] Bytes) : AuxStep;

    public sealed record Wait(BoardTime Duration) : AuxStep;

    public sealed record Train : AuxStep;
}

/// <summary>Reads the steps of <c>linksim aux</c>. A whole script is checked before any of it runs.</summary>
internal static class AuxScript
{
    private const int MaxMebibytes = 1,
        MaxCount = 4096;

    public static List<AuxStep> Read(Stream input)
    {
        var bytes = new byte[(MaxMebibytes << 20) + 1];
        int length = input.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false);
        string text =
            length < bytes.Length
                ? InputFile.Decode(bytes.AsSpan(0, length), "The script")
                : throw new InputException($"The script is larger than the limit of {MaxMebibytes} MiB.");
        var steps = new List<AuxStep>();
        foreach (var (index, line) in text.Split('\n').Index())
        {
            try
            {
                if (
                    line.Split('#')[0].Replace(',', ' ').Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries)
                    is [_, ..] words
                )
                {
                    steps.Add(Parse(words));
                }
            }
            catch (InputException e)
            {
                throw new InputException($"Line {index + 1} of the script: {e.Message}", e);
            }
        }

        return steps;
    }

    public static AuxStep Parse(string[] words) =>
        (words[0].ToLowerInvariant(), words[1..]) switch
        {
            ("aux", [_, ..] rest) => Parse(rest),
            ("read", [var address]) => ReadStep(DpcdMap.ParseAddress(address), null),
            ("read", [var address, var count]) => ReadStep(DpcdMap.ParseAddress(address), count),
            ("write", [var address, _, ..]) => new AuxStep.Write(
                InRange(DpcdMap.ParseAddress(address), words.Length - 2),
                [.. words[2..].Select(ParseByte)]
            ),
            ("wait", [_, ..] time)
                when Quantity.TryMilliseconds(string.Concat(time)) is >= 0 and <= 60_000 and var ms => new AuxStep.Wait(
                BoardTime.FromMilliseconds(ms)
            ),
            ("train", []) => new AuxStep.Train(),
            _ => throw new InputException(
                $"{Words.Quote(string.Join(' ', words))} is not a step; use read ADDRESS [COUNT], "
                    + "write ADDRESS BYTES..., train, or wait TIME (as in 10ms, up to 60s)."
            ),
        };

    // Without a count, a named register is read whole.
    private static AuxStep.Read ReadStep(int address, string? count)
    {
        long length = count switch
        {
            null => DpcdMap.At(address) is { } register && register.Address == address ? register.Length : 1,
            ['0', 'x' or 'X', ..] => (long?)DpcdMap.TryParseHex(count) ?? 0,
            _ => long.TryParse(count, NumberStyles.None, CultureInfo.InvariantCulture, out long number) ? number : 0,
        };
        return length is >= 1 and <= MaxCount
            ? new AuxStep.Read(InRange(address, (int)length), (int)length)
            : throw new InputException($"The count must be from 1 to {MaxCount}, not {Words.Quote(count ?? "")}.");
    }

    private static int InRange(int address, int count) =>
        address + count - 1 <= AuxRequest.MaxAddress
            ? address
            : throw new InputException($"{count} bytes from {address:X3}h run past the last address, FFFFFh.");

    private static byte ParseByte(string text) =>
        DpcdMap.TryParseHex(text) is <= 0xFF and var value
            ? (byte)value
            : throw new InputException($"{Words.Quote(text)} is not a byte in hex, 00 to ff.");
}
