using LinkSim.Formats.Traces;
using LinkSim.Protocol.Link;
using LinkSim.Protocol.Packets;
using LinkSim.Protocol.Wire;

namespace LinkSim.Judging.State;

/// <summary>The frames that have reached the sink: what they carry, and how long they last.</summary>
internal sealed class StreamState(RunFacts facts)
{
    private bool timingChanged,
        ignoredTiming,
        followsUpdate,
        updateIsAnnounced,
        updateWasSent;
    private double slowestHertz = double.MaxValue,
        fastestHertz;

    public AttributesEvent? Attributes { get; private set; }

    /// <summary>What the latest event's frame carries. Null if it was no frame, or one without a usable MSA.</summary>
    public FrameContent? Arrived { get; private set; }

    /// <summary>
    /// The last frame whose totals were measured, or else the last frame. Of frames that vary, it is the shortest.
    /// </summary>
    public FrameReport? Measured { get; private set; }

    /// <summary>
    /// False for a frame without totals, and for the first after a change of timing or a selective update, whose totals
    /// span both.
    /// </summary>
    public bool TotalsAreSteady { get; private set; }

    /// <summary>DPCD 107h bit 7 was set at some time during the last frame or the blanking before it.</summary>
    public bool MayVary { get; private set; }

    /// <summary>The frame rate, while there is steady video to measure it on.</summary>
    public double? FrameHertz { get; private set; }

    /// <summary>The rate of the latest event's frame, whatever its MSA says, if its totals are steady.</summary>
    public double? ArrivedHertz { get; private set; }

    public long FramesReceived { get; private set; }

    /// <summary>Those among them whose picture is not decoded.</summary>
    public long FramesCompressed { get; private set; }

    public bool IsAllCompressed => FramesCompressed > 0 && FramesCompressed == FramesReceived;

    /// <summary>Of the last whole picture that the panel showed.</summary>
    public FrameCrc? LastCrc { get; private set; }

    /// <summary>The last PPS since power-on.</summary>
    public PictureParameters? Parameters { get; private set; }

    /// <summary>Null if no compressed frame has come.</summary>
    public CompressionSummary? Compression { get; private set; }

    /// <summary>Null unless a frame has been timed under DPCD 107h bit 7.</summary>
    public FrameRateSummary? FrameRates => fastestHertz > 0 ? new(slowestHertz, fastestHertz) : null;

    /// <summary>The frame rate that the MSA announces.</summary>
    public double? ModeHertz =>
        Attributes?.Attributes is { Nvid: > 0, HTotal: > 0, VTotal: > 0 } msa
            ? facts.Rate?.SymbolClockKhz * 1e3 * msa.Mvid / msa.Nvid / msa.HTotal / msa.VTotal
            : null;

    public void Add(ITraceEvent e)
    {
        Arrived = null;
        ArrivedHertz = null;
        switch (e)
        {
            case AttributesEvent attributes:
                timingChanged |= Attributes is { } before && !SameTiming(before.Attributes, attributes.Attributes);
                Attributes = attributes;
                break;
            case PacketEvent { IsIntact: true, Packet: { Type: PacketType.PictureParameters } packet }:
                bool isKnown = Parameters is not null && packet.Payload.SequenceEqual(Parameters.Bytes.Span);
                Parameters = isKnown ? Parameters : PictureParameters.Parse(packet.Payload);
                break;
            case PacketEvent when facts.SelfRefresh.Packet is { } vsc:
                updateIsAnnounced = vsc.Has(VscFlags.Active) && vsc.Has(VscFlags.Selective);
                break;
            case FrameSentEvent sent:
                updateWasSent = sent.Content == FrameContent.Update;
                break;
            case FrameReceivedEvent received:
                Take(received.Frame);
                break;
            case ShownEvent shown when facts.SelfRefresh.ShowsBuffer:
                Show(shown.Crc);
                break;
            case PinEvent when facts.Pins.Fell(Pins.Vccs90):
                Parameters = null;
                break;
        }

        ignoredTiming = facts.Dpcd.IgnoresMsaTiming || (ignoredTiming && !facts.Display.VideoEnded);
        FrameHertz = timingChanged || facts.Display.VideoEnded ? null : FrameHertz;
    }

