using LinkSim.Formats.Traces;
using LinkSim.Lab;
using LinkSim.Protocol.Dpcd;
using LinkSim.Protocol.Wire;
using LinkSim.Reports.Digests;

namespace LinkSim.Reports.Exports;

/// <summary>The pins and the state of the link as a value change dump.</summary>
internal sealed class VcdWriter : ITraceSink, IDisposable
{
    private static readonly (string Name, int Bits)[] Usual =
    [
        .. PinEvent.Names.Select(name => (name, 1)),
        ("link_training", 1),
        ("link_idle", 1),
        ("link_video", 1),
        ("lanes", 3),
        ("rate_mbps", 16),
        ("lane0_lock", 3),
        ("lane1_lock", 3),
        ("lane2_lock", 3),
        ("lane3_lock", 3),
        ("aligned", 1),
        ("video_valid", 1),
        ("shows_black", 1),
        ("shows_video", 1),
        ("backlight", 1),
        ("symbol_errors", 32),
    ];

    private static readonly (string Name, int Bits)[] OfSelfRefresh =
    [
        ("psr_state", 3),
        ("psr_errors", 4),
        ("shows_buffer", 1),
    ];

    private static readonly (string Name, int Bits)[] OfBrightness = [("brightness_permille", 10)];

    private readonly StreamWriter text;
    private readonly (string Name, int Bits)[] variables;
    private readonly Dictionary<string, int> indices;
    private readonly long[] values;
    private readonly MainLink link = new();
    private long now,
        written;

    public VcdWriter(Stream stream, TraceHeader header, RunResult result)
    {
        bool hasSelfRefresh =
            result.SelfRefresh is not null || result.Findings.Any(finding => finding.IsAmong(["psr"]));
        variables =
        [
            .. Usual,
            .. hasSelfRefresh ? OfSelfRefresh : [],
            .. result.Brightness is null ? [] : OfBrightness,
        ];
        indices = variables.Index().ToDictionary(each => each.Item.Name, each => each.Index);
        values = new long[variables.Length];
        text = new StreamWriter(stream, leaveOpen: true) { NewLine = "\n" };

        // The format is ASCII, and a dollar sign would start a keyword.
        string title = string.Concat(
            $"{header.Panel?.Name ?? "recording"} on {header.Board}".Select(c => c is < ' ' or > '~' or '$' ? '?' : c)
        );
        text.WriteLine(
            $"$version LinkSim $end\n$comment {title} $end\n$timescale 1ns $end\n$scope module linksim $end"
        );
        foreach (var (index, (name, bits)) in variables.Index())
        {
            text.WriteLine($"$var wire {bits} {Code(index)} {name}{(bits > 1 ? $" [{bits - 1}:0]" : "")} $end");
        }

        text.WriteLine("$upscope $end\n$enddefinitions $end\n#0\n$dumpvars");
        for (int index = 0; index < variables.Length; index++)
        {
            WriteValue(index);
        }

        text.WriteLine("$end");
    }

    public void Add<T>(in T e)
        where T : struct, ITraceEvent
    {
        now = Math.Max(now, e.Time.Nanoseconds);
        link.Add(e);
        Set("link_training", link.Phase == LinkPhase.Training);
        Set("link_idle", link.Phase == LinkPhase.Idle);
        Set("link_video", link.Phase == LinkPhase.Video);
        switch (e)
        {
            case PinEvent pin:
                Set(pin.Name, pin.Level);
                break;
            case TransmitterEvent { State.Configuration: var sent }:
                Set("lanes", sent?.Lanes ?? 0);
                Set("rate_mbps", sent?.Rate.Mbps ?? 0);
                break;
            case RecordingEvent recording:
                Set("lanes", recording.Lanes);
                Set("rate_mbps", recording.Rate?.Mbps ?? 0);
                break;
            case CountersEvent counters:
                Set("symbol_errors", Math.Min(counters.Counters.SymbolErrors, uint.MaxValue));
                break;
            case StatusEvent { Status: var status }:
                for (int lane = 0; lane < LinkConfiguration.MaxLanes; lane++)
                {
                    Set($"lane{lane}_lock", (long)LinkStatus.Of(status).Lane(lane));
                }

                Set("aligned", (status & SinkStatus.Aligned) != 0);
                Set("video_valid", (status & SinkStatus.VideoValid) != 0);
                Set("shows_black", (status & SinkStatus.ShowsBlack) != 0);
                Set("shows_video", (status & SinkStatus.ShowsVideo) != 0);
                Set("backlight", (status & SinkStatus.BacklightOn) != 0);
                Set("psr_state", (long)status.State());
                Set("psr_errors", (long)status.Errors());
                Set("shows_buffer", (status & SinkStatus.ShowsBuffer) != 0);
                break;
            case BrightnessEvent brightness:
                Set("brightness_permille", (long)Math.Round(1000 * Math.Clamp(brightness.Level, 0, 1)));
                break;
        }
    }

    /// <summary>Extends the dump to the trace's last event.</summary>
    public void Finish() => WriteTime();

    public void Dispose() => text.Dispose();

    private static char Code(int index) => (char)('A' + index);

    private void Set(string name, bool level) => Set(name, level ? 1 : 0);

    private void Set(string name, long value)
    {
        // The signals of a feature that the run did not use are left out.
        if (indices.TryGetValue(name, out int index) && values[index] != value)
        {
            values[index] = value;
            WriteTime();
            WriteValue(index);
        }
    }

    private void WriteTime()
    {
        if (now > written)
        {
            text.WriteLine($"#{written = now}");
        }
    }

    private void WriteValue(int index) =>
        text.WriteLine(
            variables[index].Bits == 1 ? $"{values[index]}{Code(index)}" : $"b{values[index]:b} {Code(index)}"
        );
}
