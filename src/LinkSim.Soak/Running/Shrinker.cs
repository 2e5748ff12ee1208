using LinkSim.Soak.Plans;

namespace LinkSim.Soak.Running;

internal static class Shrinker
{
    /// <summary>
    /// Takes away frames and ingredients for as long as the iteration still fails. Of what is left, no one ingredient
    /// can go.
    /// </summary>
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
            yield return iteration with
            {
                Frames = frames,
            };
        }

        // A pass condition means nothing without the rest of its scenario, so the two go only together.
        string? judged = iteration.Condition?.Fault;
        if (judged is not null)
        {
            yield return Without(iteration, judged) with
            {
                Condition = null,
            };
        }

        foreach (var fault in iteration.Ingredients.GroupBy(each => each.Fault))
        {
            if (fault.Count() > 1 && fault.Key != judged)
            {
                yield return Without(iteration, fault.Key);
            }
        }

        foreach (var (index, ingredient) in iteration.Ingredients.Index())
        {
            if (ingredient.Fault != judged)
            {
                Ingredient[] others = [.. iteration.Ingredients.Where((_, other) => other != index)];
                yield return iteration with
                {
                    Ingredients = others,
                };
            }
        }

        if (iteration.RefreshHz is not null)
        {
            yield return iteration with
            {
                RefreshHz = null,
            };
        }
    }

    private static Iteration Without(Iteration iteration, string fault) =>
        iteration with
        {
            Ingredients = [.. iteration.Ingredients.Where(each => each.Fault != fault)],
        };
}
