using LinkSim.Formats.Traces;
using LinkSim.Protocol;

namespace LinkSim.Judging.State;

/// <summary>
/// The pictures that the source has meant, from the one that the panel last showed to the latest. A panel that is
/// always one picture behind is thus never behind for long.
/// </summary>
internal sealed class MeantPictures(RunFacts facts)
{
    // Far more than the fastest source draws within the grace.
    private const int MostKept = 1024;

    private readonly List<(BoardTime Since, FrameCrc Crc)> pictures = [];
    private uint firstThatCounts;

    /// <summary>Null while the trace does not tell.</summary>
    public FrameCrc? Latest => pictures is [.., var last] ? last.Crc : null;

    /// <summary>The last whole frame that the source sent, as far as the trace tells.</summary>
    public FrameCrc? Sent { get; private set; }

    public void Add(ITraceEvent e)
    {
        switch (e)
        {
            case MeantEvent meant:
                firstThatCounts = meant.Picture;
                Mean(e.Time, meant.Crc);
                break;
            case FrameSentEvent { Content: FrameContent.Whole } frame:
                Sent = frame.Crc;
                if (frame.Picture >= firstThatCounts)
                {
                    Mean(e.Time, frame.Crc);
                }

                break;
            case FrameSentEvent { Content: FrameContent.Compressed }:
                pictures.Clear();
                break;
            case FrameReceivedEvent frame when !facts.Shows(Evidence.Transmitter):
                // An outside source means the picture expected from when it sends it until it sends anything else.
                Sent = facts.Stream.Arrived == FrameContent.Whole ? frame.Frame.Crc : null;
                pictures.Clear();
                MeanIfExpected(e.Time, Sent);
                break;
            case ShownEvent shown when !facts.Shows(Evidence.Transmitter):
                MeanIfExpected(shown.Since, shown.Crc);
                break;
        }
    }

    /// <summary>
    /// Takes the picture that the panel shows. Returns false if it is none that was meant, and otherwise gives the time
    /// from which another has been.
    /// </summary>
    public bool Find(FrameCrc shown, out BoardTime? replacedAt)
    {
        int index = pictures.Count - 1;
        while (index >= 0 && pictures[index].Crc != shown)
        {
            index--;
        }

        pictures.RemoveRange(0, Math.Max(index, 0));
        replacedAt = index >= 0 && pictures.Count > 1 ? pictures[1].Since : null;
        return index >= 0;
    }

    private void MeanIfExpected(BoardTime time, FrameCrc? crc)
    {
        if (crc is { } known && known == facts.Expected?.Crc)
        {
            Mean(time, known);
        }
    }

    private void Mean(BoardTime time, FrameCrc crc)
    {
        if (crc == Latest)
        {
            return;
        }

        if (pictures.Count == MostKept)
        {
            pictures.RemoveAt(MostKept / 2);
        }

        pictures.Add((time, crc));
    }
}
