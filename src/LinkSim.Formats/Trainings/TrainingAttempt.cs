using LinkSim.Protocol;
using LinkSim.Protocol.Link;
using LinkSim.Protocol.Wire;

namespace LinkSim.Formats.Trainings;

/// <summary>
/// One reading of the lanes' status, with the pattern and the four levels that the source had announced, if they are
/// known.
/// </summary>
internal sealed record TrainingRound(
    BoardTime Time,
    LinkPattern? Pattern,
    DriveLevel[]? Levels,
    LinkStatus Status,
    bool HasRequests
)
{
    public string PatternName => Pattern is { } known ? NameOf(known) : "?";

    public static string NameOf(LinkPattern pattern) => pattern.ToString().ToUpperInvariant();
}

internal enum TrainingPhase
{
    ClockRecovery,
    Equalisation,
}

/// <summary>
/// One training of the sink or of a repeater. A log may show only part of it, so null stands for what is not known.
/// </summary>
internal sealed class TrainingAttempt(long number, int repeater, BoardTime start, long? line)
{
    public const int MaxRounds = 32;

    /// <summary>The reads of the status after which a source has to give up.</summary>
    public const int RecoveryTries = 5,
        EqualisationTries = 6;

    private int tries;

    public long Number => number;

    /// <summary>0 for the sink.</summary>
    public int Repeater => repeater;

    public BoardTime Start => start;

    /// <summary>The line of the log on which it starts.</summary>
    public long? Line => line;

    /// <summary>As written to 101h, or as the driver says.</summary>
    public int? ToldLanes { get; set; }

    /// <summary>The lanes that the source set levels for.</summary>
    public int? DrivenLanes { get; set; }

    public int? Lanes => ToldLanes ?? DrivenLanes;

    /// <summary>The lanes to judge it by. Failing all else, they are those that have shown any lock.</summary>
    public int Width =>
        Lanes
        ?? (
            Rounds.Exists(round => round.Status.LaneNibbles > 0xFF) ? 4
            : Rounds.Exists(round => round.Status.LaneNibbles > 0xF) ? 2
            : 1
        );

    public int? RateMbps { get; set; }

    /// <summary>The entry of the rate table, if that is how the rate was chosen.</summary>
    public int? RateIndex { get; set; }

    /// <summary>The last pattern.</summary>
    public LinkPattern? Pattern { get; set; }

    /// <summary>The last levels.</summary>
    public DriveLevel[]? Levels { get; set; }

    /// <summary>Null if the source never left training.</summary>
    public BoardTime? End { get; set; }

    /// <summary>The first rounds, and the last.</summary>
    public List<TrainingRound> Rounds { get; } = [];

    public long RoundCount { get; private set; }

    /// <summary>Whether AUX traffic shows it, and not the driver's messages alone.</summary>
    public bool IsOnAux { get; set; }

    /// <summary>Whether lines may be missing since the last round.</summary>
    public bool HasGap { get; set; }

    /// <summary>An access that has failed since the last round, in words.</summary>
    public string? AuxFailure { get; set; }

    /// <summary>Whether the driver says that it passed.</summary>
    public bool? SaidToPass { get; set; }

    public TrainingPhase? SaidPhase { get; set; }

    public bool SaidToLoseRecovery { get; set; }

    /// <summary>Whether the driver has given its closing message.</summary>
    public bool IsConcluded { get; set; }

    /// <summary>The writes that set the link up have failed.</summary>
    public bool CouldNotStart { get; set; }

    /// <summary>The driver has said that it will try again.</summary>
    public bool WillRetry { get; set; }

    public bool? Passed =>
        SaidToPass
        ?? (
            CouldNotStart ? false
            : Rounds is [.., var last]
            && last.Status.IsTrained(Width)
            && (last.Pattern != LinkPattern.Tps1 || End is not null)
                ? true
            : HasGap ? null
            : End is not null ? (RoundCount > 0 || AuxFailure is not null ? false : null)
            : Rounds is [.., var round]
            && round.Pattern == Pattern
            && tries >= (Pattern == LinkPattern.Tps1 ? RecoveryTries : EqualisationTries)
                ? false
            : null
        );

    /// <summary>The phase that it got to.</summary>
    public TrainingPhase? Phase =>
        Pattern is null || (SaidPhase is not null && !IsOnAux) ? SaidPhase
        : Pattern == LinkPattern.Tps1 ? TrainingPhase.ClockRecovery
        : TrainingPhase.Equalisation;

    /// <summary>The last status, if it was read in the phase that the training got to.</summary>
    public LinkStatus? LastStatus => Rounds is [.., var last] && last.Pattern == Pattern ? last.Status : null;

    public bool LostRecovery =>
        SaidToLoseRecovery
        || (Phase == TrainingPhase.Equalisation && LastStatus?.All(Width, LockEntry.ClockRecovery) == false);

    /// <summary>The lanes that lack what the last phase needed.</summary>
    public IEnumerable<int> LanesLacking
    {
        get
        {
            LockEntry needed =
                Phase == TrainingPhase.ClockRecovery || LostRecovery ? LockEntry.ClockRecovery : LinkStatus.Locked;
            return LastStatus is { } status
                ? Enumerable.Range(0, Width).Where(lane => (status.Lane(lane) & needed) != needed)
                : [];
        }
    }

    public void Add(TrainingRound round)
    {
        bool recovers = round.Pattern == LinkPattern.Tps1;
        bool again =
            Rounds is [.., var last]
            && last.Pattern == round.Pattern
            && (!recovers || last.Levels.AsSpan().SequenceEqual(round.Levels));
        tries =
            recovers && round.Status.All(Width, LockEntry.ClockRecovery) ? 0
            : again ? tries + 1
            : 1;
        if (++RoundCount > MaxRounds)
        {
            Rounds.RemoveAt(Rounds.Count - 1);
        }

        Rounds.Add(round);
        HasGap = false;
        AuxFailure = null;
        CouldNotStart = false;
    }
}
