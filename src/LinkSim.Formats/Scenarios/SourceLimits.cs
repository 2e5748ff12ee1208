using LinkSim.Protocol.Dpcd;
using LinkSim.Protocol.Link;
using LinkSim.Protocol.Text;

namespace LinkSim.Formats.Scenarios;

/// <summary>The most that a source's PHY can do.</summary>
/// <param name="Lanes">1, 2 or 4.</param>
/// <param name="RateMbps">Its top rate.</param>
/// <param name="Swing">Its top swing, 0 to 3.</param>
/// <param name="Pattern">Its highest training pattern, 2 to 4.</param>
internal sealed record SourceLimits(int Lanes, int RateMbps, int Swing, int Pattern)
{
    public static SourceLimits None { get; } =
        new(LinkConfiguration.MaxLanes, LinkRate.Hbr3.Mbps, DriveLevel.Max, Pattern: 4);

    public bool Allows(LinkConfiguration link) => link.Lanes <= Lanes && link.Rate.Mbps <= RateMbps;

    /// <summary>What in this use of the link is beyond them, if anything.</summary>
    public string? Excess(int lanes, int mbps, uint drive, LinkPattern pattern)
    {
        int swing = Enumerable
            .Range(0, Math.Max(1, lanes))
            .Max(lane => DriveLevel.FromLaneSet((int)(drive >> (8 * lane))).Swing);
        int tps = pattern == LinkPattern.Tps4 ? 4 : (int)pattern;
        return lanes > Lanes ? Words.Count(lanes, "lane")
            : mbps > RateMbps ? RateCode.Describe(mbps)
            : swing > Swing ? $"swing {swing}"
            : tps > Pattern ? $"TPS{tps}"
            : null;
    }

    public override string ToString() => $"{Lanes} x {RateCode.Describe(RateMbps)}, swing {Swing}, TPS{Pattern}";
}
