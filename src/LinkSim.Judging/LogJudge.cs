using LinkSim.Formats.KernelLogs;
using LinkSim.Formats.Traces;
using LinkSim.Judging.Results;
using LinkSim.Judging.Rules;
using LinkSim.Lab;
using LinkSim.Protocol.Text;

namespace LinkSim.Judging;

/// <summary>
/// Judges each AUX channel of a log apart. The verdict is that of the channel chosen, or else of the one with most to
/// tell.
/// </summary>
internal sealed class LogJudge(LogOrigin origin) : IJudge
{
    private readonly ChannelSplitter<ChannelJudge> channels = new(() => new ChannelJudge());
    private readonly List<EdidEvent> edids = [];
    private bool hasEnded;

    public void Add<T>(in T e)
        where T : struct, ITraceEvent
    {
        if (e is EndEvent)
        {
            hasEnded = true;
        }
        else if (e is not EdidEvent edid)
        {
            channels.Add(e);
        }
        else if (edids.Count < LoggedEdid.MaxKept)
        {
            edids.Add(edid);
        }
    }

    /// <exception cref="InputException">The choice fits no channel, or several.</exception>
    public RunResult Result(string board)
    {
        ChannelResult[] all = [.. channels.All.Values.Select(judge => judge.Result())];
        ChannelResult chosen = origin.Channel is { } choice ? Choose(all, choice) : MostTelling(all);
        LoggedEdid[] found = [.. edids.Select(edid => new LoggedEdid(edid))];

        List<Finding> findings = [.. chosen.Findings, .. found.SelectMany(edid => edid.Findings)];
        if (!hasEnded && !findings.Any(finding => finding.Rule == RemarkRule.Cut))
        {
            findings.Add(RemarkRule.CutShort(default));
        }

        return new RunResult(findings)
        {
            NotJudged =
            [
                .. chosen.NotJudged.Where(each =>
                    each.Rule != LoggedEdid.Rule
                    || (found.Length == 0 && chosen.Findings.All(finding => finding.Rule != each.Rule))
                ),
            ],
            Held = chosen.Held,
            Board = board,
            Trained = chosen.Trained,
            Lanes = chosen.Log.Trainings.Last?.Lanes,
            RateMbps = chosen.Log.Trainings.Last?.RateMbps,
            Log = new LogResult(origin.File, chosen.Log, all, found),
        };
    }

    // An empty connector fails every access, and must not outweigh a sink that answers.
    private static ChannelResult MostTelling(ChannelResult[] all) =>
        all.OrderByDescending(channel => channel.Trained == false)
            .ThenByDescending(channel => channel.Log.SinkAnswered && channel.Verdict == Verdict.Fail)
            .ThenByDescending(channel => channel.Log.Trainings.Count > 0)
            .ThenByDescending(channel => channel.Log.SinkAnswered)
            .ThenByDescending(channel => channel.Log.Sink.IsEmbedded)
            .ThenByDescending(channel => channel.Log.Accesses + channel.Log.FailedAccesses)
            .FirstOrDefault()
        ?? new ChannelJudge().Result();

    private ChannelResult Choose(ChannelResult[] all, string choice)
    {
        ChannelResult[] fitting = ChannelChoice.Fitting(all, each => (each.Log.Number, each.Log.Name), choice);
        string listed =
            all.Length == 0
                ? "it has none"
                : $"choose {Words.List(all.Select(each => $"{each.Log.Number} ({each.Log.Name})"))}";
        if (fitting is [var only])
        {
            return only;
        }

        string fits = fitting.Length == 0 ? "no AUX channel" : "several AUX channels";
        throw new InputException($"{Words.Quote(choice)} fits {fits} of {Words.Quote(origin.File)}; {listed}.");
    }
}
