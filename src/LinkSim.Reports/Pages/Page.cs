using System.Security.Cryptography;
using System.Text;
using LinkSim.Formats.Files;
using LinkSim.Formats.Trainings;
using LinkSim.Lab;
using LinkSim.Protocol.Text;

namespace LinkSim.Reports.Pages;

internal sealed record Section(string Id, string Title, Html Body);

/// <summary>
/// The frame of every report: one file, whose policy allows its own style, script and pictures and nothing else.
/// </summary>
internal static class Page
{
    private static readonly string Style = Asset("report.css"),
        Script = Asset("report.js");

    public static string Create(string title, Html head, IEnumerable<Section?> sections)
    {
        Section[] shown = [.. sections.OfType<Section>()];
        return Html.Of(
                $"""
                <!DOCTYPE html>
                <html lang="en">
                <head>
                <meta charset="utf-8">
                <meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src '{Hash(
                    Style
                )}'; script-src '{Hash(Script)}'; base-uri 'none'; form-action 'none'">
                <meta name="viewport" content="width=device-width, initial-scale=1">
                <title>{title}</title>
                <link rel="icon" href="data:,">
                <style>{Html.Trusted(Style)}</style>
                </head>
                <body>
                <nav><b>LinkSim</b>{Html.Each(shown, section => $"<a href='#{section.Id}'>{section.Title}</a>")}</nav>
                {head}
                {Html.Each(shown, section =>
                    $"<section id='{section.Id}'><h2>{section.Title}</h2>\n{section.Body}</section>\n"
                )}
                <script>{Html.Trusted(Script)}</script>
                </body>
                </html>

                """
            )
            .ToString();
    }

    /// <summary>The style sheet's class for a verdict.</summary>
    public static string Tone(Verdict verdict) =>
        verdict switch
        {
            Verdict.Pass => "ok",
            Verdict.Fail => "error",
            _ => "warning",
        };

    public static Html Table(string kind, IEnumerable<string> headings, Html rows) =>
        Html.Of($"<table class='{kind}'>")
            .Add($"<thead><tr>{Html.Each(headings, heading => $"<th>{heading}</th>")}</tr></thead>\n")
            .Add($"<tbody>{rows}</tbody></table>\n");

    /// <summary>The first and last items, and how many lay between them. Null if there are none.</summary>
    public static Html? CutTable<T>(
        string[] headings,
        HeadAndTail<T> items,
        Func<T, FormattableString> row,
        string kind = "events"
    )
    {
        Html rows = Html.Each(items.Head, row);
        if (items.Dropped > 0)
        {
            rows.Add($"<tr class='cut'><td colspan='{headings.Length}'>{Words.Count(items.Dropped, "row")} left out ");
            rows.Add($"here; trace.jsonl has every event.</td></tr>\n");
        }

        return items.Head.Count == 0 ? null : Table(kind, headings, rows.Add($"{Html.Each(items.Tail, row)}"));
    }

    public static Html Facts(params IEnumerable<(string Name, string Value, string More)> facts)
    {
        Html items = Html.Each(facts, fact =>
            $"<div><dt>{fact.Name}</dt><dd>{fact.Value}<small>{fact.More}</small></dd></div>"
        );
        return Html.Of($"<dl>{items}</dl>");
    }

    private static string Hash(string text) =>
        $"sha256-{Convert.ToBase64String(SHA256.HashData(Encoding.UTF8.GetBytes(text)))}";

    // A browser hashes the text with line feeds.
    private static string Asset(string name) => EmbeddedText.Read(typeof(Page).Assembly, name).ReplaceLineEndings("\n");
}
