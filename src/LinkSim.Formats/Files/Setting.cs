using System.Text.RegularExpressions;
using LinkSim.Protocol;
using LinkSim.Protocol.Text;
using Tomlyn.Parsing;
using Tomlyn.Syntax;

namespace LinkSim.Formats.Files;

/// <summary>
/// A value in a TOML file that knows where it stands, so that every complaint names the file, the line and the key.
/// Keys ignore letter case.
/// </summary>
internal sealed partial class Setting
{
    private const int MaxDepth = 16,
        NoLine = -1;

    private readonly string source;
    private readonly int line;

    // A string, long, double or bool; a List<Setting>; or an OrderedDictionary<string, Setting>.
    private readonly object value;

    private Setting(string source, int line, string path, object value)
    {
        this.source = source;
        this.line = line;
        this.value = value;
        Path = path;
    }

    public static Setting Empty => new("", NoLine, "", NewTable());

    /// <summary>The dotted key.</summary>
    public string Path { get; }

    public bool IsNumber => value is long or double;

    public bool IsTable => value is OrderedDictionary<string, Setting>;

    public OrderedDictionary<string, Setting> Table =>
        value as OrderedDictionary<string, Setting> ?? throw Error("must be a table");

    /// <summary>The items of an array. Any other value counts as its only item.</summary>
    public IReadOnlyList<Setting> Items => value as List<Setting> ?? [this];

    public string Text => value as string ?? throw Error($"must be text in quotes, not {this}");

    public bool Flag =>
        value as bool?
        ?? (bool.TryParse(value as string, out bool flag) ? flag : (bool?)null)
        ?? throw Error($"must be true or false, not {this}");

    /// <summary>Text, or a number written out.</summary>
    public string Scalar =>
        value is string or long or double
            ? FormattableString.Invariant($"{value}")
            : throw Error($"must be a number or text, not {this}");

    public Setting? this[string key] => Table.GetValueOrDefault(key);

    /// <exception cref="InputException">The text is not TOML.</exception>
    public static Setting Parse(string text, string source, bool hasLines = true)
    {
        DocumentSyntax document;
        try
        {
            document = SyntaxParser.Parse(
                WithLowerCaseLiterals(text),
                new Tomlyn.TomlSerializerOptions { MaxDepth = MaxDepth },
                source,
                validate: false
            );
        }
        catch (Tomlyn.TomlException e) when (e.Message.Contains("MaxDepth", StringComparison.Ordinal))
        {
            throw new InputException(
                $"{Words.Printable(source)} has lists or tables nested deeper than the limit of {MaxDepth} levels.",
                e
            );
        }
        catch (Tomlyn.TomlException e)
        {
            throw new InputException(
                $"{Words.Printable(source)} is not valid TOML: {Words.Printable(e.Message).TrimEnd('.')}.",
                e
            );
        }

        if (document.Diagnostics.FirstOrDefault(message => message.Kind == DiagnosticMessageKind.Error) is { } error)
        {
            throw new Setting(source, hasLines ? error.Span.Start.Line + 1 : NoLine, "this", "").Error(
                $"is not valid TOML: {Words.Printable(error.Message).TrimEnd('.')}"
            );
        }

        var root = new Setting(source, hasLines ? 0 : NoLine, "", NewTable());
        root.AddAll(document.KeyValues);
        foreach (TableSyntaxBase table in document.Tables)
        {
            var (parent, key) = root.Descend(table.Name);
            Setting target =
                table is TableArraySyntax
                    ? parent.Child(key, table, () => new List<Setting>()).Append(table)
                    : parent.Child(key, table, NewTable);
            target.AddAll(table.Items);
        }

        return root;
    }

    /// <summary>
    /// Reads <c>KEY=VALUE</c> from a command line, where text needs no quotes and a list no brackets.
    /// </summary>
    public static Setting Assignment(string key, string text, string source)
    {
        if (!key.Split('.').All(IsBare))
        {
            throw new InputException($"{Words.Printable(source)} must be KEY=VALUE, as in channel.loss=12dB.");
        }

        string toml =
            text.TrimStart() is ['[' or '{' or '"' or '\'', ..] or "true" or "false" ? text
            : text.Contains(',', StringComparison.Ordinal)
                ? $"[{string.Join(',', text.Split(',', StringSplitOptions.TrimEntries).Select(Quoted))}]"
            : Quoted(text.Trim());
        return Parse($"{key} = {toml.ReplaceLineEndings(" ")}", source, hasLines: false);
    }

