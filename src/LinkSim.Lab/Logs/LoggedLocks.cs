using LinkSim.Formats.Panels;
using LinkSim.Formats.Trainings;
using LinkSim.Protocol.Link;
using LinkSim.Protocol.Wire;

namespace LinkSim.Lab.Logs;

/// <summary>
/// Writes the <c>[[sink.lock]]</c> entries of a logged training. A sink's answer depends only on the lane and its
/// levels, so where the log has several answers at one level, the last counts.
/// </summary>
internal static class LoggedLocks
{
    private const string Nothing = "nothing",
        ClockRecovery = "clock-recovery",
        Everything = "everything";

    public static void Write(TomlText text, TrainingAttempt attempt, int lanes)
    {
        // A verdict may come without the status that led to it.
        bool endsInStatus =
            attempt.LastStatus is not null && (attempt.Passed != true || attempt.LastStatus?.IsTrained(lanes) == true);
        string? ending =
            attempt.Passed != false ? (endsInStatus && attempt.Phase != TrainingPhase.ClockRecovery ? null : Everything)
            : endsInStatus ? null
            : attempt.Phase == TrainingPhase.Equalisation || attempt.AuxFailure is not null ? ClockRecovery
            : Nothing;

        // Where sink.fails_on plays the failure, the levels must not fail the patterns that the log never tried.
        string Lifted(string reach) =>
            reach == ClockRecovery && attempt is { Passed: false, LostRecovery: true } ? Everything : reach;

        var answers = new Dictionary<(DriveLevel Level, int Lane), Answer>();
        var lastAnswers = new Answer[lanes];
        Array.Fill(lastAnswers, new Answer(Lifted(ending ?? Nothing), null));
        foreach (TrainingRound round in attempt.Rounds)
        {
            for (int lane = 0; lane < lanes; lane++)
            {
                string reach =
                    ReferenceEquals(round, attempt.Rounds[^1]) && ending is not null
                        ? ending
                        : Reach(round, lane, attempt);
                lastAnswers[lane] = new Answer(Lifted(reach), round.HasRequests ? round.Status.Request(lane) : null);
                if (round.Levels is { } levels)
                {
                    answers[(levels[lane], lane)] = lastAnswers[lane];
                }
            }
        }

        Write(
            text,
            attempt.Rounds.Count > 0
                ? "The last answers in the log, which hold at any level that is not listed below."
                : "The log gives the outcome, but no status.",
            null,
            lastAnswers.Index()
        );

        // An entry also covers the levels below its own, so the lower ones must come later.
        var byLevel = answers
            .GroupBy(each => each.Key.Level)
            .OrderByDescending(level => level.Key.Swing + level.Key.PreEmphasis)
            .ThenBy(level => level.Key.Swing)
            .SkipWhile(level => level.All(each => each.Value == lastAnswers[each.Key.Lane]));
        foreach (var level in byLevel)
        {
            Write(text, $"The answers at {level.Key}.", level.Key, level.Select(each => (each.Key.Lane, each.Value)));
        }
    }

    // A loss of clock recovery in equalisation is the work of sink.fails_on, and not of the level.
    private static string Reach(TrainingRound round, int lane, TrainingAttempt attempt) =>
        round.Status.Lane(lane) switch
        {
            LinkStatus.Locked when round.Pattern != LinkPattern.Tps1 => Everything,
            var bits when (bits & LockEntry.ClockRecovery) != 0 => ClockRecovery,
            _ => round.Pattern == LinkPattern.Tps1 || attempt.Phase != TrainingPhase.Equalisation
                ? Nothing
                : ClockRecovery,
        };

    private static void Write(
        TomlText text,
        string comment,
        DriveLevel? level,
        IEnumerable<(int Lane, Answer Answer)> answers
    )
    {
        foreach (var (index, lanes) in answers.GroupBy(each => each.Answer, each => each.Lane).Index())
        {
            text.Line();
            if (index == 0)
            {
                text.Comment(comment);
            }

            text.Line("[[sink.lock]]");
            text.Line($"lanes = [{string.Join(", ", lanes.Order())}]");
            if (level is { } top)
            {
                text.Line($"swing_below = {top.Swing + 1}\npre_emphasis_below = {top.PreEmphasis + 1}");
            }

            text.Line($"reach = \"{lanes.Key.Reach}\"");
            if (lanes.Key.Request is { } request)
            {
                text.Line($"ask_swing = {request.Swing}\nask_pre_emphasis = {request.PreEmphasis}");
            }
        }
    }

    private readonly record struct Answer(string Reach, DriveLevel? Request);
}
