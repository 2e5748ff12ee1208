using LinkSim.Formats.Traces;
using LinkSim.Judging.State;
using LinkSim.Lab;
using LinkSim.Protocol.Link;
using LinkSim.Protocol.Packets;
using LinkSim.Protocol.Text;
using LinkSim.Protocol.Wire;

namespace LinkSim.Judging.Rules;

/// <summary>
/// DSC, short of its picture. <c>dsc.enable</c>: it must be offered, and switched on. <c>dsc.pps</c>: a PPS must come
/// first, and agree with itself and the MSA. <c>dsc.limits</c>: it must suit the sink. <c>dsc.chunks</c>: each line
/// must hold the chunks that it gives.
/// </summary>
internal sealed class CompressionRule(RunFacts facts) : FeatureRule(facts)
{
    private const string Enable = "dsc.enable",
        Pps = "dsc.pps",
        Limits = "dsc.limits",
        Chunks = "dsc.chunks";

    // Each is judged once for as long as it stays the same, and not on every frame.
    private Stream? judged;
    private bool wasEnabled;

    public override IEnumerable<Claim> Claims =>
        [
            Claim(Enable, Evidence.Aux | Evidence.MainLink, "compressed frame"),
            Claim(Pps, Evidence.MainLink, "compressed frame"),
            Claim(Limits, Evidence.Aux | Evidence.MainLink, "compressed frame with a PPS, for a sink with DSC"),
            Claim(Chunks, Evidence.MainLink, "compressed frame with a PPS"),
        ];

    protected override bool Applies =>
        wasEnabled || Facts.Offers.Compression is not null || Facts.Stream.FramesCompressed > 0;

    public override void Add(ITraceEvent e)
    {
        if (Facts.Dpcd.Decompresses && Facts.Exchange?.Wrote(DpcdAddress.DscEnable) is not null)
        {
            wasEnabled = true;
            if (Facts.Offers.Compression is null)
            {
                Count(Warning(Enable, e.Time, "DSC was switched on in 160h, but the sink does not offer it in 060h."));
            }
        }

        if (
            e is not FrameReceivedEvent { Frame: var frame }
            || Facts is not { Stream.Arrived: { } content, Attributes.Attributes: var msa, LinkLanes: { } lanes }
        )
        {
            return;
        }

        bool isCompressed = content == FrameContent.Compressed;
        var stream = new Stream(
            Facts.Dpcd.Decompresses,
            isCompressed ? Facts.Stream.Parameters : null,
            (msa.Width, msa.Height, msa.Bpc),
            Math.Round(Facts.Stream.ModeHertz ?? 0),
            isCompressed ? (frame.Chunks, frame.BytesPerLane, frame.Has(FrameFlags.Ragged)) : null
        );
        if (stream == judged)
        {
            return;
        }

        judged = stream;
        if (isCompressed)
        {
            JudgeCompressed(frame, msa, lanes);
        }
        else if (Facts.Dpcd.Decompresses)
        {
            Count(
                Warning(Enable, e.Time, "Frames were not compressed, although 160h bit 0 tells the sink so; clear it.")
            );
        }
    }

    private static string? Contradiction(PictureParameters pps, in StreamAttributes msa)
    {
        List<string> faults = pps.ArithmeticFaults();
        if ((pps.Width, pps.Height, pps.Bpc) != (msa.Width, msa.Height, msa.Bpc))
        {
            faults.Insert(
                0,
                $"it is for {pps.Width}x{pps.Height} at {pps.Bpc} bpc, "
                    + $"and the MSA gives {msa.Width}x{msa.Height} at {msa.Bpc} bpc"
            );
        }

        return Sentence("The PPS is wrong", faults);
    }

    private static string? Misfit(PictureParameters pps, in FrameReport frame, int lanes)
    {
        int bytes = pps.Slices * (pps.ChunkSymbols(lanes) - 1);
        return frame.Has(FrameFlags.Ragged) ? "The lines of a compressed frame differ in their chunks or their length."
            : frame.Chunks != pps.Slices
                ? $"A compressed line had {Words.Count(frame.Chunks, "chunk")}, but the PPS gives "
                    + $"{Words.Count(pps.Slices, "slice")}; end the chunk of each slice with an EOC."
            : frame.BytesPerLane != bytes
                ? $"A compressed line had {frame.BytesPerLane} bytes on each lane, but the PPS's chunks of "
                    + $"{pps.ChunkBytes} bytes make {bytes}; pad each chunk to a multiple of the lanes."
            : null;
    }

    private static string? Sentence(string opening, List<string> faults) =>
        faults.Count == 0 ? null : $"{opening}: {string.Join("; ", faults)}.";

    private void JudgeCompressed(in FrameReport frame, in StreamAttributes msa, int lanes)
    {
        if (Facts.Shows(Evidence.Aux))
        {
            Check(Enable, Severity.Error, NotEnabled());
        }

        if (Facts.Stream.Parameters is not { } pps)
        {
            Check(
                Pps,
                Severity.Error,
                "A compressed frame came with no intact PPS before it; send one in the blanking."
            );
            return;
        }

        Check(Pps, Severity.Error, Contradiction(pps, msa));
        if (Facts.Offers.Compression is { } offer)
        {
            List<string> faults = pps.FaultsAgainst(offer, Facts.Mode?.PixelClockKhz ?? 0);
            string? excess = Sentence("The PPS goes beyond what the sink offers in 060h to 06Fh", faults);
            Check(Limits, Severity.Error, excess is null ? null : $"{excess.TrimEnd('.')}; choose within those.");
        }

        Check(Chunks, Severity.Error, Misfit(pps, frame, lanes));
    }

    private string? NotEnabled() =>
        Facts.Offers.Compression is null
            ? "The stream is compressed (VB-ID bit 6), but the sink does not offer DSC in 060h."
        // i915 clears the bit once the backlight is off, and stops its frames only afterwards.
        : !Facts.Dpcd.Decompresses && !(wasEnabled && Facts.Display.IsDarkened)
            ? "The stream is compressed (VB-ID bit 6), but the sink was not told, and shows none of it; set 160h bit 0."
        : null;

    private readonly record struct Stream(
        bool IsEnabled,
        PictureParameters? Parameters,
        (int Width, int Height, int Bpc) Picture,
        double Hertz,
        (int Chunks, uint Bytes, bool IsRagged)? Lines
    );
}
