using LinkSim.Protocol.Datasheets;
using LinkSim.Protocol.Link;
using LinkSim.Protocol.Wire;

namespace LinkSim.Tests.Watching;

[Flags]
internal enum GpuBugs
{
    None = 0,
    IgnoresRequests = 1,
    NeverFallsBack = 2,
    IgnoresIrq = 4,
    NoRetryAfterDefer = 8,
    SkipsTrainingWait = 16,
    ForgetsAssr = 32,
    BacklightBeforeVideo = 64,
    SteepRamp = 128,
    SendsNoVideo = 256,
    WrongTotals = 512,
}

/// <summary>
/// A GPU and its driver, on the connector. It takes the mode and the power sequence from the panel, and the link from
/// the DPCD.
/// </summary>
internal sealed class TestGpu(Panel panel) : ConnectorDriver
{
    private const int Write = 0x80,
        Read = 0x90,
        I2cWrite = 0x40,
        I2cRead = 0x50,
        I2cStop = 0x10;
    private const Pins Vccs = Pins.Vccs10 | Pins.Vccs90,
        LedVccs = Pins.LedVccs10 | Pins.LedVccs90;

    private byte[] caps;
    private TestPhy phy;

    public GpuBugs Bugs { get; init; }

    /// <summary>Whether it drives the rails and the backlight, as an eDP output does.</summary>
    public bool DrivesPins { get; init; }

    /// <summary>Its rails and its backlight are on before it is plugged in.</summary>
    public bool StartsPowered { get; init; }

    /// <summary>White unless told otherwise. Frames count from each training.</summary>
    public Painter Paint { get; init; } = (_, _, _, _) => 255;

    public int Bpc { get; init; } = panel.Bpc;

    public double PwmHertz { get; init; } = 2000;

    /// <summary>How long it shows video before it switches off, in microseconds.</summary>
    public double ShowsFor { get; init; } = double.PositiveInfinity;

    /// <summary>Null for a perfect transmitter and cable.</summary>
    public CableFaults Cable { get; init; }

    /// <summary>By how much the link's clock is slower on average, which Mvid does not show.</summary>
    public double Slowing { get; init; }

    /// <summary>By how much the pixel clock is too fast, as Mvid gives it.</summary>
    public double ClockError { get; init; }

    /// <summary>As in DPCD 103h, for each lane of the last training.</summary>
    public byte[] Levels { get; private set; }

    public List<byte> Edid { get; } = [];

    private VideoTiming Timing =>
        panel.Modes[0].Timing is var timing && Has(GpuBugs.WrongTotals)
            ? timing with
            {
                Vertical = timing.Vertical with { Total = timing.Vertical.Total + 1 },
            }
            : timing with
            {
                PixelClockKhz = (int)(timing.PixelClockKhz * (1 + ClockError)),
            };

    protected override void Run()
    {
        PowerOn();
        WaitFor(() => Hpd, double.PositiveInfinity);
        try
        {
            Backlight(on: Has(GpuBugs.BacklightBeforeVideo));
            Detect();
            Enable();
            Delay(Step(PowerStep.T8, 500));
            Backlight(on: true);
            ServeHpd();
        }
        catch (IOException)
        {
            // It gives up.
        }

        PowerOff();
    }

    private bool Has(GpuBugs bug) => (Bugs & bug) != 0;

    private double Step(PowerStep step, double microseconds) =>
        1000 * panel.Limit(step).Milliseconds.Clamp(microseconds / 1000);

    private void Ramp(Pins first, Pins second, double microseconds)
    {
        Pins ^= first;
        Delay(microseconds);
        Pins ^= second;
    }

    private void PowerOn()
    {
        if (StartsPowered)
        {
            Pins = Vccs | LedVccs | Pins.LedEn;
            Pwm(PwmHertz);
        }
        else if (DrivesPins)
        {
            Delay(100);
            Ramp(Pins.Vccs10, Pins.Vccs90, Has(GpuBugs.SteepRamp) ? 0 : Step(PowerStep.T1, 100));
        }
    }

    private void PowerOff()
    {
        Backlight(on: false);
        if (phy is { Pattern: LinkPattern.Video })
        {
            Delay(Step(PowerStep.T9, 100));
            phy.Pattern = LinkPattern.Idle;
            Delay(Timing.FramePeriod.Microseconds + 200);
        }

        Link = null;
        Delay(Step(PowerStep.T10, 100));
        if (DrivesPins)
        {
            Ramp(Pins.Vccs90, Pins.Vccs10, Step(PowerStep.T11, 100));
        }
    }

    private void Backlight(bool on)
    {
        if (!DrivesPins || on == ((Pins & Pins.LedEn) != 0))
        {
            return;
        }

        if (on)
        {
            Ramp(Pins.LedVccs10, Pins.LedVccs90, Step(PowerStep.TA, 50));
            Delay(Step(PowerStep.TC, 50));
            Pwm(PwmHertz);
            Delay(Step(PowerStep.TE, 50));
            Pins |= Pins.LedEn;
        }
        else
        {
            Pins &= ~Pins.LedEn;
            Delay(Step(PowerStep.TF, 50));
            Pwm(null);
            Delay(Step(PowerStep.TD, 50));
            Ramp(Pins.LedVccs90, Pins.LedVccs10, Step(PowerStep.TB, 50));
        }
    }

