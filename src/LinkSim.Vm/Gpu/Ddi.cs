using LinkSim.Lab.Benches;
using LinkSim.Protocol.Link;

namespace LinkSim.Vm.Gpu;

/// <summary>Port A's transmitter: its lanes, rate, levels and pattern.</summary>
internal sealed class Ddi
{
    public const uint BufferControl = 0x64000;

    private const uint Enable = 1u << 31;
    private const uint IsIdle = 1 << 7;
    private const uint PanelPresent = 1 << 0;
    private const uint HasFourLanes = 1 << 4;

    private const uint EnhancedFraming = 1 << 18;
    private const uint AlternateSeed = 1 << 6;
    private const uint IdleSent = 1 << 25;
    private const int NormalPattern = 3;

    private static readonly Field LanesLessOne = new(3, 1);
    private static readonly Field PatternSelect = new(10, 8);

    // By PatternSelect. Idle and normal are both no training pattern.
    private static readonly LinkPattern[] Patterns =
    [
        LinkPattern.Tps1,
        LinkPattern.Tps2,
        LinkPattern.Idle,
        LinkPattern.Idle,
        LinkPattern.Tps3,
        LinkPattern.Tps4,
        LinkPattern.Idle,
        LinkPattern.Idle,
    ];

    private readonly Wiring gpu;
    private readonly IPhy phy;
    private readonly Transmitter transmitter;
    private DriveLevel[] levels = [];
    private LinkConfiguration? link;
    private int? pattern;

    public Ddi(Wiring gpu)
    {
        this.gpu = gpu;
        transmitter = gpu.Port.Transmitter;
        phy = gpu.Platform.CreatePhy(gpu.Registers);
        phy.OnNewLevels(() =>
        {
            gpu.Clock.Advance();
            Follow();
        });
        gpu.Registers.AfterTimedWrite(BufferControl, Follow);
        gpu.Registers.AfterTimedWrite(gpu.Platform.TransportControl, Follow);
        gpu.Registers.OnRead(gpu.Platform.TransportControl + 4, () => IdleSent);
        gpu.Registers.OnRead(BufferControl, () =>
            (Buffer & ~IsIdle) | PanelPresent | HasFourLanes | ((Buffer & Enable) == 0 ? IsIdle : 0)
        );
    }

    /// <summary>The link or its pattern has changed.</summary>
    public event Action? Changed;

    /// <summary>In the order in which the driver numbers them.</summary>
    public static IReadOnlyList<DriveLevel> Levels { get; } =
    [new(0, 0), new(0, 1), new(0, 2), new(0, 3), new(1, 0), new(1, 1), new(1, 2), new(2, 0), new(2, 1), new(3, 0)];

    /// <summary>The link is up and set to carry pixels.</summary>
    public bool TakesVideo => link is not null && pattern == NormalPattern;

    /// <summary>Self refresh has stopped the link, unknown to the driver.</summary>
    public bool IsAsleep => link is not null && transmitter.Link is null;

    public double Mbps => phy.Mbps;

    public int Lanes => link?.Lanes ?? 1;

    private uint Buffer => gpu.Registers[BufferControl];

    private uint Transport => gpu.Registers[gpu.Platform.TransportControl];

    public void Sleep()
    {
        transmitter.Stop();
        transmitter.SetPattern(LinkPattern.Idle);
    }

    /// <summary>Sends a pattern. A link that was asleep starts at the levels that training left.</summary>
    public void Wake(LinkPattern next)
    {
        if (IsAsleep)
        {
            transmitter.Start(link.GetValueOrDefault());
        }

        transmitter.SetPattern(next);
    }

    private void Follow()
    {
        LinkConfiguration? wanted = (Buffer & Transport & Enable) == 0 ? null : WantedLink();
        if (wanted != link)
        {
            link = wanted;
            Restart();
        }

        if (link is { Lanes: var lanes })
        {
            FollowLevels(lanes);
            FollowPattern();
        }

        Changed?.Invoke();
    }

    private LinkConfiguration? WantedLink()
    {
        int lanes = LanesLessOne.Of(Buffer) + 1;
        if (
            LinkConfiguration.IsLaneCount(lanes)
            && LinkRate.FromMbps(Math.Round(phy.Mbps)) is { } rate
            && transmitter.Supports(rate)
        )
        {
            return new LinkConfiguration(lanes, rate);
        }

        gpu.Unmodelled($"a link of {lanes} lanes at {(int)phy.Mbps} Mb/s", "the transmitter stays off");
        return null;
    }

    private void Restart()
    {
        levels = [];
        pattern = null;
        transmitter.Stop();
        transmitter.SetPattern(LinkPattern.Idle);
        if (link is { } wanted)
        {
            transmitter.Start(
                wanted,
                new Framing((Transport & EnhancedFraming) != 0, (Transport & AlternateSeed) != 0)
            );
        }
    }

    private void FollowLevels(int lanes)
    {
        DriveLevel[] wanted = [.. Enumerable.Range(0, lanes).Select(LevelOf)];
        if (!wanted.SequenceEqual(levels))
        {
            levels = wanted;
            transmitter.SetLevels(wanted);
        }
    }

    private DriveLevel LevelOf(int lane)
    {
        if (phy.LevelIndex(lane) is var index and >= 0 && index < Levels.Count)
        {
            return Levels[index];
        }

        gpu.Unmodelled("settings of the PHY that match no known level", "the lowest level is sent");
        return Levels[0];
    }

    private void FollowPattern()
    {
        int wanted = PatternSelect.Of(Transport);
        if (wanted != pattern)
        {
            pattern = wanted;
            Wake(Patterns[wanted]);
        }
    }
}
