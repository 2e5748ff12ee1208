using System.Globalization;
using System.Text.RegularExpressions;
using LinkSim.Formats.KernelLogs.Lines;
using LinkSim.Formats.Traces;
using LinkSim.Lab;
using LinkSim.Protocol;
using LinkSim.Protocol.AuxChannel;

namespace LinkSim.Formats.KernelLogs.Forms;

/// <summary>What several forms have in common.</summary>
internal static class LogFields
{
    public const RegexOptions AnyCase = RegexOptions.IgnoreCase | RegexOptions.CultureInvariant;

    public static int Number(this Capture digits) =>
        int.Parse(digits.ValueSpan, NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture);

    public static int Hex(this Capture digits) =>
        int.Parse(digits.ValueSpan, NumberStyles.AllowHexSpecifier, CultureInfo.InvariantCulture);

    /// <summary>
    /// The bytes that <paramref name="text"/> starts with, up to the first word that is not whole bytes in hex.
    /// </summary>
    public static byte[] Bytes(ReadOnlySpan<char> text, int most)
    {
        Span<char> digits = stackalloc char[2 * most];
        int count = 0,
            whole = 0;
        for (int i = 0; i <= text.Length; i++)
        {
            char c = i < text.Length ? text[i] : ' ';
            if (!char.IsAsciiHexDigit(c))
            {
                whole = count % 2 == 0 && !char.IsLetter(c) ? count : whole;
                if (c is not (<= ' ' or '\uFFFD') || count != whole)
                {
                    break;
                }
            }
            else if (count < digits.Length)
            {
                digits[count++] = c;
            }
            else
            {
                whole = count;
                break;
            }
        }

        return Convert.FromHexString(digits[..whole]);
    }

    /// <summary>An access that succeeded, as the exchanges that it took on the wire.</summary>
    public static void AddAccess(this ITraceSink sink, BoardTime time, bool isWrite, int address, byte[] data)
    {
        for (int at = 0; at < data.Length && address + at <= AuxRequest.MaxAddress; at += AuxRequest.MaxData)
        {
            byte[] part = data[at..Math.Min(data.Length, at + AuxRequest.MaxData)];
            AuxRequest request = isWrite
                ? AuxRequest.Write(AuxCommand.NativeWrite, address + at, part)
                : new(AuxCommand.NativeRead, address + at, part.Length);
            sink.Add(new AuxEvent(time, IsReply: false, request.ToBytes()));
            sink.Add(
                new AuxEvent(
                    time,
                    IsReply: true,
                    isWrite ? [(byte)AuxReplyCode.Ack] : [(byte)AuxReplyCode.Ack, .. part]
                )
            );
        }
    }

    public static void AddDamage(this ITraceSink sink, LogMessage message, string what)
    {
        sink.Add(
            new RemarkEvent(
                message.Time,
                "log.damaged",
                Severity.Warning,
                $"Line {message.Line} is cut short or damaged: {what}. What depends on it is not judged."
            )
        );
        sink.Add(new LogGapEvent(message.Time));
    }
}
