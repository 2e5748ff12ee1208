using System.Text.RegularExpressions;
using LinkSim.Formats.Dumps.Finds;
using LinkSim.Formats.Files;

namespace LinkSim.Formats.Dumps.Forms;

/// <summary>Finds a panel's modes among the modelines of a text, such as i915_display_info or Xorg's log.</summary>
internal sealed partial class ModelineForm
{
    private const int MaxParts = 4;

    private readonly List<Modeline> fixedModes = [];
    private readonly List<string> parts = [];
    private Modeline? best;
    private long firstLine;
    private bool inFixedList;

    public void Add(TextLine line)
    {
        bool startsMode = line.Text.Contains('"', StringComparison.Ordinal) && Name().IsMatch(line.Text);
        if (!startsMode && parts.Count is > 0 and < MaxParts && Rest().IsMatch(line.Text))
        {
            parts.Add(line.Text);
            return;
        }

        Close();
        if (startsMode)
        {
            parts.Add(line.Text);
            firstLine = line.Number;
        }
        else if (!string.IsNullOrWhiteSpace(line.Text))
        {
            inFixedList = FixedHeading().IsMatch(line.Text);
        }
    }

    /// <summary>The modes that are listed as fixed; else the first that is preferred; else the first.</summary>
    public FoundModes? Finish()
    {
        Close();
        if (fixedModes.Count > 0)
        {
            var timings = fixedModes.OrderByDescending(mode => mode.IsPreferred).Select(mode => mode.Timing);
            return FoundModes.Of(timings, $"line {fixedModes[0].Line}", ModeRank.Fixed);
        }

        if (best is null)
        {
            return null;
        }

        ModeRank rank = best.IsPreferred ? ModeRank.Preferred : ModeRank.Listed;
        return FoundModes.Of([best.Timing], $"line {best.Line}", rank);
    }

    private void Close()
    {
        if (parts.Count == 0)
        {
            return;
        }

        // Mail wraps at a space and a terminal anywhere. A wrong join gives no usable timing, or loses the flags.
        IEnumerable<string> joins = [parts[0]];
        foreach (string part in parts.Skip(1))
        {
            joins = [.. joins.SelectMany(text => new[] { $"{text} {part}", text + part })];
        }

        parts.Clear();
        var readings = joins.Select(text => Modeline.Parse(new TextLine(firstLine, text))).OfType<Modeline>();
        if (readings.MaxBy(reading => reading.HasFlags) is not { } mode)
        {
            return;
        }

        if (inFixedList && fixedModes.Count < FoundModes.Most)
        {
            fixedModes.Add(mode);
        }

        if (best is null || (mode.IsPreferred && !best.IsPreferred))
        {
            best = mode;
        }
    }

    [GeneratedRegex("\"[0-9]{3,5}x")]
    private static partial Regex Name();

    [GeneratedRegex(@"^(?>[hv]sync|khz|p\)|[\s0-9a-fx.:""+()-]){1,200}$", RegexOptions.IgnoreCase)]
    private static partial Regex Rest();

    [GeneratedRegex(@"^\s*fixed modes?:\s*$", RegexOptions.IgnoreCase)]
    private static partial Regex FixedHeading();
}
