using System.Globalization;
using System.IO.Hashing;
using System.Text;
using LinkSim.Formats.Files;
using LinkSim.Protocol.Datasheets;
using LinkSim.Protocol.Text;

namespace LinkSim.Soak.Plans;

/// <param name="Origin">What <c>--panel</c> takes for it.</param>
/// <param name="Panel">The panel.</param>
/// <param name="Weight">Its share of the iterations, against the others'.</param>
internal sealed record PlanPanel(string Origin, Panel Panel, int Weight);

/// <summary>It is drawn by its chance, unless one of the earlier faults named has been.</summary>
internal sealed record PlanFault(
    string Name,
    double Chance,
    IReadOnlyList<string> Unless,
    IReadOnlyList<Ingredient> Ingredients
)
{
    /// <summary>The name or full path of the scenario that it takes, if any.</summary>
    public string? Origin { get; init; }

    public PassCondition? Condition { get; init; }
}

/// <summary>What the iterations of a soak are drawn from.</summary>
internal sealed record SoakPlan
{
    /// <summary>As <see cref="RefreshHz"/>: each panel's first mode.</summary>
    public const double Preferred = 0;

    public required PlanSource Source { get; init; }

    public required IReadOnlyList<PlanPanel> Panels { get; init; }

    public required (int Min, int Max) Frames { get; init; }

    public required IReadOnlyList<string> Patterns { get; init; }

    /// <summary>Null draws among each panel's modes.</summary>
    public double? RefreshHz { get; init; }

    public int? Lanes { get; init; }

    public LinkRate? Rate { get; init; }

    public int? Bpc { get; init; }

    /// <summary>In every iteration, over what the faults set.</summary>
    public required IReadOnlyList<Ingredient> Always { get; init; }

    public required IReadOnlyList<PlanFault> Faults { get; init; }

    /// <summary>For every iteration, over those of the faults.</summary>
    public PassCondition? Condition { get; init; }

    /// <summary>The panel and scenario files that it reads.</summary>
    public IEnumerable<string> Files =>
        Panels
            .Select(each => each.Origin)
            .Concat(Faults.Select(each => each.Origin))
            .OfType<string>()
            .Where(Path.IsPathRooted)
            .Distinct();

    /// <summary>A sentence for each pass condition that another can take the place of.</summary>
    public IEnumerable<string> RivalConditions
    {
        get
        {
            PlanFault[] judged = [.. Faults.Where(each => each is { Condition: not null, Chance: > 0 })];
            foreach (var (index, fault) in judged.Index())
            {
                PlanFault? later = judged.Skip(index + 1).FirstOrDefault(each => !each.Unless.Contains(fault.Name));
                string subject = $"The pass condition of the fault {Words.Quote(fault.Name)} is left out";
                if (Condition is not null)
                {
                    yield return $"{subject}, since --scenario has one.";
                }
                else if (later is not null)
                {
                    yield return $"{subject} when {Words.Quote(later.Name)} is drawn too; keep them apart with unless.";
                }
            }
        }
    }

    /// <summary>
    /// The same for plans that draw the same iterations, however their files are worded and wherever they lie.
    /// Databases keep it, so it must never change.
    /// </summary>
    public string Id
    {
        get
        {
            static string Of(IEnumerable<Ingredient> ingredients) =>
                string.Concat(ingredients.Select(each => $"{each.Key}={each.Value.ToLowerInvariant()};"));
            static string Identity(PlanPanel panel) =>
                Panel.BuiltInNames.Contains(panel.Origin) ? panel.Origin : Meaning(panel.Panel);
            string patterns = string.Join(',', Patterns);
            IEnumerable<FormattableString> parts =
            [
                $"{Frames.Min} {Frames.Max} {patterns} {RefreshHz} {Lanes} {Rate?.Mbps} {Bpc} {Of(Always)}",
                .. Panels.Select(each => (FormattableString)$"{each.Weight} {Identity(each)}"),
                .. Faults.Select(each =>
                    (FormattableString)
                        $"{each.Name} {each.Chance} {string.Join(',', each.Unless)} {Of(each.Ingredients)}"
                ),
            ];
            return Convert.ToHexStringLower(
                XxHash64.Hash(Encoding.UTF8.GetBytes(string.Join('\n', parts.Select(FormattableString.Invariant))))
            );
        }
    }

