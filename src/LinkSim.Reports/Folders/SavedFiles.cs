using System.Text;
using System.Text.Json;
using System.Text.RegularExpressions;
using LinkSim.Lab;

namespace LinkSim.Reports.Folders;

/// <summary>
/// Tells the files that LinkSim has saved, in any release, from a user's of the same names. It goes by content.
/// </summary>
internal static partial class SavedFiles
{
    public const string SweepName = "sweep.csv",
        SmallestName = "smallest.toml";

    /// <summary>What a scenario's folder holds beside a run. Users have files of these names too.</summary>
    public const string LogName = "command.log",
        PanelName = "panel.toml";

    private const int HeadBytes = 4096;

    /// <summary>Every file that a command of any kind may leave in the folder that it was given.</summary>
    public static IReadOnlyList<string> Names { get; } = [.. FileNames.OfRun, SweepName, SmallestName];

    public static IEnumerable<string> PathsIn(string folder) =>
        Names.Append(LogName).Append(PanelName).Select(name => Path.Combine(folder, name));

    /// <summary>Whether a file that exists was saved by LinkSim, or holds nothing to lose.</summary>
    public static bool IsOurs(string path)
    {
        var file = new FileInfo(path);
        if (!file.Exists || file.LinkTarget is not null)
        {
            return false;
        }

        if (file.Length == 0)
        {
            return true;
        }

        string Beside(string name) => Path.Combine(file.DirectoryName ?? "", name);
        bool IsOursBeside(string name) => Head(Beside(name)).Length > 0 && IsOurs(Beside(name));
        string head = Head(path);
        return file.Name switch
        {
            FileNames.Trace => head.StartsWith("{\"linksim\":\"trace\"", StringComparison.Ordinal),
            FileNames.Result => ResultStart().IsMatch(head),
            FileNames.Page => PageStart().IsMatch(head),
            FileNames.JUnit => head.Contains("<testsuites name=\"LinkSim\"", StringComparison.Ordinal),
            FileNames.Pins => head.StartsWith("$version LinkSim ", StringComparison.Ordinal),
            SweepName => head.Contains(",outcome,linkLanes,linkRateMbps,", StringComparison.Ordinal),
            SmallestName => SmallestStart().IsMatch(head),

            // A kernel that dies at once leaves only its last words, without the line that opens a trial.
            FileNames.GuestLog => TrialStart().IsMatch(head)
                || (KernelLineStart().IsMatch(head) && GuestTraceStart().IsMatch(Head(Beside(FileNames.Trace)))),

            // These do not say who wrote them, so the file that is always saved with them must.
            FileNames.Packets => PcapStart().IsMatch(head) && File.Exists(Beside(FileNames.Pins)),
            FileNames.Frame => PngStart().IsMatch(head) && IsOursBeside(FileNames.Trace),
            FileNames.Expected => PngStart().IsMatch(head)
                && IsOursBeside(FileNames.Frame)
                && !IsCopy(path, Beside(FileNames.Frame)),
            LogName or PanelName => IsOursBeside(FileNames.Trace),
            _ => false,
        };
    }

    /// <summary>The folders of scenarios or iterations that belong to the suite or soak saved in a folder.</summary>
    public static List<string> PartsOf(string folder)
    {
        string result = Path.Combine(folder, FileNames.Result);
        using JsonDocument? summary = ReadSummary(result) ?? ReadSummary(OutputChanges.AsideOf(result));
        if (summary is null)
        {
            return [];
        }

        // Release 1 left the folders of still earlier commands there, and gave them the scenarios' plain names.
        var names = new HashSet<string>();
        if (summary.RootElement.TryGetProperty("scenarios", out JsonElement scenarios))
        {
            string[] plain = [.. Scenario.SuiteNames, .. NamesIn(scenarios)];
            names.UnionWith(plain.Concat(plain.Select(ReportFolder.SafeName)));
        }

        bool isSoak = summary.RootElement.TryGetProperty("iterations", out _);
        return
        [
            .. new DirectoryInfo(folder)
                .EnumerateDirectories()
                .Where(part => part.LinkTarget is null)
                .Where(part => names.Contains(part.Name) || (isSoak && IterationName().IsMatch(part.Name)))
                .Select(part => part.FullName),
        ];
    }

    private static IEnumerable<string> NamesIn(JsonElement scenarios)
    {
        if (scenarios.ValueKind != JsonValueKind.Array)
        {
            yield break;
        }

        foreach (JsonElement scenario in scenarios.EnumerateArray())
        {
            if (scenario.ValueKind == JsonValueKind.Object && scenario.TryGetProperty("name", out JsonElement name))
            {
                yield return name.ToString();
            }
        }
    }

    private static JsonDocument? ReadSummary(string path)
    {
        if (!ResultStart().IsMatch(Head(path)))
        {
            return null;
        }

        try
        {
            using FileStream file = File.OpenRead(path);
            return JsonDocument.Parse(file);
        }
        catch (JsonException)
        {
            // A full disk cut it short.
            return null;
        }
    }

    /// <summary>The first bytes, a character to each. A pipe has no length, and so is never opened.</summary>
    private static string Head(string path)
    {
        if (new FileInfo(path) is not { Exists: true, LinkTarget: null, Length: > 0 })
        {
            return "";
        }

        using var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
        var head = new byte[HeadBytes];
        return Encoding.Latin1.GetString(head, 0, file.ReadAtLeast(head, head.Length, throwOnEndOfStream: false));
    }

    private static bool IsCopy(string path, string other) =>
        new FileInfo(path).Length == new FileInfo(other).Length
        && File.ReadAllBytes(path).AsSpan().SequenceEqual(File.ReadAllBytes(other));

    [GeneratedRegex("""^\{\s+"schema": \d+,\s+"(verdict|panel)": """)]
    private static partial Regex ResultStart();

    [GeneratedRegex("""^<!DOCTYPE html>[\s\S]{0,200}"default-src 'none'; img-src data:; style-src 'sha256-""")]
    private static partial Regex PageStart();

    [GeneratedRegex(@"^# Iteration \d+, shrunk\.")]
    private static partial Regex SmallestStart();

    [GeneratedRegex(@"^\[ *\d+\.\d{6}\] linksim: the trial begins\r?\n")]
    private static partial Regex TrialStart();

    [GeneratedRegex(@"^\[ *\d+\.\d{6}\] ")]
    private static partial Regex KernelLineStart();

    [GeneratedRegex("""^\{"linksim":"trace".*?"shows":\[[^\]]*"kernel-log"[,\]]""")]
    private static partial Regex GuestTraceStart();

    // Times in nanoseconds, the link type of AUX, and a first packet at time 0.
    [GeneratedRegex(@"^\x4D\x3C\xB2\xA1[\s\S]{16}\x13\x01\x00{10}")]
    private static partial Regex PcapStart();

    [GeneratedRegex(@"^\x89PNG[\s\S]{33}sBIT")]
    private static partial Regex PngStart();

    [GeneratedRegex(@"^iteration-[0-9]+\z")]
    private static partial Regex IterationName();
}
