using LinkSim.Formats.Files;
using LinkSim.Protocol;
using LinkSim.Protocol.Datasheets;
using LinkSim.Protocol.Text;
using LinkSim.Protocol.Wire;

namespace LinkSim.Formats.Scenarios;

/// <summary>The kinds of value that several parts of a scenario have.</summary>
internal static class SettingValues
{
    public static LinkRate Rate(this Setting setting) => setting.Read(rate => LinkRate.Parse(rate.Scalar));

    public static int LaneCount(this Setting setting) => 1 << setting.Choice("1", "2", "4");

    public static int Level(this Setting setting) => setting.Integer(0, DriveLevel.Max);

    public static double ErrorRate(this Setting setting) =>
        setting.Measure(text => Quantity.TryParse(text, ("", 1)), 0, 0.01, "a bit error rate from 0 to 1e-2");

    /// <summary>A list of training patterns, as the lock table's bits that lose clock recovery under them.</summary>
    public static LockEntry FailureBits(this Setting? setting) =>
        (setting?.Items ?? []).Aggregate(LockEntry.None, (bits, each) =>
            bits | (LockEntry)((uint)LockEntry.FailsOnTps2 << each.Choice("tps2", "tps3", "tps4"))
        );

    /// <summary>A list of lane numbers, as a bit for each.</summary>
    public static int LaneSet(this Setting? setting) =>
        (setting?.Items ?? []).Aggregate(0, (set, lane) =>
            set | (1 << lane.Integer(0, LinkConfiguration.MaxLanes - 1))
        );

    /// <summary>
    /// One value for all four lanes, or a list from lane 0 on; lanes that a list does not reach keep the default.
    /// </summary>
    public static T[] PerLane<T>(this Setting? setting, Func<Setting, T> read, Func<int, T> otherwise)
    {
        IReadOnlyList<Setting> items = setting?.Items ?? [];
        return setting is not null && items.Count > LinkConfiguration.MaxLanes
            ? throw setting.Error($"has {items.Count} values, but there are only {LinkConfiguration.MaxLanes} lanes")
            :
            [
                .. Enumerable
                    .Range(0, LinkConfiguration.MaxLanes)
                    .Select(lane =>
                        items is [var only] && only == setting ? read(only)
                        : lane < items.Count ? read(items[lane])
                        : otherwise(lane)
                    ),
            ];
    }

    /// <summary>The times that a table gives for any of these steps.</summary>
    public static Dictionary<PowerStep, BoardTime> ReadDelays(this IEnumerable<PowerStep> steps, Setting? table) =>
        steps
            .Where(step => table?[step.Name()] is not null)
            .ToDictionary(step => step, step => table?[step.Name()]?.Duration() ?? default);
}
