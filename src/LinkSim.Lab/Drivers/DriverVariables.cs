using System.Globalization;
using LinkSim.Lab.Boards;
using LinkSim.Protocol;
using LinkSim.Protocol.Text;

namespace LinkSim.Lab.Drivers;

/// <summary>
/// The environment variables by which <c>linksim test</c> tells a command, and the C library within it, what to play.
/// </summary>
internal static class DriverVariables
{
    public const string Panel = "LINKSIM_PANEL",
        Scenario = "LINKSIM_SCENARIO",
        Settings = "LINKSIM_SET",
        Board = "LINKSIM_BOARD",
        Seed = "LINKSIM_SEED";
    public const string TimeLimit = "LINKSIM_TIME_LIMIT",
        Out = "LINKSIM_OUT",
        Action = "LINKSIM_ACTION";

    private static readonly BoardTime DefaultTimeLimit = BoardTime.FromMilliseconds(60_000);

    /// <exception cref="InputException">It is no time from 1 ms to an hour.</exception>
    public static BoardTime ParseTimeLimit(string text, string name) =>
        Quantity.TryMilliseconds(text) is >= 1 and <= 3_600_000 and var ms
            ? BoardTime.FromMilliseconds(ms)
            : throw new InputException(
                $"{name} must be a time from 1ms to 3600s, such as 10s, not {Words.Quote(text)}."
            );

    /// <summary>Opens a bench, with what the caller leaves null taken from the variables.</summary>
    public static LinkedDriver Open(string? panelName, string? scenarioName, Func<string, string?> variable)
    {
        string? Value(string name) => variable(name) is { Length: > 0 } text ? text : null;
        bool chosen = scenarioName is null;
        Lab.Scenario scenario = (scenarioName ?? Value(Scenario)) is { } name
            ? Lab.Scenario.Load(name)
            : Lab.Scenario.Ideal;
        scenario = (chosen ? Value(Settings)?.Split('\n') ?? [] : []).Aggregate(scenario, (sofar, setting) =>
            sofar.With(setting)
        );
        var options = new BenchOptions
        {
            Board = Value(Board) ?? BoardCatalog.DefaultName,
            Scenario = scenario,
            Seed = long.TryParse(Value(Seed) ?? "0", NumberStyles.Integer, CultureInfo.InvariantCulture, out long seed)
                ? seed
                : throw new InputException($"{Seed} must be a whole number."),
        };
        var panel = LinkSim.Panel.Load(
            panelName
                ?? (chosen ? Value(Panel) : null)
                ?? scenario.PanelName
                ?? Value(Panel)
                ?? LinkSim.Panel.DefaultName
        );
        BoardTime limit = Value(TimeLimit) is { } time ? ParseTimeLimit(time, TimeLimit) : DefaultTimeLimit;
        return new LinkedDriver(panel, options, limit, chosen ? Value(Out) : null);
    }
}
