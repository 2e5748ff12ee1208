using LinkSim.Formats.Panels;
using LinkSim.Formats.Trainings;
using LinkSim.Judging.Results;
using LinkSim.Protocol.Dpcd;
using LinkSim.Protocol.Link;
using LinkSim.Protocol.Text;

namespace LinkSim.Lab.Logs;

/// <summary>The text of a scenario in which the sink answers one training as it did in a log.</summary>
internal sealed class LoggedScenario
{
    private const int UsualEqualisationTries = 5;

    private readonly TomlText text = new();
    private readonly List<string> caveats = [];
    private readonly LogResult log;

    /// <param name="log">The log.</param>
    /// <param name="number">The training; by default the last that failed, or else the last.</param>
    /// <exception cref="InputException">The log lacks that training, or no board can run its link.</exception>
    public LoggedScenario(LogResult log, long? number)
    {
        this.log = log;
        TrainingLog trainings = log.Channel.Trainings;
        TrainingAttempt? attempt = number is null
            ? trainings.LastFailure ?? trainings.Last
            : log.Trainings.FirstOrDefault(each => each.Number == number);
        if (attempt is { CouldNotStart: true })
        {
            Description = "The sink does not answer on AUX, so training cannot start";
            if (attempt.Number > 1 || log.Channel.SinkAnswered)
            {
                caveats.Add("The sink is silent from power-on; what came before that in the log is not played.");
            }

            WriteSilence($"{log.Subject}: training {attempt.Number}, from line {attempt.Line}");
        }
        else if (attempt is not null)
        {
            Description = $"The training of {attempt.Target()} on {attempt.Link()} {attempt.Outcome()}";
            WriteTraining(attempt);
        }
        else if (number is null && log.Channel is { SinkAnswered: false, FailedAccesses: > 0 })
        {
            Description = "The sink never answers on AUX";
            WriteSilence(log.Subject);
        }
        else
        {
            throw new InputException(
                trainings.Count == 0
                    ? $"There is no training in {Words.Quote(log.Subject)} to make a scenario "
                        + $"of.{(log.Hint is { } hint ? $" {hint}" : "")}"
                : number > trainings.Count
                    ? $"There is no training {number} in {Words.Quote(log.Subject)}, which has {trainings.Count}."
                : $"Training {number} is not among the first and last of the {trainings.Count} that are kept; "
                    + "cut it out of the log into a file of its own."
            );
        }
    }

    public string Description { get; }

    public string Text => text.ToString();

    /// <summary>
    /// What was assumed, and where the scenario departs from the log. Each is also a comment in the file.
    /// </summary>
    public IReadOnlyList<string> Caveats => caveats;

    private void WriteStart(string origin)
    {
        text.Comment($"Imported from {origin}.");
        caveats.ForEach(text.Comment);
        text.Line("format = 1");
        text.Line($"description = {TomlText.Quoted(Description)}");
    }

    private void WriteSilence(string origin)
    {
        WriteStart(origin);
        text.Line("\n[[sink.aux]]\naction = \"silence\"");
    }

    private void WriteTraining(TrainingAttempt attempt)
    {
        var link = new LinkConfiguration(
            LinkConfiguration.IsLaneCount(attempt.Width) ? attempt.Width : LinkConfiguration.MaxLanes,
            RateOf(attempt)
        );
        bool failed = attempt.Passed == false,
            losesRecovery = failed && attempt.LostRecovery;
        bool lanesWereReady =
            failed && attempt is { AuxFailure: null, LastStatus: not null } && !attempt.LanesLacking.Any();
        bool isMisaligned =
            lanesWereReady
            && link.Lanes > 1
            && attempt is { Phase: TrainingPhase.Equalisation, LastStatus.Aligned: false };
        (bool Applies, string Text)[] doubts =
        [
            (attempt.RateMbps is null, $"The log does not give the rate, so {link.Rate} is assumed."),
            (attempt.Lanes is null, $"The log does not give the lanes, so {link.Lanes} is assumed."),
            (attempt.Repeater > 0, $"Repeaters are not emulated, so the sink answers as {attempt.Target()} did."),
            (attempt.Passed is null, "The log does not show how this training ended, so the run may end otherwise."),
            (
                failed && attempt.Phase is null,
                "The log does not say where training failed, so clock recovery is assumed."
            ),
            (
                losesRecovery && attempt.LastStatus is not null && attempt.LanesLacking.Count() < link.Lanes,
                "Only some lanes lost clock recovery in the log, but here all of them do."
            ),
            (
                losesRecovery && attempt.Pattern is not null,
                "Equalisation patterns that the log does not try are assumed to work."
            ),
            (!failed && log.LinkWentDown, "The log fails after this training has passed, and that is not played."),
            (
                lanesWereReady && !isMisaligned,
                "Every lane had what it needed in the log's last status, and the sink cannot play that failure."
            ),
        ];
        caveats.AddRange(doubts.Where(doubt => doubt.Applies).Select(doubt => doubt.Text));
        WriteStart($"{log.Subject}: training {attempt.Number}, from line {attempt.Line}");
        int? slowClockKhz = WritePanel(link);
        if (isMisaligned)
        {
            text.Line("\n[channel]\nskew = [0, 15]  # more than the sink can align");
        }

        WriteSink(attempt, link, losesRecovery);
        LoggedLocks.Write(text, attempt, link.Lanes);
        if (failed && attempt.AuxFailure is { } failure)
        {
            text.Line();
            text.Comment($"In the log, {failure}.");
            text.Line(
                "[[sink.aux]]\naction = \"silence\"\non = \"read\"\naddress = "
                    + $"\"0x{DpcdAddress.Lane01Status:X}\"\nskip = "
                    + $"{Math.Min(attempt.RoundCount, TrainingAttempt.MaxRounds)}"
            );
        }

        WriteSource(attempt, slowClockKhz);
    }

