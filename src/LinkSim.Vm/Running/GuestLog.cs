using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using LinkSim.Formats.Traces;
using LinkSim.Judging.Rules;
using LinkSim.Lab;
using LinkSim.Protocol;
using LinkSim.Protocol.Text;

namespace LinkSim.Vm.Running;

/// <summary>Puts the kernel's log of one trial into its trace.</summary>
internal sealed partial class GuestLog(SourcePort port)
{
    private const string Beginning = "linksim: the trial begins";
    private const int MostLines = 200_000;

    private readonly BoardTime start = port.Time;
    private long? firstMicroseconds;
    private long lastMicroseconds;
    private int lines;

    /// <summary>The kernel has crashed or reported a hang, and is not to be trusted with another trial.</summary>
    public bool IsBroken { get; private set; }

    /// <summary>Takes records of /dev/kmsg.</summary>
    public void Add(byte[] records)
    {
        if (records.Length > 0)
        {
            foreach (Match record in Record().Matches(Encoding.UTF8.GetString(records)))
            {
                // Line ends and tabs within a message come escaped.
                string text = record.Groups["text"].Value.Replace(@"\x09", "    ", StringComparison.Ordinal);
                Array.ForEach(text.Split(@"\x0a"), line => Add(Number(record, "us"), line));
            }
        }
    }

    /// <summary>Takes what a dying kernel could write only to its console.</summary>
    public void AddLastWords(string console)
    {
        long known = lastMicroseconds;
        foreach (Match line in ConsoleLine().Matches(console))
        {
            long microseconds = (Number(line, "s") * 1_000_000) + Number(line, "us");
            if (microseconds > known)
            {
                firstMicroseconds ??= microseconds;
                Add(microseconds, line.Groups["text"].Value);
            }
        }
    }

    private static long Number(Match match, string group) =>
        long.Parse(match.Groups[group].ValueSpan, CultureInfo.InvariantCulture);

    [GeneratedRegex(@"^\d+,\d+,(?<us>\d{1,18}),[^;\n]*;(?<text>.*)$", RegexOptions.Multiline)]
    private static partial Regex Record();

    [GeneratedRegex(@"^\[ *(?<s>\d{1,12})\.(?<us>\d{6})\] (?<text>[^\r\n]*)", RegexOptions.Multiline)]
    private static partial Regex ConsoleLine();

    private void Add(long microseconds, string text)
    {
        lastMicroseconds = microseconds;
        firstMicroseconds ??= text == Beginning ? microseconds : null;
        if (firstMicroseconds is not { } first)
        {
            return;
        }

        string? broken = KernelRule.BrokenBy(text);
        IsBroken |= broken is KernelRule.Oops or KernelRule.Hang;
        if (++lines <= MostLines || broken is not null)
        {
            BoardTime loggedAt = start + BoardTime.FromMicroseconds(microseconds - first);
            port.Record(new KernelEvent(port.Time, loggedAt, microseconds, Words.Printable(text)));
        }
        else if (lines == MostLines + 1)
        {
            port.Note($"The kernel has logged {MostLines} lines, so from here on only its warnings are kept");
        }
    }
}
