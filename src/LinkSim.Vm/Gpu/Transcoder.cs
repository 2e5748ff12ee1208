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
    private readonly AdaptiveSync sync;
    private readonly SelfRefreshBlock[] selfRefresh;
    private readonly uint first;
    private VideoMode? sent;
    private int? stretchedTo;

    public Transcoder(Wiring gpu, Ddi ddi, Pipe pipe, AdaptiveSync sync)
    {
        this.gpu = gpu;
        this.ddi = ddi;
        this.pipe = pipe;
        this.sync = sync;
        first = gpu.Platform.Transcoder;
        Scanout = new Scanout(gpu, pipe, new DataIslands(gpu));
        selfRefresh = [new Psr1(gpu, ddi, pipe, Scanout), new Psr2(gpu, ddi, pipe, Scanout)];
        ddi.Changed += Follow;
        pipe.FrameBegan += BeginFrame;
        gpu.Registers.AfterTimedWrite(first + Configuration, Follow);
        gpu.Registers.AfterTimedWrite(first + LinkN, Follow);
        gpu.Registers.OnTimedRead(first + Configuration, ReadConfiguration);
    }

    public Scanout Scanout { get; }

    private bool IsEnabled => (Register(Configuration) & Enable) != 0;

    private bool IsHeld => selfRefresh.Any(block => block.HoldsLink);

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

    // A transcoder that has been switched off runs to the end of its frame.
    private uint ReadConfiguration() =>
        (Register(Configuration) & ~IsRunning) | (IsEnabled || gpu.Port.Video.IsPlaying ? IsRunning : 0);

    private void Follow()
    {
        VideoMode? mode = IsEnabled ? Splitter.Read(gpu).Join(ReadMode()) : null;
        pipe.Run(PipeIndex, mode);

        VideoMode? wanted = ddi.TakesVideo ? mode : null;
        if (wanted == sent)
        {
            return;
        }

        sent = wanted;
        if (wanted is not { } next)
        {
            Stop();
        }
        else if (!IsHeld)
        {
            Scanout.Start(next);
        }
        else
        {
            gpu.Unmodelled("a change of timing during self refresh", "the old timing goes on");
        }
    }

    private void Stop()
    {
        Array.ForEach(selfRefresh, block => block.Reset());
        stretchedTo = null;
        Scanout.Stop();
    }

    private void BeginFrame()
    {
        if (!Scanout.IsOn)
        {
            return;
        }

        try
        {
            SendFrame();
        }
        catch (InputException)
        {
            gpu.Unmodelled("packets in a mode whose blanking has no room for the board's", "video stops");
            Stop();
        }
    }

    private void SendFrame()
    {
        Scanout.FollowIslands();
        if (sync.Bounds?.Most != stretchedTo)
        {
            stretchedTo = sync.Bounds?.Most;
            Scanout.Stretch(stretchedTo);
        }

        Array.ForEach(selfRefresh, block => block.BeginFrame());
        if (IsHeld)
        {
            Scanout.Withhold();
        }
        else
        {
            Scanout.Continue(sync.WasPushed);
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
