using LinkSim.Protocol;
using LinkSim.Protocol.Text;

namespace LinkSim.Lab.Drivers;

/// <summary>
/// What the C library adds to a <see cref="ManualBench"/>: a folder that the run is saved in as it goes, and video
/// calls that wait for the edge of a frame, as linksim.h promises.
/// </summary>
internal sealed class LinkedDriver : IDisposable
{
    private readonly DriverFolder folder;
    private readonly ManualBench bench;

    public LinkedDriver(Panel panel, BenchOptions options, BoardTime timeLimit, string? testFolder = null)
    {
        folder = new DriverFolder(testFolder);
        try
        {
            bench = ManualBench.Open(panel, options.With(folder: folder.Location, observer: options.Observer));
        }
        catch
        {
            folder.Dispose();
            throw;
        }

        Port.TimeLimit = timeLimit.ToTimeSpan();
    }

    public SourcePort Port => bench.Port;

    public bool WaitsForFrames { get; set; } = true;

    public void SetPin(string name, bool level)
    {
        string[] names = ["vccs", "led_vccs", "led_en", "bist_en", "cabc_en"];
        int index = Array.FindIndex(names, each => each.Equals(name, StringComparison.OrdinalIgnoreCase));
        if (index < 0)
        {
            Refuse($"There is no pin called {Words.Quote(name)}; choose {Words.List(names)}.");
        }

        Port.SetPin((PanelPin)index, level);
    }

    public void SetLink(int lanes, int mbps) =>
        Port.Call(() =>
        {
            LinkRate? rate = LinkRate.FromMbps(mbps);
            LinkConfiguration? link = lanes == 0 ? null : new LinkConfiguration(lanes, rate.GetValueOrDefault());
            if (link is not null && !(rate is { } known && Port.Transmitter.Supports(known)))
            {
                Refuse($"The board cannot run at {mbps} Mb/s; give a rate such as 2700.");
            }

            SeeVideoOut(isValid: lanes == 0 || LinkConfiguration.IsLaneCount(lanes));
            Port.SetLink(link);
        });

    public void SetPattern(TrainingPattern pattern) =>
        Port.Call(() =>
        {
            SeeVideoOut(Enum.IsDefined(pattern));
            Port.SetPattern(pattern);
        });

    public void StartVideo(VideoMode mode, Picture picture) =>
        Port.Call(() =>
        {
            Port.StartVideo(mode, picture);
            SeeVideoIn();
        });

    public void ExitSelfRefresh() =>
        Port.Call(() =>
        {
            Port.ExitSelfRefresh();
            SeeVideoIn();
        });

    public void StopVideo() =>
        Port.Call(() =>
        {
            SeeVideoOut(isValid: true);
            Port.StopVideo();
        });

    /// <summary>Judges the trace, and saves it in the test's folder and in <paramref name="outFolder"/>.</summary>
    /// <exception cref="BoardException">The board has failed. What there is has been saved.</exception>
    public RunResult Finish(string? outFolder)
    {
        RunResult result = bench.Finish();
        if (outFolder is not null)
        {
            folder.CopyTo(outFolder);
        }

        return bench.Failure is { } failure ? throw failure : result;
    }

    public void Dispose()
    {
        bench.Dispose();
        folder.Dispose();
    }

    private void Refuse(string message) => Port.Call(() => throw new InputException(message));

    private void SeeVideoIn()
    {
        if (WaitsForFrames)
        {
            Port.Video.AwaitFlip();
        }
    }

    // A call that is about to be refused must leave the video running.
    private void SeeVideoOut(bool isValid)
    {
        if (WaitsForFrames && isValid && Port.Video.IsOn)
        {
            Port.StopVideo();
            Port.Video.AwaitEnd();
        }
    }
}
