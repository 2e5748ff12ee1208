using System.Globalization;

namespace LinkSim.Formats.KernelLogs;

/// <summary>What <c>--channel</c> means, to every command that has it.</summary>
internal static class ChannelChoice
{
    /// <summary>
    /// The channel of that number; else those with that name or connector; else those whose name holds the text.
    /// </summary>
    public static T[] Fitting<T>(IEnumerable<T> channels, Func<T, (int Number, string Name)> label, string choice)
    {
        T[] Where(Func<(int Number, string Name), bool> fits) => [.. channels.Where(each => fits(label(each)))];
        choice = choice.Trim();
        return int.TryParse(choice, NumberStyles.None, CultureInfo.InvariantCulture, out int number)
                ? Where(each => each.Number == number)
            : Where(each =>
                each.Name.Split(" (").Any(part => part.TrimEnd(')').Equals(choice, StringComparison.OrdinalIgnoreCase))
            )
                is [_, ..] exact
                ? exact
            : Where(each => each.Name.Contains(choice, StringComparison.OrdinalIgnoreCase));
    }
}
