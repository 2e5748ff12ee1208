namespace LinkSim.Soak;

internal static class Durations
{
    /// <summary>"45 s", "20 min 3 s", "240 h 0 min".</summary>
    public static string Describe(TimeSpan time) =>
        time.TotalHours >= 1 ? $"{(long)time.TotalHours} h {time.Minutes} min"
        : time.TotalMinutes >= 1 ? $"{time.Minutes} min {time.Seconds} s"
        : FormattableString.Invariant($"{time.TotalSeconds:0.#} s");
}
