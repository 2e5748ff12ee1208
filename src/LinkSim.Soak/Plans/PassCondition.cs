using LinkSim.Formats.Files;
using LinkSim.Lab;

namespace LinkSim.Soak.Plans;

/// <summary>
/// A scenario with a <c>[test]</c>. That cannot be given by <c>--set</c>, so it is played and replayed whole.
/// </summary>
/// <param name="Origin">What <c>--scenario</c> takes for it.</param>
/// <param name="Scenario">As its file has it.</param>
/// <param name="Fault">The name of the fault that it is part of.</param>
internal sealed record PassCondition(string Origin, Scenario Scenario, string Fault)
{
    /// <summary>Its <c>[test]</c> as TOML on one line.</summary>
    public string Toml => Setting.Parse(Scenario.FileText, Origin)["test"]?.ToToml() ?? "{}";

    /// <summary>Null if the scenario has no <c>[test]</c>.</summary>
    public static PassCondition? Of(string origin, Scenario scenario, string fault) =>
        scenario.Test is null ? null : new PassCondition(origin, scenario, fault);
}
