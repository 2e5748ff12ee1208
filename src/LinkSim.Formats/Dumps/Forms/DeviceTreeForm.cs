using System.Text.RegularExpressions;
using LinkSim.Formats.Dumps.Finds;
using LinkSim.Formats.Files;
using LinkSim.Protocol.Datasheets;

namespace LinkSim.Formats.Dumps.Forms;

/// <summary>
/// Finds the <c>panel-timing</c> or <c>display-timings</c> of a device tree: as source, in a patch, or from dtc.
/// </summary>
internal sealed partial class DeviceTreeForm
{
    private const int MaxStatementLength = 512,
        MaxProperties = 64;

    private readonly CodeComments comments = new();
    private readonly List<DeviceTreeNode> timings = [];
    private readonly List<string> remarks = [];
    private DeviceTreeNode node = new("", 1);
    private string statement = "";
    private string? nativeMode;

    /// <summary>Why timings were left out, as in "line 3: ...".</summary>
    public IReadOnlyList<string> Remarks => remarks;

    public void Add(TextLine line)
    {
        bool isRemoved = line.Text.StartsWith('-');
        bool mayBeCode =
            statement.Length > 0 || line.Text.AsSpan().ContainsAny("{};*") || OpenProperty().IsMatch(line.Text);
        if (isRemoved || !mayBeCode)
        {
            return;
        }

        string code = comments.Strip(line.Text.AsSpan().TrimStart('+'));
        int start = 0;
        for (int end; (end = code.IndexOfAny(['{', '}', ';'], start)) >= 0; start = end + 1)
        {
            EndStatement($"{statement} {code[start..end]}", code[end], line.Number);
            statement = "";
        }

        string rest = $"{statement} {code[start..]}";
        statement = rest.Length <= MaxStatementLength && rest.Contains('=', StringComparison.Ordinal) ? rest : "";
    }

    /// <summary>The native mode comes first.</summary>
    public FoundModes? Finish()
    {
        CloseNode();
        var modes = new List<PanelMode>();
        long? firstLine = null;
        foreach (DeviceTreeNode timing in timings.OrderByDescending(timing => timing.IsCalled(nativeMode)))
        {
            try
            {
                modes.Add(timing.Mode());
                firstLine ??= timing.Line;
            }
            catch (FormatException e)
            {
                remarks.Add($"line {timing.Line}: the device tree's timing is left out, since {e.Message}");
            }
        }

        return modes.Count == 0 ? null : new FoundModes([.. modes.Distinct()], $"line {firstLine}", ModeRank.Fixed);
    }

    private void EndStatement(string text, char end, long line)
    {
        if (end != ';')
        {
            CloseNode();
            node = new DeviceTreeNode(Label().Match(text).Groups[1].Value, line);
        }
        else if (text.Length <= MaxStatementLength && Property().Match(text) is { Success: true, Groups: var parts })
        {
            string name = parts["name"].Value,
                cells = parts["cells"].Value.Trim();
            if (name.Equals("native-mode", StringComparison.OrdinalIgnoreCase))
            {
                nativeMode = cells.Trim('<', '>', '&', ' ');
            }
            else if (node.Properties.Count < MaxProperties)
            {
                node.Properties[name] = cells;
            }
        }
    }

    private void CloseNode()
    {
        if (node.IsTiming && timings.Count < FoundModes.Most)
        {
            timings.Add(node);
        }
    }

    [GeneratedRegex(@"^[+\s]*[\w-]+\s*=\s*(?:<|$)")]
    private static partial Regex OpenProperty();

    [GeneratedRegex(@"(?<![\w,-])(?<name>[\w,-]+)\s*(?:=\s*(?<cells><[^=]*>)\s*)?$")]
    private static partial Regex Property();

    [GeneratedRegex(@"\b(\w{1,64}):\s*[\w,@.+-]{1,64}\s*$", RegexOptions.RightToLeft)]
    private static partial Regex Label();
}
