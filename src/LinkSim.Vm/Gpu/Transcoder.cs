using LinkSim.Protocol.Link;

namespace LinkSim.Vm.Gpu;

/// <summary>Turns the mode that the driver has set into video on the link, for as long as the link takes it.</summary>
internal sealed class Transcoder
{
    // From the transcoder's first register.
    private const uint HorizontalTotal = 0x00;
    private const uint HorizontalSync = 0x08;
    private const uint VerticalTotal = 0x0C;
    private const uint VerticalSync = 0x14;
    private const uint LinkM = 0x40;
    private const uint LinkN = 0x44;
    private const uint Function = 0x400;
    private const uint VariableRefresh = 0x420;
    private const uint SelfRefresh = 0x800;
    private const uint SelectiveUpdate = 0x900;
    private const uint Configuration = 0x10008;

    private const uint Enable = 1u << 31;
    private const uint IsRunning = 1 << 30;
    private const uint PositiveHorizontalSync = 1 << 16;
    private const uint PositiveVerticalSync = 1 << 17;

    private static readonly Field Start = new(15, 0);
    private static readonly Field End = new(31, 16);
    private static readonly Field Ratio = new(23, 0);
    private static readonly Field Depth = new(21, 20);
    private static readonly Field EdpInput = new(14, 12);
    private static readonly int[] Depths = [8, 10, 6, 12];

    private readonly Wiring gpu;
    private readonly Ddi ddi;
    private readonly Pipe pipe;
    private readonly uint first;
    private VideoMode? sent;

    public Transcoder(Wiring gpu, Ddi ddi, Pipe pipe)
    {
        this.gpu = gpu;
        this.ddi = ddi;
        this.pipe = pipe;
        first = gpu.Platform.Transcoder;
        ddi.Changed += Follow;
        pipe.PictureChanged += Show;
        gpu.Registers.AfterTimedWrite(first + Configuration, Follow);
        gpu.Registers.AfterTimedWrite(first + LinkN, Follow);
        gpu.Registers.OnTimedRead(first + Configuration, ReadConfiguration);
        Admit(VariableRefresh, "variable refresh");
        Admit(SelfRefresh, "panel self refresh");
        Admit(SelectiveUpdate, "selective update");
    }

    /// <summary>Video is about to start, in this mode.</summary>
    public event Action<VideoMode>? Starting;

    private bool IsEnabled => (Register(Configuration) & Enable) != 0;

    private int PipeIndex =>
        !gpu.Platform.HasEdpTranscoder
            ? 0
            : EdpInput.Of(Register(Function)) switch
            {
                5 => 1,
                6 => 2,
                _ => 0,
            };

    private uint Register(uint offset) => gpu.Registers[first + offset];

    private void Admit(uint offset, string feature) => gpu.Registers.AfterTimedWrite(first + offset, () =>
        {
            if ((Register(offset) & Enable) != 0)
            {
                gpu.Unmodelled(feature, "plain video goes on");
            }
        });

    // A transcoder that has been switched off runs to the end of its frame.
    private uint ReadConfiguration() =>
        (Register(Configuration) & ~IsRunning) | (IsEnabled || gpu.Port.Video.IsPlaying ? IsRunning : 0);

    private void Follow()
    {
        VideoMode? mode = IsEnabled ? ReadMode() : null;
        pipe.Run(PipeIndex, mode);

        VideoMode? wanted = ddi.TakesVideo ? mode : null;
        if (wanted == sent)
        {
            return;
        }

        sent = wanted;
        if (wanted is { } next)
        {
            Starting?.Invoke(next);
            Show();
        }
        else
        {
            gpu.Port.StopVideo();
        }
    }

    private void Show()
    {
        if (sent is not { } mode)
        {
            return;
        }

        if (!PixelFormat.IsDepth(mode.Bpc))
        {
            gpu.Unmodelled($"{mode.Bpc} bpc", "no video is sent");
            return;
        }

        // The frame to save is the last that the guest drew, and not the black that follows it.
        gpu.Port.Video.HoldLastFrame(pipe.Picture == Plane.Black);
        try
        {
            gpu.Port.StartVideo(mode, pipe.Picture);
        }
        catch (InputException)
        {
            // The link cannot carry the mode. The port has put that into the trace, where it is judged.
        }
    }

    private VideoMode ReadMode()
    {
        double symbolKhz = ddi.Mbps * 100;
        int n = Ratio.Of(Register(LinkN));
        return new VideoMode(
            n == 0 ? 0 : (int)Math.Round(symbolKhz * Ratio.Of(Register(LinkM)) / n),
            ReadAxis(HorizontalTotal, HorizontalSync, PositiveHorizontalSync),
            ReadAxis(VerticalTotal, VerticalSync, PositiveVerticalSync),
            Depths[Depth.Of(Register(Function))]
        );
    }

    // Each field holds a position less one.
    private TimingAxis ReadAxis(uint totalOffset, uint syncOffset, uint positive)
    {
        uint total = Register(totalOffset);
        uint sync = Register(syncOffset);
        return new TimingAxis(
            Active: Start.Of(total) + 1,
            Total: End.Of(total) + 1,
            FrontPorch: Start.Of(sync) - Start.Of(total),
            Sync: End.Of(sync) - Start.Of(sync),
            SyncPositive: (Register(Function) & positive) != 0
        );
    }
}
