using LinkSim.Formats.Traces;
using LinkSim.Protocol.Backlight;

namespace LinkSim.Judging.State;

/// <summary>The brightness of a panel that can be dimmed over AUX.</summary>
internal sealed class BrightnessState
{
    private BrightnessEvent? lastLit;
    private long changes;

    /// <summary>Null while the backlight is off, and for a panel that is dimmed by its pin alone.</summary>
    public BrightnessEvent? Lit { get; private set; }

    /// <summary>Null if it has never been lit.</summary>
    public BrightnessSummary? Summary => lastLit is { } last ? new(last.Level, last.Nits, last.By, changes) : null;

    public void Add(in BrightnessEvent e)
    {
        bool isLit = e.By != Brightness.Unlit;
        changes += isLit && Lit is not null ? 1 : 0;
        Lit = isLit ? e : null;
        lastLit = Lit ?? lastLit;
    }
}
