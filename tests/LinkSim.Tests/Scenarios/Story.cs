using LinkSim.Formats.Traces;
using LinkSim.Lab;
using LinkSim.Protocol;
using LinkSim.Protocol.Wire;
using LinkSim.Tests.Boards;
using LinkSim.Tests.Support;

namespace LinkSim.Tests.Scenarios;

/// <summary>A finished run of a scenario, with its AUX log in hex.</summary>
internal sealed record Story(RunResult Result, List<ITraceEvent> Events)
{
    /// <summary>The link and pixel clock of the N133HCE-GP2, with a frame of 0.25 ms.</summary>
    public static string FullHdLink { get; } = TinyPanels.Text(lanes: 2, width: 1920, hBlank: 160, clockKhz: 138_780);

    /// <summary>Few pixels at 60 Hz, for what needs frames of a real length.</summary>
    public static string SlowFrames { get; } =
        TinyPanels.Text(lanes: 1, rate: "1.62", width: 128, height: 64, hBlank: 872, vBlank: 36, clockKhz: 6_000);

    /// <summary>Each request and its reply, as in "90000000>0011". Silence has nothing after the sign.</summary>
    public List<string> Aux
    {
        get
        {
            var messages = Events.OfType<AuxEvent>().ToList();
            var exchanges = new List<string>();
            for (int i = 0; i < messages.Count; i++)
            {
                if (!messages[i].IsReply)
                {
                    bool answered = i + 1 < messages.Count && messages[i + 1].IsReply;
                    string reply = answered ? Convert.ToHexStringLower(messages[i + 1].Bytes) : "";
                    exchanges.Add($"{Convert.ToHexStringLower(messages[i].Bytes)}>{reply}");
                }
            }

            return exchanges;
        }
    }

    public string Rules => string.Join(' ', Result.Findings.Select(finding => finding.Rule).Distinct());

    public List<string> Trainings =>
        [
            .. Events
                .OfType<NoteEvent>()
                .Where(note => note.Text.StartsWith("Trained at ", StringComparison.Ordinal))
                .Select(note => note.Text[11..]),
        ];

    public static Story Of(string settings, string panel = null, string board = "sim", int frames = 3, long seed = 0)
    {
        using var rig = new Rig(board, TinyPanels.Parse(panel ?? FullHdLink), settings, seed: seed);
        return new Story(rig.Run(frames), rig.Trace.Events);
    }

    /// <summary>
    /// Runs it on each of <see cref="Surroundings.Boards"/>, checks each, and requires the same verdict, links and AUX
    /// log up to the first frame.
    /// </summary>
    public static void OnBothBoards(
        string settings,
        Action<Story> check,
        string panel = null,
        int frames = 3,
        long seed = 0
    )
    {
        string first = null;
        foreach (string board in Surroundings.Boards())
        {
            Story story = Of(settings, panel, board, frames, seed);
            check(story);
            first ??= story.Outcome();
            Assert.AreEqual(first, story.Outcome());
        }
    }

    public List<string> Replies(string request) =>
        [.. Aux.Where(line => line.StartsWith(request, StringComparison.Ordinal)).Select(line => line.Split('>')[1])];

    public List<BoardTime> Edges(Pins pin, bool level) =>
        [.. Events.OfType<PinEvent>().Where(e => e.Pin == pin && e.Level == level).Select(e => e.Time)];

    public bool SinkWas(SinkStatus status) => Events.OfType<StatusEvent>().Any(e => e.Status.HasFlag(status));

    // Which frames a random bit error spoils, and how, depends on when each began.
    private string Outcome() =>
        string.Join(
            '\n',
            [
                $"{Result.Passed}",
                .. Result
                    .Findings.Select(finding => finding.Rule)
                    .Where(rule => Result.SymbolErrors == 0 || rule is not ("frame.missing" or "video.msa"))
                    .Distinct(),
                .. Trainings,
                .. (this with { Events = [.. Events.TakeWhile(e => e is not FrameSentEvent)] }).Aux.Distinct(),
            ]
        );
}
