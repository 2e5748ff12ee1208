using LinkSim.Formats.Traces;
using LinkSim.Formats.Trainings;
using LinkSim.Judging.State;
using LinkSim.Lab;
using LinkSim.Lab.Watching;
using LinkSim.Protocol;
using LinkSim.Protocol.Text;
using LinkSim.Protocol.Wire;
using LinkSim.Reports.Digests;

namespace LinkSim.Host.Output;

/// <summary>
/// Tells what an outside source does, as it does it: a line for each change, and none for what stays the same.
/// </summary>
internal sealed class WatchView(LiveScreen screen, Panel panel, Scenario scenario) : ITraceSink
{
    // A moving picture gets a line in this time, and the coming and going of the one expected a few more.
    private const int FlipsPerInterval = 6;
    private static readonly BoardTime CrcInterval = BoardTime.FromMilliseconds(5000),
        AuxPause = BoardTime.FromMilliseconds(10);

    private readonly RunFacts facts = new(
        new TraceHeader(panel, "", null) { Scope = TraceScope.Connector, Scenario = scenario }
    );
    private readonly TrainingLog trainings = new(1, 1);
    private readonly LiveAux aux = new(screen);
    private readonly LiveSelfRefresh selfRefresh = new();
    private TrainingAttempt? training;
    private MeasuredMode? mode;
    private (FrameCrc Crc, bool Matches)? picture;
    private BoardTime intervalBegan;
    private int flips;
    private long errors;
    private bool wasUp;
    private bool wasLost;
    private bool hadVideo;

    public void Add<T>(in T e)
        where T : struct, ITraceEvent
    {
        facts.Add(e);
        trainings.Add(e);
        BeginTraining();
        switch (e)
        {
            case AuxEvent { IsReply: false }:
                aux.OnRequest(e.Time, facts.Request);
                break;
            case AuxEvent when facts.Exchange is { } exchange:
                aux.OnExchange(exchange);
                break;
            case PinEvent { Pin: not (Pins.LedPwm or Pins.Vccs10 or Pins.LedVccs10) } pin
                when (pin.Pin & facts.Pins.Unwired) == 0:
                string name = pin.Name.Replace("_90", "", StringComparison.Ordinal).ToUpperInvariant();
                Tell($"{name} {(pin.Level ? "high" : "low")}");
                aux.Forget();
                break;
            case StatusEvent sink:
                selfRefresh.Take(sink).ForEach(Tell);
                break;
            case BrightnessEvent brightness:
                Tell($"Brightness {BrightnessWords.Of(brightness)}");
                break;
            // The CRC of a selective update is of its lines alone.
            case FrameReceivedEvent received when facts.Stream.Arrived == FrameContent.Whole:
                FollowMode();
                FollowPicture(received.Frame.Crc);
                break;
            case FrameReceivedEvent when facts.Stream.Arrived == FrameContent.Compressed:
                FollowMode();
                break;
            case CountersEvent { Counters.SymbolErrors: var count } when count != errors:
                errors = count;
                Tell($"{Words.Count(count, "symbol error")} so far");
                break;
            case RemarkEvent remark:
                Tell($"{remark.Severity.Name()} {remark.Rule}: {remark.Message}");
                break;
        }

        EndTraining();
        FollowLink();
    }

    /// <summary>Call it between steps.</summary>
    public void Refresh(Watcher watcher)
    {
        aux.Flush(watcher.Now - AuxPause);
        if (screen.StatusIsDue)
        {
            string state =
                facts.Pins.IsUnpowered || !facts.Pins.HasMoved(Pins.Vccs90) ? "Waiting for VCCS"
                : facts.Request is null ? "Waiting for a source"
                : selfRefresh.IsOn ? $"Self refresh: {SelfRefreshWords.Of(selfRefresh.State)}"
                : facts.Link.IsUp ? LinkName()
                : facts.Dpcd.IsTraining ? "Training"
                : "Link down";
            string right = facts.Expected is null ? "" : $", {watcher.Matches} right";
            string frames = facts.LastCrc is { } crc
                ? $", {Words.Count(watcher.Frames, "frame")}{right}, CRC {crc}"
                : "";
            screen.ShowStatus(watcher.Now, state + frames);
        }
    }

    public void Flush() => aux.ShowEdid();

    private string LinkName() => trainings.Last?.Link() ?? $"{facts.Lanes} x {facts.Rate}";

    private void EndTraining()
    {
        if (training is { End: not null })
        {
            Tell($"Training {training.Number} {training.Outcome()}");
            training = null;
        }
    }

    private void BeginTraining()
    {
        if (trainings.Last is { End: null } begun && begun != training)
        {
            EndTraining();
            training = begun;
            Tell($"Training {begun.Number} on {begun.Link()}");
            aux.Forget();
        }
    }

    private void FollowLink()
    {
        // The link and the video come and go with each update, so only what lasts beyond self refresh is told.
        if (selfRefresh.IsOn)
        {
            return;
        }

        if (facts.Link.IsUp != wasUp || (facts.Link.IsLost && !wasLost))
        {
            Tell(
                facts.Link.IsUp ? $"Link up, {LinkName()}"
                : facts.Link.IsLost ? "Link lost"
                : "Link down"
            );
            aux.Forget();
        }

        (wasUp, wasLost) = (facts.Link.IsUp, facts.Link.IsLost);
        if (facts.Display.HasVideo != hadVideo)
        {
            hadVideo = facts.Display.HasVideo;
            Tell(facts.Display.HasVideo ? "Video on" : "Video off");
            (mode, picture) = (null, null);
        }
    }

    private void FollowMode()
    {
        // A measured Mvid wavers, and the pixel clock with it.
        if (
            facts.TotalsAreSteady
            && facts.Mode is { } seen
            && (
                mode is null
                || seen with { PixelClockKhz = mode.PixelClockKhz } != mode
                || Math.Abs(seen.PixelClockKhz - mode.PixelClockKhz ?? 0) > mode.PixelClockKhz / 500
            )
        )
        {
            mode = seen;
            string compressed = facts.Stream.Arrived == FrameContent.Compressed ? ", compressed" : "";
            Tell($"Mode {ResultView.Describe(seen)}{compressed}");
        }
    }

    private void FollowPicture(FrameCrc crc)
    {
        bool matches = crc == facts.Expected?.Crc,
            isDue = facts.Now - intervalBegan >= CrcInterval;
        if (
            picture is not var (shown, matched)
            || (crc != shown && (isDue || (matches != matched && flips < FlipsPerInterval)))
        )
        {
            picture = (crc, matches);
            if (isDue)
            {
                intervalBegan = facts.Now;
                flips = 0;
            }
            else
            {
                flips++;
            }

            string verdict =
                facts.Expected is not { } expected ? ""
                : matches ? $", which is {expected.Picture}"
                : $", not {expected.Picture} ({expected.Crc})";
            Tell($"Frame {facts.FramesReceived}: CRC {crc}{verdict}");
        }
    }

    private void Tell(string text)
    {
        aux.ShowEdid();
        screen.Print(facts.Now, text);
    }
}
