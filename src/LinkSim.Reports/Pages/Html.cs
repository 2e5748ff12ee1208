using System.Globalization;
using System.Net;
using System.Text;

namespace LinkSim.Reports.Pages;

/// <summary>
/// Markup under construction. Whatever is interpolated is escaped, unless it is itself <see cref="Html"/>.
/// </summary>
internal sealed class Html
{
    private readonly StringBuilder text = new();

    public static Html Of(FormattableString markup) => new Html().Add(markup);

    public static Html Each<T>(IEnumerable<T> items, Func<T, FormattableString> markup) =>
        items.Aggregate(new Html(), (html, item) => html.Add(markup(item)));

    /// <summary>For the program's own style sheet and script only.</summary>
    public static Html Trusted(string markup)
    {
        var html = new Html();
        html.text.Append(markup);
        return html;
    }

    public Html Add(FormattableString markup)
    {
        text.AppendFormat(CultureInfo.InvariantCulture, markup.Format, [.. markup.GetArguments().Select(Escaped)]);
        return this;
    }

    public override string ToString() => text.ToString();

    private static object? Escaped(object? value) =>
        value switch
        {
            null or Html or int or long or double or byte => value,
            _ => WebUtility.HtmlEncode(string.Concat($"{value}".Select(c => char.IsControl(c) && c != '\n' ? '?' : c))),
        };
}
