using System.IO.Hashing;
using System.Text;

namespace LinkSim.Soak.Plans;

/// <summary>
/// The chances of one iteration. Each draw is a hash of the seed, the iteration's number and what is being drawn, so it
/// depends on no other draw. Databases are resumed by later releases, so this must never change.
/// </summary>
internal readonly record struct Dice(long Seed, long Iteration)
{
    /// <summary>From 0 up to but not including 1.</summary>
    public double Fraction(string what) =>
        Math.ScaleB(
            XxHash64.HashToUInt64(Encoding.UTF8.GetBytes(FormattableString.Invariant($"{Iteration} {what}")), Seed)
                >> 11,
            -53
        );

    public int Below(int count, string what) => (int)(Fraction(what) * count);

    public T Among<T>(IReadOnlyList<T> items, string what) => items[Below(items.Count, what)];
}
