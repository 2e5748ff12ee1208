using LinkSim.Protocol.Link;

namespace LinkSim.Tests.Watching;

/// <summary>What a real transmitter and its cable do to the code groups of a <see cref="TestPhy"/>.</summary>
internal sealed record CableFaults
{
    /// <summary>For each lane of the source, the connector's lane on which it arrives.</summary>
    public int[] Order { get; init; } = [0, 1, 2, 3];

    /// <summary>Lanes of the source.</summary>
    public int[] Inverted { get; init; } = [];

    /// <summary>In symbols, for each lane of the source.</summary>
    public int[] Lags { get; init; } = [0, 0, 0, 0];

    /// <summary>Each change of pattern or level has some wrong code groups after it, and a comma out of step.</summary>
    public bool Glitches { get; init; }

    /// <summary>Whether a lane at a level has a wrong bit in every 10,000 or so.</summary>
    public Func<int, DriveLevel, bool> IsMarginal { get; init; } = (_, _) => false;
}

/// <summary>Carries a <see cref="TestPhy"/> to the connector.</summary>
internal sealed class TestCable(TestPhy phy, CableFaults faults, byte[] levels) : ICodeSource
{
    private const int Comma = 0x17C,
        SymbolsPerError = 1000;

    private readonly Random random = new(17);
    private readonly Queue<int>[] lanes = [.. faults.Lags.Select(lag => new Queue<int>(Enumerable.Repeat(0x2AA, lag)))];
    private (LinkPattern Pattern, string Levels) last;

    public LinkConfiguration Link { get; } =
        phy.Link with
        {
            Lanes = faults.Order[..phy.Link.Lanes].Max() switch
            {
                0 => 1,
                1 => 2,
                _ => 4,
            },
        };

    public int Read(CodeGroups codes)
    {
        int count = phy.Link.Lanes,
            times = codes.Length / Link.Lanes;
        CodeGroups sent = new PlanePair(times * count).CodeGroups.Slice(0, times * count);
        phy.Read(sent);

        // Video begins within the idle pattern, with no change in the transmitter.
        var now = (phy.Pattern == LinkPattern.Video ? LinkPattern.Idle : phy.Pattern, Convert.ToHexString(levels));
        bool glitches = faults.Glitches && now != last;
        last = now;
        for (int i = 0; i < codes.Length; i++)
        {
            codes[i] = 0;
        }

        for (int lane = 0; lane < count; lane++)
        {
            Queue<int> line = lanes[lane];
            bool marginal = faults.IsMarginal(lane, DriveLevel.FromLaneSet(levels[lane]));
            if (glitches)
            {
                Damage(sent, lane, count, now.Item1);
            }

            for (int time = 0; time < times; time++)
            {
                int error = marginal && random.Next(SymbolsPerError) == 0 ? 1 << random.Next(10) : 0;
                line.Enqueue(sent[(time * count) + lane] ^ error ^ (faults.Inverted.Contains(lane) ? 0x3FF : 0));
                codes[(time * Link.Lanes) + faults.Order[lane]] = line.Dequeue();
            }
        }

        return codes.Length;
    }

    private void Damage(CodeGroups sent, int lane, int count, LinkPattern pattern)
    {
        // The idle pattern begins with the scrambler's reset, which is left whole so that video can follow at once.
        int first = pattern == LinkPattern.Idle ? 4 : 0;
        int end = Math.Min(sent.Length / count, first + 3 + (10 * lane));
        for (int time = first; time < end; time++)
        {
            sent[(time * count) + lane] =
                time == 1 ? (Comma << 3) & 0x3FF
                : time == 2 ? Comma >> 7
                : random.Next(1024);
        }
    }
}
