using LinkSim.Formats.Dumps.Finds;
using LinkSim.Formats.Files;
using LinkSim.Formats.Traces;
using LinkSim.Protocol.Dpcd;
using LinkSim.Protocol.Link;

namespace LinkSim.Formats.KernelLogs;

/// <summary>
/// What a log shows of the sink on one AUX channel. Where a register was seen more than once, the last value counts.
/// </summary>
internal sealed class LoggedSink : ITraceSink
{
    private const int MaxModes = 16,
        LastAddress = 0x22FF,
        LastRepeaterAddress = Repeaters.First + 0x2FF;

    private readonly AuxPairing pairing = new();
    private readonly Dictionary<int, (byte Value, bool WasWritten)> registers = [];
    private readonly List<VideoTiming> modes = [];
    private int? toldLanes;

    public int Number { get; private set; }

    /// <summary>The channel as the log names it, with its connector if that is known.</summary>
    public string? Name { get; private set; }

    /// <summary>The bytes that describe the sink, and none of its state or settings.</summary>
    public SortedDictionary<int, byte> Capabilities =>
        new(
            registers
                .Where(each => !each.Value.WasWritten && DpcdImage.IsFixed(each.Key))
                .ToDictionary(each => each.Key, each => each.Value.Value)
        );

    /// <summary>Every byte that was read or written, in runs of consecutive addresses.</summary>
    public IEnumerable<(int Address, byte[] Bytes)> Registers =>
        registers
            .Keys.Order()
            .Index()
            .GroupBy(each => each.Item - each.Index, each => each.Item)
            .Select(run => (run.First(), run.Select(address => registers[address].Value).ToArray()));

    /// <summary>The driver's list of the sink's rates. It is the rate table of a sink that has one.</summary>
    public IReadOnlyList<int> RatesMbps { get; private set; } = [];

    /// <summary>From the capabilities, or from a driver that prints the count alone.</summary>
    public int? MaxLanes => (Capability(DpcdAddress.MaxLaneCount) & 0x1F) ?? toldLanes;

    /// <summary>The rates in the driver's list and in the rate table.</summary>
    public IEnumerable<int> OfferedMbps =>
        RatesMbps.Union(
            RateTable.Mbps([
                .. Enumerable.Range(DpcdAddress.SupportedRates, RateTable.Length).Select(address => this[address] ?? 0),
            ])
        );

    /// <summary>The highest rate that the sink offers in any way.</summary>
    public int? MaxRateMbps =>
        OfferedMbps.Append(RateCode.Mbps(Capability(DpcdAddress.MaxLinkRate) ?? 0)).Max() is > 0 and var top
            ? top
            : null;

    /// <summary>The panel's fixed modes, the preferred one first.</summary>
    public IReadOnlyList<VideoTiming> Modes => modes;

    /// <summary>Compression was switched on at some time, even if it was switched off again.</summary>
    public bool EnabledDsc { get; private set; }

    public bool IsEmbedded =>
        Name?.Contains("eDP", StringComparison.OrdinalIgnoreCase) == true
        || modes.Count > 0
        || this[DpcdAddress.EdpRevision] > 0
        || (Capability(DpcdAddress.EdpConfigurationCap) & 9) > 0;

    public byte? this[int address] => registers.TryGetValue(address, out var known) ? known.Value : null;

    /// <summary>
    /// The sinks of a log whose capabilities, rates or modes it shows, in the order in which they appear.
    /// </summary>
    /// <exception cref="InputException">The log is beyond a limit.</exception>
    public static IReadOnlyList<LoggedSink> ReadAll(IEnumerable<TextLine> lines, string path)
    {
        var channels = new ChannelSplitter<LoggedSink>(() => new LoggedSink());
        KernelLog.Read(lines, path, channels);
        return
        [
            .. channels.All.Values.Where(sink =>
                sink.MaxLanes is not null
                || sink.MaxRateMbps is not null
                || sink.Modes.Count > 0
                || sink[DpcdAddress.EdpRevision] is not null
            ),
        ];
    }

    public byte? Capability(int address) => ReceiverCapabilities.Byte(address, at => this[at]);

    void ITraceSink.Add<T>(in T e) => Add(e);

    public void Add(ITraceEvent e)
    {
        switch (e)
        {
            case LogLineEvent line:
                (Number, Name) = (line.Channel, line.Name);
                break;
            case AuxEvent message when pairing.Take(message) is { Request.IsNative: true } exchange:
                Keep(exchange.Request.Address, exchange.Data.Span, exchange.Request.IsWrite);
                break;
            case DpcdEvent printed:
                Keep(printed.Address, printed.Bytes, wasWritten: false);
                break;
            case DriverEvent { Step: DriverStep.SinkRates } rates:
                RatesMbps = rates.Values;
                break;
            case DriverEvent { Step: DriverStep.SinkLanes, Values: [var lanes] }:
                toldLanes = lanes;
                break;
            case DriverEvent { Step: DriverStep.Mode, Values: [> 0 and var khz, .. { Length: 10 } axes] }
                when Axis(axes) is { } horizontal && Axis(axes.AsSpan(5)) is { } vertical:
                var mode = new VideoTiming(khz, horizontal, vertical);
                modes.AddRange(modes.Count < MaxModes && !modes.Contains(mode) ? [mode] : []);
                break;
        }
    }

    private static TimingAxis? Axis(ReadOnlySpan<int> values) =>
        values is [> 0 and var active, var total, >= 0 and var front, >= 0 and var sync, var polarity, ..]
        && total > active
            ? new TimingAxis(active, total, front, sync, polarity != 0)
            : null;

    private void Keep(int address, ReadOnlySpan<byte> bytes, bool wasWritten)
    {
        for (int i = 0; i < bytes.Length; i++)
        {
            if (address + i is (>= 0 and <= LastAddress) or (>= Repeaters.First and <= LastRepeaterAddress))
            {
                registers[address + i] = (bytes[i], wasWritten);
                EnabledDsc |= address + i == DpcdAddress.DscEnable && (bytes[i] & 1) != 0;
            }
        }
    }
}
