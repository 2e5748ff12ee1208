using System.Globalization;
using System.Text.RegularExpressions;
using LinkSim.Formats.Files;

namespace LinkSim.Soak.Plans;

/// <summary>The least part of a scenario that can be left out: one key, or one entry of a list of tables.</summary>
/// <param name="Fault">The name of the plan's fault that it is part of.</param>
/// <param name="Key">Dotted, in lower case.</param>
/// <param name="Value">As TOML.</param>
/// <param name="IsEntry">It adds to a list, where any other replaces an earlier value.</param>
internal sealed partial record Ingredient(string Fault, string Key, string Value, bool IsEntry)
{
    /// <summary>Stands for another refresh rate of the same size.</summary>
    public const string OtherRefresh = "<other>";

    /// <summary>Takes a scenario's table apart.</summary>
    public static IEnumerable<Ingredient> Of(string fault, Setting setting, string key) =>
        key.ToLowerInvariant() is "sink.aux" or "sink.lock" or "sink.event" or "sink.latch"
            ? setting.Items.Select(entry => new Ingredient(fault, key.ToLowerInvariant(), entry.ToToml(), true))
        : setting.IsTable ? setting.Table.SelectMany(each => Of(fault, each.Value, $"{key}.{each.Key}"))
        : [new Ingredient(fault, key.ToLowerInvariant(), setting.ToToml(), false)];

    /// <summary>Puts ingredients together, as a TOML value for each key.</summary>
    public static IEnumerable<(string Key, string Value)> Combine(IEnumerable<Ingredient> ingredients) =>
        ingredients
            .GroupBy(each => each.Key)
            .Select(same =>
                (
                    same.Key,
                    same.First().IsEntry ? $"[{string.Join(", ", same.Select(each => each.Value))}]" : same.Last().Value
                )
            );

    /// <summary>Replaces each &lt;1..7&gt; and &lt;a|b&gt; by one of its values.</summary>
    /// <param name="pick">
    /// Gets the number of the choice within the value and how many values it has, and returns the index of one.
    /// </param>
    public Ingredient Choose(Func<int, int, int> pick)
    {
        int choice = 0;
        return this with
        {
            Value = Choice()
                .Replace(Value, match =>
                {
                    if (!match.Groups[1].Success)
                    {
                        string[] values = match.Value[1..^1].Split('|');
                        return values[pick(choice++, values.Length)];
                    }

                    int from = int.Parse(match.Groups[1].Value, CultureInfo.InvariantCulture),
                        to = int.Parse(match.Groups[2].Value, CultureInfo.InvariantCulture);
                    return (Math.Min(from, to) + pick(choice++, Math.Abs(to - from) + 1)).ToString(
                        CultureInfo.InvariantCulture
                    );
                }),
        };
    }

    [GeneratedRegex(@"<([0-9]{1,9})\.\.([0-9]{1,9})>|<[^<>|""\\]*(?:\|[^<>|""\\]*)+>")]
    private static partial Regex Choice();
}
