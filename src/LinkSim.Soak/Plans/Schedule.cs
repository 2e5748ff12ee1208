using LinkSim.Judging.Conditions;
using LinkSim.Lab;
using LinkSim.Protocol;

namespace LinkSim.Soak.Plans;

/// <summary>
/// Faults that come at a time or after some pictures, and so are missed by an iteration that is too short.
/// </summary>
internal static class Schedule
{
    /// <summary>The most pictures that an iteration is lengthened to, which is a minute at 60 Hz.</summary>
    public const int MostFrames = 3600;

    // A source needs one picture to notice an event, and one more to show that it has recovered.
    private const int FramesAfterEvent = 2;

    /// <summary>The keys that ask the source for an action.</summary>
    public const string PowerCycles = "source.power_cycles",
        Sleep = "source.sleep_after",
        Switch = "source.switch_to";

    public static bool IsScheduled(Ingredient ingredient) => ingredient.Key is "sink.event" or Sleep or Switch;

    /// <summary>The same, with enough pictures for its faults to fall within the video, if the limit allows.</summary>
    public static Iteration Lengthen(Iteration iteration)
    {
        Scenario scenario = iteration.Options(new BenchOptions()).Scenario;
        long[] needs =
        [
            FramesForEvents(iteration, scenario),
            scenario.Source.SleepAfter + 1L ?? 0,
            scenario.Source.SwitchToHertz is null ? 0 : scenario.Source.SwitchAfter + 1L,
        ];
        long needed = needs.Where(frames => frames <= MostFrames).DefaultIfEmpty().Max();
        return iteration with { Frames = Math.Max(iteration.Frames, (int)needed) };
    }

    private static long FramesForEvents(Iteration iteration, Scenario scenario)
    {
        if (!iteration.Ingredients.Any(each => each.Key == "sink.event"))
        {
            return 0;
        }

        // Video begins after power-on and after training, so this is enough whichever the events count from.
        BoardTime last = BoardTime.FromMicroseconds(scenario.Sink.Script.Sum(step => (long)step.DelayMicroseconds));
        BoardTime hold = scenario.Test is null ? BoardTime.Zero : TestRule.Hold;
        double first = iteration.RefreshHz ?? iteration.Panel.Panel.Modes[0].RefreshHz;
        double hertz = Math.Max(first, scenario.Source.SwitchToHertz ?? 0);
        return (long)Math.Ceiling((last + hold).Seconds * hertz) + FramesAfterEvent;
    }
}
