using LinkSim.Protocol.Wire;

namespace LinkSim.Formats.Scenarios;

/// <summary>What a lane does at one rate and drive level: a row of the lock table.</summary>
internal readonly record struct LaneBehaviour(LockEntry Reach, DriveLevel Request, double BitErrorRate = 0)
{
    public uint Entry => (uint)Reach | (uint)(Request.Request << 4) | LockErrors.Encode(BitErrorRate);
}

/// <summary>
/// Turns a cable's loss into lock, requests and errors. It is a behavioural model, set out in
/// docs/reference/scenarios.md, not a circuit's.
/// </summary>
internal static class LossModel
{
    private const double RecoverableMillivolts = 100,
        NoiseMillivolts = 7,
        EqualiserDecibels = 4,
        ClosingDecibels = 14,
        SpareEmphasisDecibels = 3.5;
    private const double CleanRate = 1e-12,
        TolerableRate = 1e-6,
        WorstRate = 1e-2;

    private static readonly double[] SwingMillivolts = [400, 600, 800, 1200],
        EmphasisDecibels = [0, 3.5, 6, 9.5];

    public static LaneBehaviour At(double lossDecibels, LinkRate rate, DriveLevel level)
    {
        double loss = lossDecibels * Math.Sqrt((double)rate.Mbps / LinkRate.Hbr2.Mbps);
        DriveLevel[] steps =
            level.Swing + level.PreEmphasis >= DriveLevel.Max
                ? []
                : [level with { Swing = level.Swing + 1 }, level with { PreEmphasis = level.PreEmphasis + 1 }];
        double errors = Math.Min(WorstRate, Tail(Eye(loss, level) / (2 * NoiseMillivolts)));
        if (Amplitude(loss, level) < RecoverableMillivolts)
        {
            return new LaneBehaviour(LockEntry.None, steps.Length > 0 ? steps[0] : level);
        }

        DriveLevel best = errors < CleanRate ? level : steps.Prepend(level).MaxBy(step => Eye(loss, step));
        bool locks = errors < CleanRate || (best == level && errors < TolerableRate);

        // A lane that is not locked counts no errors, and its training patterns are left whole so that it can still
        // align.
        return new LaneBehaviour(
            locks ? LinkStatus.Locked : LockEntry.ClockRecovery,
            best,
            locks && errors >= CleanRate ? errors : 0
        );
    }

    private static double Amplitude(double loss, DriveLevel level) =>
        SwingMillivolts[level.Swing] * Math.Pow(10, -Math.Max(0, loss - EmphasisDecibels[level.PreEmphasis]) / 20);

    private static double Eye(double loss, DriveLevel level)
    {
        double left = loss - EmphasisDecibels[level.PreEmphasis];
        return Amplitude(loss, level)
            * (1 - (Math.Max(0, Math.Max(left - EqualiserDecibels, -left - SpareEmphasisDecibels)) / ClosingDecibels));
    }

    /// <summary>
    /// The tail of the normal distribution beyond <paramref name="sigmas"/>, to about 1 % (Börjesson and Sundberg).
    /// </summary>
    private static double Tail(double sigmas) =>
        sigmas <= 0
            ? 0.5
            : Math.Exp(-sigmas * sigmas / 2)
                / Math.Sqrt(2 * Math.PI)
                / ((0.661 * sigmas) + (0.339 * Math.Sqrt((sigmas * sigmas) + 5.51)));
}
