using LinkSim.Formats.Traces;
using LinkSim.Formats.Trainings;
using LinkSim.Judging.State;
using LinkSim.Protocol;
using LinkSim.Protocol.Link;

namespace LinkSim.Judging.Rules;

/// <summary>
/// <c>training.requests</c>: after a failed status, the next try must be at the levels that the sink asked for.
/// </summary>
internal sealed class TrainingRequestsRule(RunFacts facts) : Rule(facts)
{
    private const string Name = "training.requests";

    private LinkStatus? failed;
    private LinkPattern phase;

    private int? Lanes => Facts.AnnouncedLanes;

    public override IEnumerable<Claim> Claims => [new(Name, Evidence.Aux, "request for other levels")];

    public override void Add(ITraceEvent e)
    {
        DpcdState dpcd = Facts.Dpcd;
        failed = dpcd.AttemptBegan || dpcd.Pattern != phase ? null : failed;
        phase = dpcd.Pattern;
        if (dpcd.StatusWasRead && failed is { } asked)
        {
            failed = null;
            Compare(asked, e.Time);
        }

        if (
            dpcd.IsTraining
            && Facts.Exchange?.Read(Lanes > 2 ? DpcdAddress.AdjustRequest23 : DpcdAddress.AdjustRequest01) is not null
        )
        {
            failed = dpcd.IsPhaseDone(Lanes ?? 1) ? null : dpcd.Status;
        }
    }

    private void Compare(LinkStatus asked, BoardTime now)
    {
        Exercise(Name);
        int[] lanes = [.. Enumerable.Range(0, Lanes ?? 0)];
        if (
            !Facts.Shows(Evidence.AllAccesses)
            && lanes.Any(lane => Facts.Dpcd[DpcdAddress.TrainingLane0Set + lane] is null)
        )
        {
            Withhold(Name, "The log lacks the levels that a training began with.");
            lanes = [.. lanes.Where(lane => Facts.Dpcd[DpcdAddress.TrainingLane0Set + lane] is not null)];
        }

        // A PHY with one level for all lanes takes the highest request of any.
        DriveLevel highest = asked.Highest(Lanes ?? 1);
        if (
            lanes.All(lane => Follows(lane, highest))
            || lanes.Where(lane => !Follows(lane, asked.Request(lane))).ToArray() is not [var stray, ..]
        )
        {
            return;
        }

        if (IsFirstBreach(Name))
        {
            DriveLevel wanted = asked.Request(stray).Allowed;
            var (place, level) = IsAsNearAsItGoes(stray, asked.Request(stray))
                ? ("the transmitter", Driven(stray))
                : ($"DPCD {DpcdAddress.TrainingLane0Set + stray:X3}h", Written(stray));
            string message =
                $"Lane {stray} asked for {wanted}, but {place} had {level} at the next try; "
                + "apply 206h and 207h to both the transmitter and the DPCD.";
            Report(Error(Name, now, message, $"{level}", $"{wanted}"));
        }
    }

    private DriveLevel Written(int lane) => DpcdState.LevelOf(Facts.Dpcd.Drive, lane);

    private DriveLevel Driven(int lane) =>
        Facts.Transmitter is { } transmitter ? DpcdState.LevelOf(transmitter.Drive, lane) : Written(lane);

    private bool Follows(int lane, DriveLevel wanted) =>
        IsAsNearAsItGoes(lane, wanted) && Driven(lane) == Written(lane);

    /// <summary>
    /// A level may stay below the request if the source flags or has declared it as its top, or if the two add up to 3.
    /// </summary>
    private bool IsAsNearAsItGoes(int lane, DriveLevel wanted)
    {
        int set = Facts.Dpcd[DpcdAddress.TrainingLane0Set + lane] ?? 0;
        DriveLevel written = Written(lane);
        bool isFull = written.Swing + written.PreEmphasis == DriveLevel.Max;
        bool swingIsTop = isFull || (set & DriveLevel.TopSwingFlag) != 0 || written.Swing == Facts.Limits.Swing;
        bool emphasisIsTop = isFull || (set & DriveLevel.TopPreEmphasisFlag) != 0;
        return (written.Swing == wanted.Swing || (written.Swing < wanted.Swing && swingIsTop))
            && (
                written.PreEmphasis == wanted.PreEmphasis || (written.PreEmphasis < wanted.PreEmphasis && emphasisIsTop)
            );
    }
}
