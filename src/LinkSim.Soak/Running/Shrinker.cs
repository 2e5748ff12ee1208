using LinkSim.Soak.Plans;

namespace LinkSim.Soak.Running;

internal static class Shrinker
{
    /// <summary>Takes away frames and ingredients for as long as the iteration still fails. Of what is left, no one ingredient can go.</summary>
    public static Iteration Shrink(Iteration iteration, Func<Iteration, bool> fails)
    {
        while (Smaller(iteration).FirstOrDefault(fails) is { } smaller)
        {
            iteration = smaller;
        }

        return iteration;
    }

    // Fewer frames come first, since they make every later try cheaper; and whole faults before their parts.
    private static IEnumerable<Iteration> Smaller(Iteration iteration)
    {
        for (int frames = 1; frames < iteration.Frames; frames *= 2)
        {
            yield return iteration with { Frames = frames };
        }

        foreach (var fault in iteration.Ingredients.GroupBy(each => each.Fault).Where(fault => fault.Count() > 1))
        {
            yield return iteration with { Ingredients = [.. iteration.Ingredients.Where(each => each.Fault != fault.Key)] };
        }

        foreach (int index in Enumerable.Range(0, iteration.Ingredients.Count))
        {
            yield return iteration with { Ingredients = [.. iteration.Ingredients.Where((_, other) => other != index)] };
        }

        if (iteration.RefreshHz is not null)
        {
            yield return iteration with { RefreshHz = null };
        }
    }
}
