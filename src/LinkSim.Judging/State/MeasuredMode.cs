using System.Text.Json;
using LinkSim.Formats.Traces;
using LinkSim.Protocol.Link;
using LinkSim.Protocol.Wire;

namespace LinkSim.Judging.State;

/// <summary>
/// A mode as the sink measured it. Lines and symbols are counted in the stream. Only the MSA can give the depth, the
/// exact width, and the ratio Mvid / Nvid that turns symbols into pixels.
/// </summary>
internal sealed record MeasuredMode(int Width, int Height, int? HTotal, int? VTotal, int? PixelClockKhz, int Bpc)
{
    // A source may move a line's start by a word, and its Mvid may be a measurement.
    private const double SymbolJitter = 8,
        RatioError = 1e-4;

    public static MeasuredMode From(in StreamAttributes msa, in FrameReport frame, LinkRate? rate) =>
        new(
            msa.Width,
            frame.ActiveLines,
            HTotalOf(msa, frame),
            frame.TotalLines == 0 ? null : frame.TotalLines,
            rate is { } known && msa.Nvid > 0
                ? (int)Math.Min(int.MaxValue, Math.Round((double)known.SymbolClockKhz * msa.Mvid / msa.Nvid))
                : null,
            msa.Bpc
        );

    public static MeasuredMode From(VideoTiming timing, int bpc) =>
        new(timing.Width, timing.Height, timing.Horizontal.Total, timing.Vertical.Total, timing.PixelClockKhz, bpc);

    /// <summary>
    /// The mean length of a frame's lines in pixels. It is the MSA's figure where the measurement cannot tell them
    /// apart.
    /// </summary>
    public static int? HTotalOf(in StreamAttributes msa, in FrameReport frame)
    {
        if (frame.TotalLines == 0 || msa.Nvid == 0)
        {
            return null;
        }

        double pixelsPerSymbol = (double)msa.Mvid / msa.Nvid,
            measured = frame.TotalSymbols * pixelsPerSymbol / frame.TotalLines;
        double resolution = (SymbolJitter * pixelsPerSymbol / frame.TotalLines) + (RatioError * measured);
        return Math.Abs(measured - msa.HTotal) <= resolution
            ? msa.HTotal
            : (int)Math.Min(int.MaxValue, Math.Round(measured));
    }

    /// <summary>Takes it for the mode of one segment.</summary>
    public MeasuredMode OfWholePanel(SinkOffers sink) =>
        this with
        {
            Width = sink.WholeWidth(Width),
            HTotal = HTotal is { } total ? sink.WholeWidth(total) : null,
            PixelClockKhz = PixelClockKhz is { } khz ? (int)Math.Min(int.MaxValue, (long)khz * sink.Segments) : null,
        };

    public void WriteFields(Utf8JsonWriter json)
    {
        json.WriteNumber("width", Width);
        json.WriteNumber("height", Height);
        json.WriteNumberOrNull("hTotal", HTotal);
        json.WriteNumberOrNull("vTotal", VTotal);
        json.WriteNumberOrNull("pixelClockKhz", PixelClockKhz);
        json.WriteNumber("bpc", Bpc);
    }
}