    /// <summary>This table with the values of another laid over it.</summary>
    public Setting With(Setting other)
    {
        if (!IsTable || !other.IsTable)
        {
            return other;
        }

        var merged = new OrderedDictionary<string, Setting>(Table, StringComparer.OrdinalIgnoreCase);
        foreach (var (key, child) in other.Table)
        {
            merged[key] = this[key]?.With(child) ?? child;
        }

        return source.Length == 0
            ? new Setting(other.source, other.line, Path, merged)
            : new Setting(source, line, Path, merged);
    }

    /// <summary>A complaint that goes on from the key, as in "must be a table".</summary>
    public InputException Error(string complaint)
    {
        string place = line > 0 ? $", line {line}" : "";
        string subject = Path.Length > 0 ? Words.Printable(Path) : "the file";
        return new($"{Words.Printable(source)}{place}: {subject} {complaint}.");
    }

    public Setting Require(string key) => this[key] ?? throw Error($"needs a value for {key}");

    /// <summary>Refuses a file of a later format than this release knows.</summary>
    public void RequireFormat(int latest)
    {
        Setting format = Require("format");
        if (format.Integer(1, int.MaxValue) > latest)
        {
            throw format.Error($"is {format}, and this LinkSim reads only format {latest}; upgrade LinkSim");
        }
    }

    /// <summary>Refuses any other key, and suggests the nearest of these.</summary>
    public Setting Only(params string[] keys)
    {
        foreach (var (key, child) in Table)
        {
            if (!keys.Contains(key, StringComparer.OrdinalIgnoreCase))
            {
                throw child.Error($"is not a known key; the nearest is {Words.Nearest(key, keys)}");
            }
        }

        return this;
    }

    public int Integer(int min, int max) =>
        Quantity.TryParse(Scalar, ("", 1)) is { } number && double.IsInteger(number) && number >= min && number <= max
            ? (int)number
            : throw Error($"must be a whole number from {min} to {max}, not {this}");

    /// <summary>A number with its unit, within a range that <paramref name="expected"/> puts in words.</summary>
    public double Measure(Func<string, double?> parse, double min, double max, string expected) =>
        parse(Scalar) is { } number && number >= min && number <= max
            ? number
            : throw Error($"must be {expected}, not {this}");

    public BoardTime Duration() =>
        BoardTime.FromMilliseconds(
            Measure(Quantity.TryMilliseconds, 0, 60_000, "a time up to 60s with its unit, such as \"80ms\"")
        );

    /// <summary>The index of the choice given.</summary>
    public int Choice(params string[] choices)
    {
        int index = Array.FindIndex(choices, choice =>
            choice.Equals(Scalar.Trim(), StringComparison.OrdinalIgnoreCase)
        );
        if (index >= 0)
        {
            return index;
        }

        bool areWords = choices.All(choice => choice.Length > 2) && Scalar.Any(char.IsLetter);
        string hint = areWords ? $"; the nearest is {Words.Nearest(Scalar, choices)}" : "";
        throw Error($"must be {Words.List(choices)}, not {this}{hint}");
    }

    /// <summary>Bytes in hex, with any white space between them.</summary>
    public byte[] Bytes()
    {
        try
        {
            return Convert.FromHexString(string.Concat(Text.Where(c => !char.IsWhiteSpace(c))));
        }
        catch (FormatException)
        {
            throw Error("must be pairs of hex digits");
        }
    }

    /// <summary>Runs a parser that knows nothing of files, and adds the place to its complaint.</summary>
    public T Read<T>(Func<Setting, T> parse)
    {
        try
        {
            return parse(this);
        }
        catch (InputException e) when (!e.Message.StartsWith(Words.Printable(source), StringComparison.Ordinal))
        {
            throw Error($"is wrong. {e.Message.TrimEnd('.')}");
        }
    }

    /// <summary>The value as TOML on one line.</summary>
    public string ToToml() =>
        value switch
        {
            string text => Quoted(text),
            bool flag => flag ? "true" : "false",
            List<Setting> items => $"[{string.Join(", ", items.Select(item => item.ToToml()))}]",
            OrderedDictionary<string, Setting> table => $"{{ {string.Join(", ", table.Select(PairToToml))} }}",
            _ => Scalar,
        };

    /// <summary>Text as a TOML string.</summary>
    public static string Quoted(string text) => $"\"{string.Concat(text.Select(Escaped))}\"";

