using System.Text;
using System.Xml;
using System.Xml.Linq;
using LinkSim.Formats.Traces;
using LinkSim.Lab;
using LinkSim.Protocol;

namespace LinkSim.Reports.Exports;

/// <summary>The JUnit format: one suite of test cases, each of which its findings fail or pass.</summary>
internal static class JUnitXml
{
    public static void Write(Stream stream, string suite, XElement[] cases)
    {
        XAttribute[] totals =
        [
            new("tests", cases.Length),
            new("failures", cases.Elements("failure").Count()),
            new("errors", 0),
            new("skipped", cases.Elements("skipped").Count()),
        ];
        using var xml = XmlWriter.Create(
            stream,
            new XmlWriterSettings
            {
                Indent = true,
                NewLineChars = "\n",
                Encoding = new UTF8Encoding(false),
            }
        );
        new XElement(
            "testsuites",
            new XAttribute("name", "LinkSim"),
            totals,
            new XElement("testsuite", new XAttribute("name", Legal(suite)), totals, cases)
        ).Save(xml);
    }

    /// <param name="group">Its class name.</param>
    /// <param name="name">Its name.</param>
    /// <param name="findings">Errors fail it, and warnings are its output.</param>
    /// <param name="skipped">Why it was skipped, if it was.</param>
    /// <param name="time">How long it took.</param>
    public static XElement Case(
        string group,
        string name,
        IReadOnlyList<Finding> findings,
        string? skipped = null,
        TimeSpan time = default
    )
    {
        Finding[] errors = [.. findings.Where(finding => finding.Severity == Severity.Error)],
            warnings = [.. findings.Except(errors)];
        return new XElement(
            "testcase",
            new XAttribute("classname", Legal(group)),
            new XAttribute("name", Legal(name)),
            new XAttribute("time", Math.Round(time.TotalSeconds, 3)),
            errors is [var first, ..]
                ? new XElement(
                    "failure",
                    new XAttribute("type", Legal(first.Rule)),
                    new XAttribute("message", Legal(first.Message)),
                    Lines(errors)
                )
                : null,
            skipped is null ? null : new XElement("skipped", new XAttribute("message", Legal(skipped))),
            warnings.Length > 0 ? new XElement("system-out", Lines(warnings)) : null
        );
    }

    private static string Lines(Finding[] findings) =>
        string.Join(
            '\n',
            findings.Select(finding =>
                Legal(
                    string.Concat(
                        $"{finding.Severity.Name()} {finding.Rule}",
                        finding.TimeUs is { } time ? $" at {BoardTime.FromMicroseconds(time)}" : "",
                        $": {finding.Message}",
                        finding.Measured is { } measured ? $" Measured: {measured}." : "",
                        finding.Limit is { } limit ? $" Limit: {limit}." : ""
                    )
                )
            )
        );

    // Half a surrogate pair comes out as U+FFFD.
    private static string Legal(string text) =>
        string.Concat(text.EnumerateRunes().Where(rune => !rune.IsBmp || XmlConvert.IsXmlChar((char)rune.Value)));
}