    // An Mvid that is measured wavers from frame to frame, which is no change of timing.
    private bool SameTiming(in StreamAttributes a, in StreamAttributes b) =>
        (a.Width, a.Height, a.HTotal, a.VTotal) == (b.Width, b.Height, b.HTotal, b.VTotal)
        && Math.Abs(((double)a.Mvid * b.Nvid) - ((double)b.Mvid * a.Nvid))
            <= (1e-4 + facts.Link.Spread) * a.Mvid * b.Nvid;

    private void Take(in FrameReport frame)
    {
        // The source's own word stands in for a packet that was damaged on its way.
        bool isUpdate = updateIsAnnounced || (updateWasSent && frame.ActiveLines < Attributes?.Attributes.Height);
        Arrived =
            IsCompressed(frame) ? FrameContent.Compressed
            : !frame.Has(FrameFlags.Decoded) ? null
            : isUpdate ? FrameContent.Update
            : FrameContent.Whole;
        MayVary = ignoredTiming;
        // i915 clears the bit once the backlight is off, and stops its frames only afterwards.
        ignoredTiming &= facts.Display.IsDarkened;
        FramesReceived += Arrived is null ? 0 : 1;
        TotalsAreSteady = frame.TotalLines > 0 && !timingChanged && !isUpdate && !followsUpdate;
        if (!isUpdate)
        {
            Measure(followsUpdate ? frame with { TotalLines = 0, TotalSymbols = 0 } : frame);
        }

        timingChanged = false;
        updateIsAnnounced = false;
        followsUpdate = isUpdate;
        if (Arrived == FrameContent.Whole)
        {
            Show(frame.Crc);
        }
        else if (Arrived == FrameContent.Compressed)
        {
            CountCompressed(frame);
        }
    }

    // One wrong bit in a VB-ID sets the flag too, but brings no chunks.
    private bool IsCompressed(in FrameReport frame) =>
        frame.Has(FrameFlags.Compressed) && (frame.Chunks > 0 || facts.Dpcd.Decompresses);

    private void Measure(in FrameReport frame)
    {
        if (TotalsAreSteady && Arrived is not null && frame.TotalSymbols > 0)
        {
            ArrivedHertz = facts.Rate?.SymbolClockKhz * 1e3 / frame.TotalSymbols;
        }

        FrameHertz = frame.TotalLines == Attributes?.Attributes.VTotal ? ArrivedHertz : null;
        if (MayVary && ArrivedHertz is { } hertz)
        {
            slowestHertz = Math.Min(slowestHertz, hertz);
            fastestHertz = Math.Max(fastestHertz, hertz);
        }

        bool saysLess =
            Measured is { TotalLines: > 0 } known && (frame.TotalLines == 0 || (MayVary && IsStretched(frame, known)));
        Measured = saysLess ? Measured : frame;
    }

    private static bool IsStretched(in FrameReport frame, in FrameReport shorter) =>
        frame.ActiveLines == shorter.ActiveLines
        && frame.BytesPerLane == shorter.BytesPerLane
        && frame.TotalLines > shorter.TotalLines;

    private void Show(FrameCrc crc) => LastCrc = LastCrc is null || !facts.IsBlanked(crc) ? crc : LastCrc;

    private void CountCompressed(in FrameReport frame)
    {
        FramesCompressed++;
        LastCrc = null;
        double? bits = Parameters?.BppSixteenths / 16.0;
        if (Compression?.Slices != frame.Chunks || Compression.BitsPerPixel != bits)
        {
            Compression = new CompressionSummary(frame.Chunks, bits);
        }
    }
}
