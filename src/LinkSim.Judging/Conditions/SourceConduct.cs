using LinkSim.Formats.Traces;
using LinkSim.Judging.State;
using LinkSim.Protocol;
using LinkSim.Protocol.Wire;

namespace LinkSim.Judging.Conditions;

/// <summary>What a source did over a whole trace, as far as pass conditions ask.</summary>
internal sealed class SourceConduct(RunFacts facts, byte[] edid)
{
    private const int MostPictures = 4096;

    private readonly HashSet<int> read = [];
    private readonly HashSet<FrameCrc> shown = [];
    private readonly Dictionary<int, (byte Bits, byte Last)> written = [];
    private bool wasUp,
        slept,
        wasPoweredDown;
    private double? firstHertz;

    public EdidCoverage Edid { get; } = new(edid);

    public bool Trains { get; private set; }

    /// <summary>The link that the last training brought up, if it did.</summary>
    public (int? Lanes, LinkRate? Rate)? Link { get; private set; }

    public bool FailedOnce => facts.Trainings.Failures > 0;

    /// <summary>The last write to 102h named a pattern.</summary>
    public bool LeftTrainingOn => (LastWritten(DpcdAddress.TrainingPattern) & 3) > 0;

    /// <summary>A whole frame has arrived since the last training.</summary>
    public bool ShowedVideo { get; private set; }

    public bool Lit { get; private set; }

    /// <summary>When HPD first fell on a link that was up.</summary>
    public BoardTime? Pulse { get; private set; }

    /// <summary>When the link was first not up after that.</summary>
    public BoardTime? DownAfterPulse { get; private set; }

    public bool TrainedAfterPulse { get; private set; }

    public bool TrainedAfterSleep { get; private set; }

    public bool TrainedAfterPowerCycle { get; private set; }

    public bool ChangedRefresh { get; private set; }

    public bool HasShown(FrameCrc crc) => shown.Contains(crc);

    public bool HasRead(int address) => read.Contains(address);

    /// <summary>Every bit that any write has set there.</summary>
    public byte BitsSet(int address) => written.GetValueOrDefault(address).Bits;

    public byte? LastWritten(int address) => written.TryGetValue(address, out var each) ? each.Last : null;

    public void Add(ITraceEvent e)
    {
        if (facts.Exchange is { } exchange)
        {
            Take(exchange);
        }

        LinkState link = facts.Link;
        if (link.TrainingBegan)
        {
            (Trains, Link, ShowedVideo) = (true, null, false);
            (TrainedAfterPulse, TrainedAfterSleep, TrainedAfterPowerCycle) = (Pulse is not null, slept, wasPoweredDown);
        }

        Link = link.CameUp && Trains ? (facts.Lanes, facts.Rate) : Link;
        wasUp |= link.CameUp;
        slept |= link.IsAsleep && wasUp;
        wasPoweredDown |= facts.Pins.Fell(Pins.Vccs90);
        Pulse ??= wasUp && facts.Pins.Fell(Pins.Hpd) && facts.Pins.IsHigh(Pins.Vccs90) ? e.Time : null;
        DownAfterPulse ??= Pulse is not null && !link.IsUp ? e.Time : null;
        Lit |= e is StatusEvent status && (status.Status & SinkStatus.BacklightOn) != 0;
        if (e is FrameReceivedEvent or ShownEvent && facts.LastCrc is { } crc && shown.Count < MostPictures)
        {
            shown.Add(crc);
        }

        if (facts.Stream.Arrived is not null)
        {
            ShowedVideo = true;
            firstHertz ??= facts.Stream.FrameHertz;
            ChangedRefresh |= Math.Abs((facts.Stream.FrameHertz / firstHertz ?? 1) - 1) > 0.01;
        }
    }

    private void Take(in AuxExchange exchange)
    {
        Edid.Take(exchange);
        for (
            int address = exchange.Request.Address;
            address < exchange.Request.Address + exchange.Data.Length && WireFormat.DpcdIndex(address) >= 0;
            address++
        )
        {
            if (exchange.Read(address) is not null)
            {
                read.Add(address);
            }
            else if (exchange.Wrote(address) is { } value)
            {
                written[address] = ((byte)(BitsSet(address) | value), value);
            }
        }
    }
}
