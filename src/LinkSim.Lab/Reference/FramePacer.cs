using System.IO.Hashing;
using LinkSim.Formats.Scenarios;
using LinkSim.Protocol;
using LinkSim.Protocol.Edid;
using LinkSim.Protocol.Link;

namespace LinkSim.Lab.Reference;

/// <summary>
/// Adaptive sync: gives each picture a seeded time on the panel, within its range and the steps that it allows.
/// </summary>
internal sealed class FramePacer(
    SourcePort port,
    HotPlugHandler hotPlug,
    RefreshRange range,
    SourceSettings settings,
    long seed
)
{
    // How far a source that ignores the range goes beyond it.
    private const double Overshoot = 1.5;

    // A picture that came after the stretched blanking had ended would cut the repeat's short, so it is sent early.
    private static readonly BoardTime Lead = BoardTime.FromMicroseconds(100);

    /// <summary>The blanking lines of the latest picture's frames, beyond those of its mode.</summary>
    private int extraLines;

    private BoardTime lineTime;

    /// <summary>How much longer than its mode's the latest picture's frames are.</summary>
    public BoardTime Stretch => lineTime * extraLines;

    /// <summary>Sends one picture when the one before has had its time, and returns once it has begun.</summary>
    public void Show(Picture picture, VideoTiming timing)
    {
        int next = Draw(timing);
        port.Video.Store(picture);

        // Until this much of the frame is over, a new picture would cut its stretched blanking short.
        if (extraLines > 0)
        {
            BoardTime due = port.Video.LastFrameBegan + timing.FramePeriod + Stretch - Lead;
            hotPlug.WaitUntil(due, stopsForTraining: true);
        }

        lineTime = timing.FramePeriod * (1.0 / timing.Vertical.Total);
        extraLines = next;

        port.Video.SetLongestFrame(timing.Vertical.Total + extraLines);
        port.Video.Repeat();
        port.Video.AwaitFlip();
    }

    private int Draw(VideoTiming timing)
    {
        int longest = (int)(timing.PixelClockKhz * 1000L / ((long)timing.Horizontal.Total * range.MinHz));
        int room = Math.Clamp(longest, timing.Vertical.Total, ushort.MaxValue) - timing.Vertical.Total;
        bool isOdd = port.Video.NextPicture % 2 == 1;
        if (settings.Has(SourceBugs.IgnoresRefreshRange))
        {
            return isOdd ? (int)(longest * Overshoot) - timing.Vertical.Total : room;
        }

        if (settings.Has(SourceBugs.IgnoresRefreshSteps))
        {
            return isOdd ? room : 0;
        }

        // One line is spared, since a picture can begin only at the start of one.
        double linesPerSecond = timing.Vertical.Total * timing.RefreshHz;
        int Lines(BoardTime? step) =>
            step is { } time ? Math.Max(0, (int)((time - Lead).Seconds * linesPerSecond) - 1) : room;
        int most = Math.Min(room, extraLines + Lines(range.MaxLengthening));
        int least = Math.Clamp(extraLines - Lines(range.MaxShortening), 0, most);
        ulong hash = XxHash64.HashToUInt64(BitConverter.GetBytes(port.Video.NextPicture), seed);
        return least + (int)(hash % (ulong)(most - least + 1));
    }
}
