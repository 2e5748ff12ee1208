using LinkSim.Formats.Traces;
using LinkSim.Formats.Trainings;
using LinkSim.Judging.Results;
using LinkSim.Judging.Rules;
using LinkSim.Judging.State;
using LinkSim.Lab;
using LinkSim.Protocol;
using LinkSim.Protocol.Text;

namespace LinkSim.Judging.LogRules;

/// <summary>
/// <c>link.lost</c> in a log: the status that the driver reads after a training has passed. A loss is an error if the
/// log ends with it, and a warning if the link comes back, is trained again or is switched off.
/// </summary>
internal sealed class LoggedLinkRule(RunFacts facts, LogState log, LoggedFeatureRule features) : Rule(facts)
{
    private const string Name = "link.lost";
    private const int MostLines = 5,
        Awake = 1;

    private TrainingAttempt? followed,
        ended;
    private Loss? open,
        earlier;
    private bool wasRead;

    public override IEnumerable<NotJudged> NotJudged =>
        wasRead
            ? []
            : [new(Name, "The log has no read of the status of a trained link, outside sleep and self refresh.")];

    public override IEnumerable<string> Exercised => wasRead ? [Name] : [];

    public override void Add(ITraceEvent e)
    {
        if (followed != log.Trainings.Last)
        {
            Close("A new training follows");
            followed = log.Trainings.Last;
        }

        if (e is LogGapEvent or AuxFailureEvent { Message: null })
        {
            // The sink may have been unplugged or switched off since. A loss that was seen before still stands.
            ended = followed is { End: not null } && open is null ? followed : ended;
        }
        else if (
            Facts.Exchange is { } exchange
            && followed is { Repeater: 0, End: not null, Passed: true }
            && followed != ended
        )
        {
            Follow(exchange, followed.Width);
        }
    }

    public override IEnumerable<Finding> Judge()
    {
        if (open is not null)
        {
            yield return Error(Name, open.Start, $"{open} No retraining follows.");
        }
        else if (earlier is not null)
        {
            yield return Warning(Name, earlier.Start, $"{earlier} {earlier.Ending}.");
        }
    }

    private static int? LaneStatus(in AuxExchange exchange, int lane) =>
        (
            exchange.Read(DpcdAddress.Lane01Status + (lane / 2))
            ?? exchange.Read(DpcdAddress.Lane01StatusEsi + (lane / 2))
        ) >> (4 * (lane % 2));

    private void Follow(AuxExchange exchange, int lanes)
    {
        int? power = (exchange.Wrote(DpcdAddress.SetPower) ?? exchange.Read(DpcdAddress.SetPower)) & 7;
        bool isSetAnew =
            (exchange.Wrote(DpcdAddress.LinkBwSet) ?? exchange.Wrote(DpcdAddress.LaneCountSet)) is not null;
        if (power is not (null or Awake) || (isSetAnew && open is null))
        {
            Close("The sink is then put to sleep");
            ended = followed;
            return;
        }

        if (features.MaySelfRefresh || LaneStatus(exchange, 0) is null)
        {
            return;
        }

        const int Locked = (int)LinkStatus.Locked;
        wasRead = true;
        int[] unlocked = [.. Enumerable.Range(0, lanes).Where(lane => (LaneStatus(exchange, lane) & Locked) < Locked)];

        // Some panels that work leave the bit clear after self refresh.
        bool isMisaligned = !features.HasSelfRefreshed && (exchange.Read(DpcdAddress.LaneAlignStatus) & 1) == 0;
        if (unlocked.Length > 0 || isMisaligned)
        {
            string what =
                unlocked.Length > 0 ? $"{TrainingStory.LaneList(unlocked)} read unlocked" : "the lanes read unaligned";
            open ??= new Loss(exchange.Time, $"After training {followed?.Number} had passed, {what}");
            open.Add(log.Line);
        }
        else if (LaneStatus(exchange, lanes - 1) is not null)
        {
            Close("The link then came back by itself");
        }
    }

    private void Close(string ending)
    {
        open?.Ending = ending;
        earlier ??= open;
        open = null;
    }

    private sealed class Loss(BoardTime start, string what)
    {
        private readonly List<string> lines = [];
        private long count;

        public BoardTime Start => start;

        public string? Ending { get; set; }

        public void Add(long line)
        {
            if (++count <= MostLines)
            {
                lines.Add($"{line}");
            }
        }

        public override string ToString()
        {
            IEnumerable<string> all = count > MostLines ? lines.Append($"{count - MostLines} more") : lines;
            return $"{what} on {(count == 1 ? "line" : "lines")} {Words.List(all, "and")}.";
        }
    }
}
