using LinkSim.Formats.Traces;
using LinkSim.Formats.Trainings;
using LinkSim.Protocol;
using LinkSim.Protocol.Wire;

namespace LinkSim.Reports.Digests;

/// <summary>A line of the kernel's log, or something that happened at the panel.</summary>
internal sealed record KernelRow(BoardTime Time, string Text, bool IsFromKernel);

/// <summary>The start and the end of a guest's kernel log, with what the panel saw meanwhile.</summary>
internal sealed class KernelTimeline(TextWriter log) : ITraceSink
{
    private const string LinkOff = "The link is off";

    private readonly HeadAndTail<KernelRow> rows = new(2500, 1000);
    private readonly AuxPairing aux = new();
    private SinkStatus status;
    private string sending = LinkOff;

    public long Dropped => rows.Dropped;

    /// <summary>In the order in which they happened, which for the kernel's is not that of their arrival.</summary>
    public IEnumerable<KernelRow> Head => rows.Head.OrderBy(row => row.Time.Nanoseconds);

    public IEnumerable<KernelRow> Tail => rows.Tail.OrderBy(row => row.Time.Nanoseconds);

    public void Add<T>(in T e)
        where T : struct, ITraceEvent
    {
        if (e is KernelEvent line)
        {
            log.Write($"{line}\n");
            rows.Add(new KernelRow(line.LoggedAt, line.Text, IsFromKernel: true));
        }
        else if (Describe(e) is { } text)
        {
            rows.Add(new KernelRow(e.Time, text, IsFromKernel: false));
        }
    }

    private string? Describe<T>(in T e)
        where T : struct, ITraceEvent =>
        e switch
        {
            PinEvent { Pin: not Pins.LedPwm } pin => $"{pin.Name} {(pin.Level ? "rises" : "falls")}",
            AuxEvent message => aux.Take(message) is { Request.IsNative: true } done ? $"AUX {done}" : null,
            TransmitterEvent transmitter => Change(transmitter.State),
            StatusEvent sink => Change(sink.Status),
            BrightnessEvent brightness => $"Brightness {BrightnessWords.Of(brightness)}",
            RemarkEvent remark => $"{remark.Rule}: {remark.Message}",
            _ => null,
        };

    private string? Change(TransmitterState state)
    {
        string before = sending;
        sending = state.Configuration is { } link
            ? $"The link sends {TrainingRound.NameOf(state.Pattern)} on {link}"
            : LinkOff;
        return sending == before ? null : sending;
    }

    private string? Change(SinkStatus next)
    {
        (SinkStatus Flag, string Set, string Cleared)[] told =
        [
            (SinkStatus.Aligned, "The lanes are aligned", "The lanes are no longer aligned"),
            (SinkStatus.VideoValid, "Video begins", "Video ends"),
            (SinkStatus.BacklightOn, "The backlight is on", "The backlight is off"),
        ];
        SinkStatus changed = status ^ next;
        IEnumerable<string> selfRefresh = SelfRefreshWords.OfChange(status, next);
        status = next;
        string[] changes =
        [
            .. told.Where(each => changed.HasFlag(each.Flag))
                .Select(each => next.HasFlag(each.Flag) ? each.Set : each.Cleared),
            .. selfRefresh,
        ];
        return changes.Length == 0 ? null : string.Join(". ", changes);
    }
}
