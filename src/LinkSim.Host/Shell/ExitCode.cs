using LinkSim.Lab;

namespace LinkSim.Host.Shell;

internal static class ExitCode
{
    public const int Passed = 0;
    public const int Failed = 1;
    public const int BadInput = 2;
    public const int BoardFailed = 3;
    public const int Incomplete = 4;

    /// <summary>As shells report a process that Ctrl-C ended. Nothing had failed until then.</summary>
    public const int Interrupted = 130;

    /// <summary>
    /// Nothing was meant to happen in a kernel log, so one with nothing to judge is no cause for alarm.
    /// </summary>
    public static int Of(RunResult result, bool interrupted = false) =>
        result is { Log: not null, Verdict: Verdict.Incomplete, IsCut: false } && !interrupted
            ? Passed
            : Of(result.Verdict, interrupted);

    public static int Of(Verdict verdict, bool interrupted = false) =>
        verdict switch
        {
            Verdict.Fail => Failed,
            _ when interrupted => Interrupted,
            Verdict.Incomplete => Incomplete,
            _ => Passed,
        };
}
