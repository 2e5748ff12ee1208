using LinkSim.Protocol;
using LinkSim.Protocol.Dpcd;
using LinkSim.Protocol.Link;

namespace LinkSim.Lab.Rules;

/// <summary><c>training.requests</c>: after a failed status, the next try must be at the levels that the sink asked for.</summary>
internal sealed class TrainingRequestsRule(RunFacts facts) : Rule(facts)
{
    private const string Name = "training.requests";

    private LinkStatus? failed;
    private LinkPattern phase;

    private int? Lanes => Facts.Dpcd.Lanes ?? Facts.Log?.Trainings.Last?.Lanes;

    public override void Add<T>(in T e)
    {
        DpcdState dpcd = Facts.Dpcd;
        failed = dpcd.AttemptBegan || dpcd.Pattern != phase ? null : failed;
        phase = dpcd.Pattern;
        if (dpcd.StatusWasRead && failed is { } asked)
        {
            failed = null;
            Compare(asked, e.Time);
        }

        if (dpcd.IsTraining && Facts.Exchange?.Read(Lanes > 2 ? DpcdAddress.AdjustRequest23 : DpcdAddress.AdjustRequest01) is not null)
        {
            failed = dpcd.IsPhaseDone(Lanes ?? 1) ? null : dpcd.Status;
        }
    }

    private void Compare(LinkStatus asked, BoardTime now)
    {
        if (Facts.Log is null && Enumerable.Range(0, Lanes ?? 0).All(lane => HasLevel(lane, Highest(asked).Allowed)))
        {
            return;
        }

        for (int lane = 0; lane < Lanes; lane++)
        {
            DriveLevel wanted = asked.Request(lane).Allowed, written = DpcdState.LevelOf(Facts.Dpcd.Drive, lane);
            DriveLevel driven = Facts.Transmitter is { } transmitter ? DpcdState.LevelOf(transmitter.Drive, lane) : wanted;
            if (written == wanted && driven == wanted)
            {
                continue;
            }

            if (Facts.Log is not null && Facts.Dpcd[DpcdAddress.TrainingLane0Set + lane] is null)
            {
                Withhold(Name, "The log lacks the levels that a training began with.");
                continue;
            }

            if (Facts.Log is not null && IsWithinOwnLimits(asked, lane))
            {
                Withhold(Name, "The source departs from a request as one would that has a lower top level or one level for all lanes, and a log does not give its limits.");
                continue;
            }

            if (IsFirstBreach(Name))
            {
                var (place, level) = written != wanted ? ($"DPCD {DpcdAddress.TrainingLane0Set + lane:X3}h", written) : ("the transmitter", driven);
                Report(Error(Name, now, $"Lane {lane} asked for {wanted}, but {place} had {level} at the next try; apply 206h and 207h to both the transmitter and the DPCD.", $"{level}", $"{wanted}"));
            }

            return;
        }
    }

    private bool HasLevel(int lane, DriveLevel level) =>
        DpcdState.LevelOf(Facts.Dpcd.Drive, lane) == level && (Facts.Transmitter is not { } transmitter || DpcdState.LevelOf(transmitter.Drive, lane) == level);

    // What a PHY with one level for all lanes is set to.
    private DriveLevel Highest(LinkStatus asked)
    {
        DriveLevel[] all = [.. Enumerable.Range(0, Lanes ?? 1).Select(asked.Request)];
        return new(all.Max(each => each.Swing), all.Max(each => each.PreEmphasis));
    }

    // Such a source takes the highest request of any lane, and flags a level that it cannot raise.
    private bool IsWithinOwnLimits(LinkStatus asked, int lane)
    {
        const int TopSwing = 0x04, TopPreEmphasis = 0x20;
        int set = Facts.Dpcd[DpcdAddress.TrainingLane0Set + lane] ?? 0;
        var written = DriveLevel.FromLaneSet(set);
        bool Fits(int level, int wanted, int flag) => level == wanted || (level < wanted && ((set & flag) != 0 || written.Swing + written.PreEmphasis == DriveLevel.Max));
        return new[] { asked.Request(lane), Highest(asked) }
            .Any(wanted => Fits(written.Swing, wanted.Swing, TopSwing) && Fits(written.PreEmphasis, wanted.PreEmphasis, TopPreEmphasis));
    }
}