    private LinkRate RateOf(TrainingAttempt attempt) =>
        attempt.RateMbps is { } mbps
            ? LinkRate.FromMbps(mbps)
                ?? throw new InputException(
                    $"Training {attempt.Number} is at {RateCode.Describe(mbps)}, which no board runs at."
                )
            : LinkRate.FromMbps(log.Channel.Sink.MaxRateMbps ?? 0) ?? LinkRate.Hbr;

    /// <summary>
    /// Returns the pixel clock to use, if not even the smallest panel fits the link at its usual one.
    /// </summary>
    private int? WritePanel(LinkConfiguration link)
    {
        Panel[] panels =
        [
            .. Panel.DatasheetNames.Select(Panel.Load).OrderBy(panel => panel.Modes[0].Timing.PixelClockKhz),
        ];
        Panel? fitting = Array.Find(panels, panel =>
            FramePlan.TryCreate(panel.Modes[0].Timing, new PixelFormat(panel.Bpc), link, out _) is null
        );
        text.Line(
            $"panel = {TomlText.Quoted((fitting ?? panels[0]).Name)}  # a stand-in that fits the link; "
                + "--panel overrides it"
        );
        return fitting is null ? (int?)panels[0].Modes[0].PixelClockKhz.Min : null;
    }

    private void WriteSink(TrainingAttempt attempt, LinkConfiguration link, bool losesRecovery)
    {
        text.Line($"\n[sink]\nlanes = {link.Lanes}\nmax_rate = {TomlText.Gbps(link.Rate)}");
        if (attempt.RateIndex is not null || !LinkRate.Standard.Contains(link.Rate))
        {
            IEnumerable<LinkRate> lower = log
                .Channel.Sink.OfferedMbps.Where(mbps => mbps < link.Rate.Mbps)
                .Order()
                .Distinct()
                .Select(mbps => LinkRate.FromMbps(mbps))
                .OfType<LinkRate>();
            IEnumerable<LinkRate> rates = lower.Append(link.Rate).TakeLast(RateTable.Entries);
            string table = string.Join(", ", rates.Select(TomlText.Gbps));
            text.Line($"rates = [{table}]  # the source chose from a rate table");
        }

        LinkPattern? pattern = attempt.Pattern is LinkPattern.Tps1 ? null : attempt.Pattern;
        if (losesRecovery)
        {
            string failing = pattern is { } known
                ? $"\"{known.ToString().ToLowerInvariant()}\""
                : "[\"tps2\", \"tps3\", \"tps4\"]";
            text.Line($"fails_on = {failing}");
        }

        if (pattern is { } used)
        {
            int laneCount = 0x80 | (used == LinkPattern.Tps2 ? 0 : 0x40) | link.Lanes,
                spread = used == LinkPattern.Tps4 ? 0x81 : 0x01;
            text.Line();
            text.Comment(
                $"The best pattern on offer is {TrainingRound.NameOf(used)}, which the logged source equalised with."
            );
            text.Line("[sink.dpcd]");
            foreach (int copy in (int[])[0, DpcdAddress.ExtendedCapabilities])
            {
                text.Line($"{DpcdMap.At(copy + DpcdAddress.MaxLaneCount)?.Name} = \"{laneCount:x2} {spread:x2}\"");
            }
        }
    }

    private void WriteSource(TrainingAttempt attempt, int? slowClockKhz)
    {
        text.Line("\n[source]\nfallback = \"none\"  # this one link only");
        if (
            (attempt.Rounds.Find(round => round.Levels is not null)?.Levels ?? attempt.Levels)?[0].Allowed is { } start
            && start != default
        )
        {
            text.Line($"swing = {start.Swing}\npre_emphasis = {start.PreEmphasis}");
        }

        if (attempt.Rounds.Count(round => round.Pattern != LinkPattern.Tps1) > UsualEqualisationTries)
        {
            text.Line($"equalisation_tries = {TrainingAttempt.EqualisationTries}");
        }

        if (slowClockKhz is { } khz)
        {
            text.Line($"pixel_clock = \"{khz}kHz\"  # the panel's lowest, to fit the link");
        }
    }
}
