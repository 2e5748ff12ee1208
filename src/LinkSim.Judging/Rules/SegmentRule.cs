using LinkSim.Formats.Traces;
using LinkSim.Judging.State;
using LinkSim.Protocol.Text;

namespace LinkSim.Judging.Rules;

/// <summary><c>mso.segments</c>: a segmented panel must get a stream of its own for each segment.</summary>
internal sealed class SegmentRule(RunFacts facts) : FeatureRule(facts)
{
    private const string Name = "mso.segments";

    // The first frame may have begun before the sink could see its MSA.
    private const int FramesToTell = 2;

    private int unusable;

    public override IEnumerable<Claim> Claims => [Claim(Name, Evidence.MainLink, "frame")];

    protected override bool Applies => Facts.Offers.Segments > 1;

    private string Advice =>
        $"read 7A4h, and split the lanes into {Facts.Offers.Segments} links that each carry the EDID's timing";

    public override void Add(ITraceEvent e)
    {
        if (e is not FrameReceivedEvent || !Applies)
        {
            return;
        }

        int segments = Facts.Offers.Segments;
        if (Facts is not { Stream.Arrived: not null, Attributes.Attributes.Width: var width })
        {
            if (++unusable >= FramesToTell && IsFirstBreach(Name))
            {
                Tell($"The panel has {segments} segments, but the lanes of the first carried no usable MSA");
            }

            return;
        }

        Exercise(Name);
        unusable = 0;
        if (Facts.Lanes < segments && IsFirstBreach(Name))
        {
            Tell($"The panel has {segments} segments, but the link has only {Words.Count(Facts.Lanes ?? 0, "lane")}");
        }
        else if (!IsSegmentWidth(width) && IsFirstBreach(Name))
        {
            int due = Facts.Offers.Segmentation.Segment(Facts.Panel?.Modes[0].Timing ?? default).Width;
            Tell($"The first link carried lines of {width} pixels, but each of the {segments} segments has {due}");
        }
    }

    private bool IsSegmentWidth(int width)
    {
        for (int i = 0; i < Facts.Panel?.Modes.Count; i++)
        {
            if (Facts.Panel.Modes[i].Timing.Width == Facts.Offers.WholeWidth(width))
            {
                return true;
            }
        }

        return false;
    }

    private void Tell(string fault) => Report(Error(Name, Facts.Now, $"{fault}; {Advice}."));
}
