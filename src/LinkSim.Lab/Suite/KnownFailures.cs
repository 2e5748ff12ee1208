using System.Text.Json;
using LinkSim.Formats.Files;
using LinkSim.Judging;
using LinkSim.Protocol.Text;
using LinkSim.Reports.Folders;

namespace LinkSim.Lab.Suite;

/// <summary>What a scenario failed in an earlier result.</summary>
/// <param name="Rules">Those with an error.</param>
/// <param name="Reason">What someone has written into the file about it, if anything.</param>
internal sealed record BaselineEntry(IReadOnlyList<string> Rules, string? Reason);

/// <summary>The failures that are let through: those of some rules anywhere, and those of an earlier result.</summary>
internal sealed class KnownFailures
{
    private const string Kind = "baseline";
    private const int MaxMebibytes = 16;

    private readonly IReadOnlyList<string> allowed;
    private readonly Dictionary<string, BaselineEntry> baseline;

    private KnownFailures(IReadOnlyList<string> allowed, Dictionary<string, BaselineEntry> baseline)
    {
        this.allowed = allowed;
        this.baseline = baseline;
    }

    public static KnownFailures None { get; } = new([], []);

    /// <param name="allowed">Rules, or families of them.</param>
    /// <param name="baselinePath">The result.json of an earlier <c>linksim test</c>, or its folder.</param>
    /// <exception cref="InputException">A rule is unknown, or the file is not such a result.</exception>
    public static KnownFailures Load(IReadOnlyList<string> allowed, string? baselinePath)
    {
        foreach (string name in allowed)
        {
            if (RuleBook.Complaint(name) is { } complaint)
            {
                throw new InputException($"--allow {Words.Quote(name)} {complaint}.");
            }
        }

        return new KnownFailures(allowed, baselinePath is null ? [] : Read(FileAt(baselinePath)));
    }

    public static string FileAt(string path) => Directory.Exists(path) ? Path.Combine(path, FileNames.Result) : path;

    public bool Covers(string scenario, Finding error) =>
        error.IsAmong(allowed) || Earlier(scenario)?.Rules.Contains(error.Rule) == true;

    public BaselineEntry? Earlier(string scenario) => baseline.GetValueOrDefault(scenario);

    /// <summary>The rules that are allowed to fail, and that none of these errors is of.</summary>
    public IEnumerable<string> Unused(IReadOnlyList<Finding> errors) =>
        allowed.Where(name => !errors.Any(error => error.IsAmong([name])));

    private static Dictionary<string, BaselineEntry> Read(string path)
    {
        // People keep a baseline by hand, and note in it why each failure is there.
        var lenient = new JsonDocumentOptions
        {
            AllowTrailingCommas = true,
            CommentHandling = JsonCommentHandling.Skip,
        };
        try
        {
            using JsonDocument document = JsonDocument.Parse(InputFile.ReadText(path, Kind, MaxMebibytes), lenient);
            var entries = new Dictionary<string, BaselineEntry>(StringComparer.OrdinalIgnoreCase);
            foreach (JsonElement scenario in document.RootElement.GetProperty("scenarios").EnumerateArray())
            {
                entries[scenario.GetProperty("name").GetString() ?? ""] = EntryOf(scenario);
            }

            return entries;
        }
        catch (JsonException e)
        {
            throw new InputException(
                $"The baseline {Words.Quote(path)} is not JSON, from line {e.LineNumber + 1} on.",
                e
            );
        }
        catch (Exception e) when (e is KeyNotFoundException or InvalidOperationException)
        {
            throw new InputException(
                $"The baseline {Words.Quote(path)} does not list scenarios with their findings; "
                    + "give the result.json that 'linksim test --out' saves.",
                e
            );
        }
    }

    private static BaselineEntry EntryOf(JsonElement scenario)
    {
        string[] rules =
        [
            .. scenario
                .GetProperty("findings")
                .EnumerateArray()
                .Where(finding =>
                    !finding.TryGetProperty("severity", out JsonElement severity) || severity.ValueEquals("error")
                )
                .Select(finding => Words.Printable(finding.GetProperty("rule").GetString() ?? ""))
                .Distinct(),
        ];
        string? reason =
            rules.Length > 0 && scenario.TryGetProperty("reason", out JsonElement given) ? given.GetString() : null;
        return new BaselineEntry(rules, reason is null ? null : Words.Printable(reason));
    }
}
