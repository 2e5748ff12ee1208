namespace LinkSim.Vm.Gpu;

/// <summary>Whole lines of the picture.</summary>
internal readonly record struct Band(int Top, int Lines);

/// <summary>
/// Chooses the lines of a selective update. Under manual tracking (selective fetch) they are those that the driver
/// names, right or wrong. Otherwise they reach from the first block of four lines that has changed to the last.
/// </summary>
internal sealed class UpdateTracker(Wiring gpu, Pipe pipe)
{
    public const int BlockLines = 4;

    // From the transcoder's first register.
    private const uint ManualControl = 0x910;

    private const uint Manual = 1u << 31;
    private const uint OneFullFrame = 1 << 3;
    private const uint AlwaysFullFrames = 1 << 2;

    // Of pipe A's primary plane, the only one that selective fetch can feed.
    private const uint FetchPosition = 0x70894;
    private const uint FetchSize = 0x70898;
    private const uint FetchOffset = 0x7089C;

    // In blocks, counted from 1. The end is not included.
    private static readonly Field FirstBlock = new(30, 21);
    private static readonly Field EndBlock = new(20, 11);
    private static readonly Field Vertical = new(31, 16);

    private ReadOnlyMemory<byte> sent;
    private bool isAnnounced;

    public bool IsManual => (Control & Manual) != 0;

    /// <summary>Full frames that would change nothing are left out.</summary>
    public bool HasUpdate =>
        isAnnounced || (IsManual && (Control & AlwaysFullFrames) != 0 && !pipe.Pixels.Equals(sent));

    private ref uint Control => ref gpu.Registers[gpu.Platform.Transcoder + ManualControl];

    public void Note(Disturbance cause) => isAnnounced |= cause != Disturbance.Watch;

    /// <summary>The whole picture is being sent.</summary>
    public void TakeAll()
    {
        sent = pipe.Pixels;
        isAnnounced = false;
        Control &= ~OneFullFrame;
    }

    /// <summary>What is to be sent in this frame, if anything.</summary>
    public Band? Take()
    {
        if (!HasUpdate)
        {
            return null;
        }

        Band band = IsManual ? Named() : Changed();
        TakeAll();
        int lines = Math.Min(band.Lines, pipe.Height - band.Top);
        return band.Top >= 0 && lines > 0 ? band with { Lines = lines } : null;
    }

    private Band Named()
    {
        if ((Control & (OneFullFrame | AlwaysFullFrames)) != 0)
        {
            return new Band(0, pipe.Height);
        }

        int first = FirstBlock.Of(Control);
        var band = new Band((first - 1) * BlockLines, (EndBlock.Of(Control) - first) * BlockLines);
        var fetched = new Band(Vertical.Of(gpu.Registers[FetchPosition]), Vertical.Of(gpu.Registers[FetchSize]) + 1);
        int skipped = Vertical.Of(gpu.Registers[FetchOffset]) - Vertical.Of(gpu.Registers[PlaneState.FirstPixel]);
        if (band.Lines > 0 && !pipe.Pixels.IsEmpty && (fetched != band || skipped != band.Top))
        {
            gpu.Unmodelled("a selective fetch of other lines than the update's", "the update's own lines are sent");
        }

        return band;
    }

    private Band Changed()
    {
        ReadOnlySpan<byte> before = sent.Span;
        ReadOnlySpan<byte> now = pipe.Pixels.Span;
        if (before.Length != now.Length)
        {
            return new Band(0, pipe.Height);
        }

        if (before.SequenceEqual(now))
        {
            return default;
        }

        int lineBytes = now.Length / pipe.Height;
        int top = before.CommonPrefixLength(now) / lineBytes / BlockLines * BlockLines;
        int last = pipe.Height - 1;
        while (
            last > top
            && before.Slice(last * lineBytes, lineBytes).SequenceEqual(now.Slice(last * lineBytes, lineBytes))
        )
        {
            last--;
        }

        return new Band(top, ((last / BlockLines) + 1) * BlockLines - top);
    }
}