    public override string ToString() =>
        value switch
        {
            string text => Words.Quote(text),
            bool flag => flag ? "true" : "false",
            List<Setting> => "a list",
            OrderedDictionary<string, Setting> => "a table",
            _ => Scalar,
        };

    private static string PairToToml(KeyValuePair<string, Setting> pair) =>
        $"{(IsBare(pair.Key) ? pair.Key : Quoted(pair.Key))} = {pair.Value.ToToml()}";

    private static string Escaped(char c) =>
        c switch
        {
            '"' or '\\' => $"\\{c}",
            _ when char.IsControl(c) => $"\\u{(int)c:X4}",
            _ => $"{c}",
        };

    // TOML knows true, false and 0x only in lower case.
    private static string WithLowerCaseLiterals(string text) =>
        StringCommentOrLiteral()
            .Replace(text, match => match.Groups[1].Success ? match.Value.ToLowerInvariant() : match.Value);

    [GeneratedRegex(
        """"
            """(?>\\.|[^\\"]+|"(?!""))*"{0,5} | '''(?>[^']+|'(?!''))*'{0,5} | "(?>\\.|[^\\"\n]+)*"? | '[^'\n]*'?
            | \#[^\n]* | (\b(?:(?i:true|false)\b|0X))
            """",
        RegexOptions.IgnorePatternWhitespace | RegexOptions.Singleline | RegexOptions.CultureInvariant
    )]
    private static partial Regex StringCommentOrLiteral();

    private static bool IsBare(string key) =>
        key.Length > 0 && key.All(c => char.IsAsciiLetterOrDigit(c) || c is '_' or '-');

    private static OrderedDictionary<string, Setting> NewTable() => new(StringComparer.OrdinalIgnoreCase);

    private static string Name(BareKeyOrStringValueSyntax? key) =>
        (key is BareKeySyntax bare ? bare.Key?.Text : (key as StringValueSyntax)?.Value) ?? "";

    private Setting At(SyntaxNode node, string path, object content) =>
        new(source, line == NoLine ? NoLine : node.Span.Start.Line + 1, path, content);

    private string PathOf(string key) => Path.Length == 0 ? key : $"{Path}.{key}";

    private Setting Child(string key, SyntaxNode node, Func<object> create)
    {
        if (this[key] is { } known)
        {
            return known;
        }

        Setting child = At(node, PathOf(key), create());
        Table[key] = child;
        return child;
    }

    private Setting Append(SyntaxNode node)
    {
        Setting item = At(node, Path, NewTable());
        (value as List<Setting> ?? throw item.Error("is given twice")).Add(item);
        return item;
    }

    /// <summary>The table that holds the last part of a dotted key, and that part.</summary>
    private (Setting Parent, string Key) Descend(KeySyntax? dotted)
    {
        Setting parent = this;
        string key = Name(dotted?.Key);
        foreach (DottedKeyItemSyntax part in dotted?.DotKeys ?? [])
        {
            parent = parent.Child(key, part, NewTable);
            parent = parent.value is List<Setting> { Count: > 0 } list ? list[^1] : parent;
            key = parent.Path.Count('.') < MaxDepth ? Name(part.Key) : throw parent.Error("is nested too deeply");
        }

        return (parent, key);
    }

    private void AddAll(IEnumerable<KeyValueSyntax> pairs)
    {
        foreach (KeyValueSyntax pair in pairs)
        {
            var (parent, key) = Descend(pair.Key);
            Setting child = From(pair.Value, pair, parent.PathOf(key));
            if (!parent.Table.TryAdd(key, child))
            {
                throw child.Error("is given twice");
            }
        }
    }

    private Setting From(ValueSyntax? syntax, SyntaxNode place, string path)
    {
        Setting setting = At(
            place,
            path,
            syntax switch
            {
                StringValueSyntax text => text.Value ?? "",
                IntegerValueSyntax integer => integer.Value,
                FloatValueSyntax number => number.Value,
                BooleanValueSyntax flag => flag.Value,
                ArraySyntax array => array.Items.Select(item => From(item.Value, item, path)).ToList(),
                InlineTableSyntax => NewTable(),
                _ => throw At(place, path, "").Error("must be text, a number, true, false, a list or a table"),
            }
        );
        if (syntax is InlineTableSyntax table)
        {
            setting.AddAll(table.Items.Select(item => item.KeyValue).OfType<KeyValueSyntax>());
        }

        return setting;
    }
}
