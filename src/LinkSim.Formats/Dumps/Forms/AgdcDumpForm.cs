using System.Globalization;
using System.Text.RegularExpressions;
using LinkSim.Formats.Dumps.Finds;
using LinkSim.Formats.Files;

namespace LinkSim.Formats.Dumps.Forms;

/// <summary>The registers of the sink on one of a Mac's ports.</summary>
internal sealed record DumpedPort(int Number, DpcdImage Dpcd);

/// <summary>
/// The DPCD as macOS's AGDCDiagnose prints it, port by port: rows of bytes, each followed by what they mean.
/// <code>
/// ## Register Dump Port 1 - Start ##
/// 000000: 0x14 0x14 0xc4 ...
///   Reg: 000000: 14 : DPCD_REV: 1.4
/// </code>
/// </summary>
internal sealed partial class AgdcDumpForm
{
    private const int MaxPorts = 32;

    private readonly List<DumpedPort> ports = [];

    // The address after the row on the line before, which a mail program may have wrapped.
    private int? nextAddress;

    /// <summary>Those that have a sink. A port with nothing on it reads as zeros.</summary>
    public IReadOnlyList<DumpedPort> Ports => ports.FindAll(port => HasSink(port.Dpcd));

    /// <summary>Returns whether the line is of this form.</summary>
    public bool Add(TextLine line)
    {
        int? wrappedAt = nextAddress;
        nextAddress = null;
        if (Heading().Match(line.Text) is { Success: true } heading)
        {
            if (ports.Count == MaxPorts)
            {
                throw new InputException($"Line {line.Number} starts a dump beyond the limit of {MaxPorts} ports.");
            }

            ports.Add(new DumpedPort(int.Parse(heading.Groups[1].ValueSpan, CultureInfo.InvariantCulture), new()));
            return true;
        }

        if (Row().Match(line.Text) is { Success: true } row && (AddressOf(row) ?? wrappedAt) is { } address)
        {
            byte[] bytes = BytesOf(row);

            // Without a heading, such rows may be a dump of anything.
            if (ports.Count == 0 && !(address == 0 && DpcdImage.StartsAsCapabilities(bytes)))
            {
                return false;
            }

            CurrentPort().Add(address, bytes, $"line {line.Number}");
            nextAddress = address + bytes.Length;
            return true;
        }

        // Excerpts often keep only the lines that explain.
        if (Explained().Match(line.Text) is { Success: true } explained && AddressOf(explained) is { } register)
        {
            if (CurrentPort()[register] is null)
            {
                CurrentPort().Add(register, BytesOf(explained), $"line {line.Number}");
            }

            return true;
        }

        return false;
    }

    private static bool HasSink(DpcdImage dpcd) => !dpcd.IsEmpty && dpcd[DpcdAddress.Revision] is not (0 or 0xFF);

    private static int? AddressOf(Match match) =>
        match.Groups["address"] is { Success: true } address ? Convert.ToInt32(address.Value, 16) : null;

    private static byte[] BytesOf(Match match) =>
        [.. match.Groups["byte"].Captures.Select(digits => Convert.ToByte(digits.Value, 16))];

    private DpcdImage CurrentPort()
    {
        if (ports.Count == 0)
        {
            ports.Add(new DumpedPort(0, new()));
        }

        return ports[^1].Dpcd;
    }

    // Markdown takes the hashes for a heading, and drops them.
    [GeneratedRegex(@"^[\s#]*Register Dump Port ([0-9]{1,3}) - Start", RegexOptions.IgnoreCase)]
    private static partial Regex Heading();

    [GeneratedRegex(
        @"^(?>\s*)(?:(?<address>[0-9a-f]{6}):)?(?>\s*0x(?<byte>[0-9a-f]{2})\b)+\s*$",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Row();

    [GeneratedRegex(@"^\s*Reg:\s+(?<address>[0-9a-f]{6}):\s+(?<byte>[0-9a-f]{2})\s+:", RegexOptions.IgnoreCase)]
    private static partial Regex Explained();
}
