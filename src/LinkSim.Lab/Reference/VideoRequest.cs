using LinkSim.Formats.Panels;
using LinkSim.Formats.Scenarios;
using LinkSim.Protocol.Datasheets;
using LinkSim.Protocol.Dpcd;
using LinkSim.Protocol.Edid;
using LinkSim.Protocol.Link;
using LinkSim.Protocol.Text;
using LinkSim.Protocol.Wire;

namespace LinkSim.Lab.Reference;

/// <summary>The mode to send, any that it switches to later, and the widest and fastest link to send them on.</summary>
internal sealed record VideoRequest(
    VideoTiming Timing,
    VideoTiming? SwitchedTiming,
    PixelFormat Format,
    LinkConfiguration Link
)
{
    public required SourceSettings Settings { get; init; }

    /// <summary>The panel as a laptop's firmware knows it before it has power.</summary>
    public required ServedSink Firmware { get; init; }

    /// <summary>See <see cref="BacklightChoice.Wanted"/>.</summary>
    public Dimming? Dimming { get; init; }

    public Segmentation Segments { get; init; }

    public CompressionOffer? Compression { get; init; }

    public IReadOnlyList<VideoTiming> Timings => SwitchedTiming is { } next ? [Timing, next] : [Timing];

    /// <exception cref="InputException">
    /// The panel lacks what is asked for, or the mode does not fit the link.
    /// </exception>
    public static VideoRequest For(Panel panel, BenchOptions options)
    {
        PanelLink sink = options.Scenario.Sink.Link(panel);
        var link = new LinkConfiguration(
            LinkConfiguration.CheckLanes(options.Lanes ?? sink.Lanes),
            options.Rate ?? sink.MaxRate
        );
        SourceSettings source = options.Scenario.Source;
        VideoTiming listed = panel.Mode(options.RefreshHz).Timing,
            timing = Customised(listed, source);
        VideoTiming? switched = source.SwitchToHertz is null ? null : panel.Mode(source.SwitchToHertz).Timing;
        if (switched is { } next && (next.Width, next.Height) != (timing.Width, timing.Height))
        {
            throw new InputException(
                $"A live link cannot switch from {timing} to {next}; choose a mode of the same size."
            );
        }

        if (source.Swing + source.PreEmphasis > DriveLevel.Max)
        {
            throw new InputException(
                $"Swing {source.Swing} and pre-emphasis {source.PreEmphasis} add up to more than the limit of "
                    + $"{DriveLevel.Max}."
            );
        }

        var firmware = ServedSink.Of(panel, options.Scenario.Sink);
        var request = new VideoRequest(
            timing,
            switched,
            new PixelFormat(options.Bpc ?? Math.Min(panel.SentBpc(listed), panel.SentBpc(switched ?? listed))),
            link
        )
        {
            Settings = source,
            Firmware = firmware,
            Dimming = BacklightChoice.Wanted(options.Scenario, firmware),
            Segments = firmware.Segments,
            Compression = firmware.Compression,
        };
        var offered = Below(new LinkConfiguration(sink.Lanes, sink.MaxRate), sink.Rates).ToList();
        if (link.Lanes > sink.Lanes)
        {
            throw new InputException(
                $"{panel} cannot take {link.Lanes} lanes; "
                    + $"choose {Words.List(offered.Select(each => $"{each.Lanes}").Distinct().Reverse())}."
            );
        }

        if (!offered.Contains(link))
        {
            throw new InputException(
                $"{panel} cannot take {link.Rate}; "
                    + $"choose {Words.List(offered.Select(each => $"{each.Rate}").Distinct().Reverse())}."
            );
        }

        if (request.Misfit(link) is { } problem)
        {
            string[] fitting = [.. offered.Where(request.Fits).Select(each => $"{each}")];
            string advice =
                fitting.Length > 0 ? $"it fits {Words.List(fitting)}"
                : request.Compression is not null && source.Dsc == false
                    ? "it needs compression, which source.dsc forbids"
                : request.Compression is not null ? "nor does it fit with the compression that the panel offers"
                : LinkBudget.NeedsCompression(timing, request.Format.Bpc)
                    ? "it would need compression (DSC), which the panel does not offer; try --set sink.dsc=true"
                : $"no link of {panel} fits it";
            bool fitsShallower = fitting.Length == 0 && (request with { Format = new PixelFormat(6) }).Fits(link);
            string wayOut = fitsShallower ? "; with --bpc 6 it fits" : "";
            throw new InputException($"{problem.TrimEnd('.')}; {advice}{wayOut}.");
        }

        return request;
    }

    /// <summary>The fallback order: each lower rate, then half the lanes from the top rate again.</summary>
    public static IEnumerable<LinkConfiguration> Below(LinkConfiguration most, IReadOnlyList<LinkRate> rates)
    {
        for (int lanes = LinkConfiguration.MaxLanes; lanes > 0; lanes /= 2)
        {
            foreach (LinkRate rate in rates.Reverse().Where(rate => lanes <= most.Lanes && rate.Mbps <= most.Rate.Mbps))
            {
                yield return new LinkConfiguration(lanes, rate);
            }
        }
    }

    /// <summary>
    /// Returns null if the board can run the link asked for, or else a warning that it will run a slower one.
    /// </summary>
    /// <exception cref="InputException">
    /// The user named a rate that the board lacks, or the mode fits none that it has.
    /// </exception>
    public string? CheckBoard(Welcome board, PanelLink sink, bool rateWasNamed)
    {
        string lack =
            $"The board cannot run at {Link.Rate}, only at {Words.List(board.LinkRates.Select(rate => $"{rate}"))}";
        return board.Supports(Link.Rate) ? null
            : rateWasNamed ? throw new InputException($"{lack}.")
            : Below(Link, sink.Rates).Any(link => board.Supports(link.Rate) && Fits(link))
                ? $"{lack}, so the link is slower than the panel allows."
            : throw new InputException($"{lack}, and {Timing} fits no slower link of this panel.");
    }

    public bool Fits(LinkConfiguration link) => Misfit(link) is null;

    /// <summary>Compressed if the scenario asks for that, or if the link would not carry the modes otherwise.</summary>
    public StreamForm FormOn(LinkConfiguration link)
    {
        var plain = new StreamForm(Format, SegmentsOn(link));
        if (Compression is not { } offer || Segments.IsSplit || !(Settings.Dsc ?? Misfit(link, plain) is not null))
        {
            return plain;
        }

        return new Compressor(offer, Settings).Choose(Timings, Format, link) ?? plain;
    }

    private static VideoTiming Customised(VideoTiming timing, SourceSettings source)
    {
        // Porch and sync shrink if a total leaves them no room.
        static TimingAxis WithTotal(TimingAxis axis, int? wanted, string key) =>
            wanted is not { } total ? axis
            : total <= axis.Active
                ? throw new InputException(
                    $"source.{key} must be more than the {axis.Active} that are active, not {total}."
                )
            : axis with
            {
                Total = total,
                FrontPorch = Math.Min(axis.FrontPorch, (total - axis.Active) / 2),
                Sync = Math.Min(axis.Sync, (total - axis.Active) / 2),
            };
        return new VideoTiming(
            source.PixelClockKhz ?? timing.PixelClockKhz,
            WithTotal(timing.Horizontal, source.HTotal, "h_total"),
            WithTotal(timing.Vertical, source.VTotal, "v_total")
        );
    }

    private StreamShape SegmentsOn(LinkConfiguration link) =>
        !Segments.IsSplit ? default
        : Settings.Has(SourceBugs.SegmentsByLanes) ? Segments.Shape with { Segments = link.Lanes }
        : Settings.Has(SourceBugs.AssumesOverlap) ? Segments.Shape with { Overlap = StreamShape.MaxOverlap }
        : Segments.Shape;

    private string? Misfit(LinkConfiguration link) => Misfit(link, FormOn(link));

    private string? Misfit(LinkConfiguration link, StreamForm form) =>
        Timings
            .Select(timing => FramePlan.TryCreate(timing, form.Format, link, out _, form.Shape))
            .FirstOrDefault(problem => problem is not null);
}
