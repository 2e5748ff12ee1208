using LinkSim.Formats.Traces;
using LinkSim.Judging.State;
using LinkSim.Lab;
using LinkSim.Protocol;
using LinkSim.Protocol.Backlight;
using LinkSim.Protocol.Dpcd;
using LinkSim.Protocol.Wire;

namespace LinkSim.Judging.Rules;

/// <summary>
/// <c>backlight.stuck</c>: a lit panel must follow the level that the source sets over AUX, and not stay dark or as it
/// was.
/// </summary>
internal sealed class BrightnessRule(RunFacts facts) : FeatureRule(facts)
{
    private const string Name = "backlight.stuck";

    // Time for a source to finish its writes, or to try every interface.
    private static readonly BoardTime Grace = BoardTime.FromMilliseconds(100);

    private readonly Dictionary<BacklightInterfaces, double> levels = [];
    private BrightnessRequest? request;
    private BacklightInterfaces chosen;
    private BoardTime? changedAt;

    // The source has asked for another level, and the brightness has not moved.
    private bool isUnmoved;
    private (BoardTime Since, Finding Finding)? spell;

    public override IEnumerable<Claim> Claims => [Claim(Name, Evidence.Aux, "level set over AUX on a lit panel")];

    protected override bool Applies => Facts.Offers.Backlight.Interfaces != BacklightInterfaces.None;

    public override void Add(ITraceEvent e)
    {
        if (!Applies)
        {
            return;
        }

        bool isLeft = e is EndEvent or BrightnessEvent { By: Brightness.Unlit };
        if (spell is var (since, finding) && (isLeft || e.Time - since > Grace + Slack))
        {
            Count(finding);
            request = null;
            spell = null;
        }

        if (e is BrightnessEvent)
        {
            changedAt = e.Time;
            isUnmoved = false;
        }
        else if (Facts.Backlight.Request is { } asked)
        {
            Take(asked);
        }
        else if (Facts.Pins.Fell(Pins.Vccs90))
        {
            levels.Clear();
            request = null;
        }
        else if (Facts.Backlight.Chosen == chosen)
        {
            return;
        }

        // A source that gives an interface up no longer asks anything of it.
        bool givesUp = (chosen & ~Facts.Backlight.Chosen & request?.Interface) > 0;
        request = givesUp ? null : request;
        chosen = Facts.Backlight.Chosen;
        spell = Fault() is { } fault ? (spell?.Since ?? e.Time, fault) : null;
    }

    private static string AddressOf(BacklightInterfaces way) =>
        way switch
        {
            BacklightInterfaces.Vesa => "722h",
            BacklightInterfaces.Luminance => "734h",
            _ => "354h",
        };

    private void Take(BrightnessRequest asked)
    {
        double level = Reachable(asked);
        bool differs = levels.TryGetValue(asked.Interface, out double before) && before != level;
        // A source may write each interface in turn, of which the panel need obey only one.
        isUnmoved |= differs && Facts.Brightness.Lit is not null && !(Facts.Now - changedAt <= Grace);
        levels[asked.Interface] = level;
        request = asked;
    }

    private double Reachable(BrightnessRequest asked) =>
        asked.Interface == BacklightInterfaces.Vesa
            ? Math.Min(asked.Value, (1L << Facts.Backlight.Bits) - 1)
            : Math.Min(asked.Value, Facts.Offers.Luminance?.MaxNits ?? PanelBacklight.UsualNits);

    private Finding? Fault()
    {
        if (request is not var (way, value) || Facts.Brightness.Lit is not { } lit)
        {
            return null;
        }

        Exercise(Name);
        bool isDark = value > 0 && lit.Level == 0 && lit.By != Brightness.ByProduct;
        if (!isDark && !isUnmoved && lit.By is not (Brightness.ByPin or Brightness.ByPreset))
        {
            return null;
        }

        string level = way == BacklightInterfaces.Vesa ? $"the level {(int)value}" : Amount(value, "nits");
        string outcome = isDark ? "was dark" : $"stayed at {Amount(100 * lit.Level, "%")}";
        string story = $"The source wrote {level} to {AddressOf(way)}, but the panel {outcome}";
        if (chosen.HasFlag(way))
        {
            return Error(Name, Facts.Now, $"{story}; try another interface, or another level.");
        }

        // Such a source may be dimming by the pin, and writing the level only for good measure.
        string message = $"{story}; choose that interface in {(way == BacklightInterfaces.Intel ? "344h" : "721h")}.";
        return isDark ? Error(Name, Facts.Now, message) : Warning(Name, Facts.Now, message);
    }
}