    /// <summary>An iteration depends on nothing but the plan, the seed and its number.</summary>
    public Iteration Draw(long seed, long number)
    {
        var dice = new Dice(seed, number);
        int ticket = dice.Below(Panels.Sum(each => each.Weight), "panel");
        PlanPanel panel = Panels.First(each => (ticket -= each.Weight) < 0);
        var drawn = new List<PlanFault>();
        foreach (
            PlanFault fault in Faults.Where(fault =>
                dice.Fraction($"fault {fault.Name}") < fault.Chance
                && !drawn.Any(earlier => fault.Unless.Contains(earlier.Name))
            )
        )
        {
            drawn.Add(fault);
        }

        return Compose(panel, dice.Among(Refreshes(panel.Panel), "refresh"), drawn, dice.Below) with
        {
            Number = number,
            Pattern = dice.Among(Patterns, "pattern"),
            Frames = Frames.Min + dice.Below(Frames.Max - Frames.Min + 1, "frames"),
            Seed = dice.Below(int.MaxValue, "seed"),
        };
    }

    /// <summary>
    /// Tries a fault, or none, at both ends of its choices in every mode, so that a slip shows now and not in a day's
    /// time. Returns what is wrong, if anything.
    /// </summary>
    public string? Misfit(PlanFault? fault) =>
        (
            from panel in Panels
            from refresh in Refreshes(panel.Panel)
            from last in (bool[])[false, true]
            select Compose(panel, refresh, fault is null ? [] : [fault], (count, _) => last ? count - 1 : 0).Misfit()
        ).FirstOrDefault(misfit => misfit is not null);

    private static string Meaning(Panel panel) => Setting.Parse(panel.FileText, panel.Name).ToToml();

    /// <summary>Those that can be asked for by their rate, leaving out any that would need compression.</summary>
    private static IEnumerable<PanelMode> Playable(Panel panel) =>
        panel
            .Modes.Where(mode =>
                mode == panel.Modes[0]
                || (
                    panel.Mode(mode.RefreshHz) == mode
                    && LinkBudget.Depth(mode.Timing, panel.Bpc, new(panel.Lanes, panel.MaxRate)) is not null
                )
            )
            .Distinct();

    private double[] Refreshes(Panel panel) =>
        RefreshHz is { } fixedRate
            ? [fixedRate == Preferred ? panel.Modes[0].RefreshHz : fixedRate]
            : [.. Playable(panel).Select(mode => mode.RefreshHz)];

    private Iteration Compose(
        PlanPanel panel,
        double refresh,
        IEnumerable<PlanFault> faults,
        Func<int, string, int> pick
    )
    {
        var (width, height) = (panel.Panel.Mode(refresh).Timing.Width, panel.Panel.Mode(refresh).Timing.Height);
        double[] others =
        [
            .. Playable(panel.Panel)
                .Where(mode =>
                    mode != panel.Panel.Mode(refresh) && (mode.Timing.Width, mode.Timing.Height) == (width, height)
                )
                .Select(mode => mode.RefreshHz),
        ];
        string? other =
            others.Length > 0
                ? others[pick(others.Length, "other refresh")].ToString(CultureInfo.InvariantCulture)
                : null;
        IEnumerable<Ingredient> chosen = faults
            .Select(fault => fault.Ingredients)
            .Append(Always)
            .SelectMany(ingredients =>
                ingredients
                    .Select(
                        (each, index) => each.Choose((choice, count) => pick(count, $"{each.Fault} {index} {choice}"))
                    )
                    .Where(each =>
                        other is not null
                        || !each.Value.Contains(Ingredient.OtherRefresh, StringComparison.OrdinalIgnoreCase)
                    )
                    .Select(each =>
                        each with
                        {
                            Value = each.Value.Replace(
                                Ingredient.OtherRefresh,
                                other,
                                StringComparison.OrdinalIgnoreCase
                            ),
                        }
                    )
            );
        return new Iteration(panel, [.. chosen])
        {
            RefreshHz = refresh == panel.Panel.Modes[0].RefreshHz ? null : refresh,
            Lanes = Lanes,
            Rate = Rate,
            Bpc = Bpc,
            Condition = Condition ?? faults.LastOrDefault(fault => fault.Condition is not null)?.Condition,
        };
    }
}