    private void Detect()
    {
        caps = Aux(Read, 0x000, 15);
        caps = (caps[0xE] & 0x80) != 0 ? Aux(Read, 0x2200, 15) : caps;
        Aux(Write, 0x600, 1, 1);
        Edid.Clear();
        try
        {
            while (Edid.Count < 128 * (Edid.Count < 128 ? 1 : 1 + Edid[126]))
            {
                if (Edid.Count % 256 == 0)
                {
                    Aux(I2cWrite, 0x30, 1, (byte)(Edid.Count / 256));
                    Aux(I2cWrite, 0x50, 1, 0);
                }

                Edid.AddRange(Aux(I2cRead, 0x50, Math.Min(16, 128 - (Edid.Count % 128))));
            }

            Aux(I2cStop, 0x50, 0);
        }
        catch (IOException)
        {
            // It knows the mode anyway.
        }
    }

    private void Enable()
    {
        IEnumerable<LinkConfiguration> links =
            from lanes in (int[])[4, 2, 1]
            from rate in LinkRate.Standard.Reverse()
            let link = new LinkConfiguration(lanes, rate)
            where
                lanes <= (caps[2] & 0x1F)
                && rate.Code <= caps[1]
                && FramePlan.TryCreate(Timing, new PixelFormat(Bpc), link, out _) is null
            select link;

        // After a loss, the link that worked gets the first try.
        if (!links.OrderBy(link => link != phy?.Link).Take(Has(GpuBugs.NeverFallsBack) ? 1 : int.MaxValue).Any(Train))
        {
            throw new IOException("No link trains.");
        }

        Delay(Step(PowerStep.T6, 100));
        if (!Has(GpuBugs.SendsNoVideo))
        {
            phy.Show(Timing, Bpc, Paint, Slowing);
        }
    }

    private bool Train(LinkConfiguration link)
    {
        bool assr = (caps[0xD] & 1) != 0;
        int interval = 4000 * (caps[0xE] & 0x7F),
            equaliser = (caps[3] & 0x80) != 0 ? 7
            : (caps[2] & 0x40) != 0 ? 3
            : 2;
        byte[] levels = Levels = new byte[link.Lanes];
        Aux(Write, 0x100, 2, (byte)link.Rate.Code, (byte)(link.Lanes | (caps[2] & 0x80)));
        Aux(Write, 0x10A, 1, (byte)(assr && !Has(GpuBugs.ForgetsAssr) ? 1 : 0));
        phy = new TestPhy(link, (caps[2] & 0x80) != 0, assr);
        Link = Cable is null ? phy : new TestCable(phy, Cable, levels);
        bool trained =
            Phase(1, levels, 0x1, caps[0] >= 0x14 ? 100 : Math.Max(100, interval))
            && Phase(equaliser, levels, 0x7, Math.Max(400, interval));
        phy.Pattern = LinkPattern.Idle;
        Aux(Write, 0x102, 1, 0);
        return trained;
    }

    private bool Phase(int pattern, byte[] levels, int wanted, int wait)
    {
        phy.Pattern = (LinkPattern)pattern;
        Aux(Write, 0x102, 1 + levels.Length, [(byte)(pattern == 7 ? 7 : 0x20 | pattern), .. levels]);
        for (int tries = 0; tries < 5; tries++)
        {
            Delay(Has(GpuBugs.SkipsTrainingWait) ? 0 : wait);
            byte[] status = Aux(Read, 0x202, 6);
            if (Reaches(status, wanted) || (pattern != 1 && !Reaches(status, 0x1)))
            {
                return Reaches(status, wanted);
            }

            for (int lane = 0; lane < levels.Length && !Has(GpuBugs.IgnoresRequests); lane++)
            {
                int asked = status[4 + (lane / 2)] >> (4 * (lane % 2)),
                    emphasis = (asked >> 2) & 3;
                levels[lane] = (byte)(Math.Min(asked & 3, 3 - emphasis) | (emphasis << 3));
            }

            Aux(Write, 0x103, levels.Length, levels);
        }

        return false;
    }

    private bool Reaches(byte[] status, int wanted) =>
        Enumerable.Range(0, phy.Link.Lanes).All(lane => ((status[lane / 2] >> (4 * (lane % 2))) & wanted) == wanted)
        && (wanted == 0x1 || (status[2] & 1) != 0);

    private void ServeHpd()
    {
        double end = Now.Microseconds + ShowsFor;
        while (WaitFor(() => HpdPulse is not null && !Has(GpuBugs.IgnoresIrq), end - Now.Microseconds))
        {
            long length = HpdPulse.Value.Microseconds;
            HpdPulse = null;
            if (length > 2000)
            {
                Detect();
            }

            if (length >= 250 && !Reaches(Aux(Read, 0x200, 6)[2..], 0x7))
            {
                Enable();
            }
        }
    }

    /// <summary>Returns the bytes read.</summary>
    /// <exception cref="IOException">The sink refused, or the tries ran out.</exception>
    private byte[] Aux(int command, int address, int length, params byte[] data)
    {
        byte[] header = [(byte)(command | (address >> 16)), (byte)(address >> 8), (byte)address];
        for (int tries = 0; tries < 32; tries++)
        {
            byte[] reply = Transfer(length == 0 ? header : [.. header, (byte)(length - 1), .. data]);
            if (
                reply is [0, ..]
                && reply.Length
                    > command switch
                    {
                        Read => length,
                        I2cRead => 1,
                        _ => 0,
                    }
            )
            {
                return reply[1..];
            }

            if (reply is [0x10 or 0x40, ..] || (reply is [0x20 or 0x80] && Has(GpuBugs.NoRetryAfterDefer)))
            {
                break;
            }
        }

        throw new IOException($"The access to {address:X}h failed.");
    }
}
