using LinkSim.Formats.Panels;
using LinkSim.Formats.Traces;
using LinkSim.Protocol.AuxChannel;
using LinkSim.Protocol.Dpcd;
using LinkSim.Protocol.Link;
using LinkSim.Protocol.Wire;

namespace LinkSim.Formats.Trainings;

/// <summary>What the source has read from the DPCD and written to it.</summary>
internal sealed class DpcdState
{
    private const int StatusMirrorLength = 4,
        ChannelCodingSet = 0x108;

    private readonly CapabilityState capabilities = new();
    private readonly byte[] status = new byte[LinkStatus.Length];
    private readonly byte?[] written = new byte?[DpcdAddress.LinkRateSet - DpcdAddress.LinkBwSet + 1];
    private readonly bool knowsPanel;
    private bool settingsAreNew;

    public DpcdState(Panel? panel)
    {
        knowsPanel = panel is not null;
        if (panel is not null)
        {
            SortedDictionary<int, byte> own = DerivedDpcd.Of(panel);
            foreach (
                int address in Enumerable
                    .Range(0, DpcdAddress.SupportedRates + RateTable.Length)
                    .Concat(Enumerable.Range(DpcdAddress.ExtendedCapabilities, ReceiverCapabilities.Length))
            )
            {
                Learn(address, [own.GetValueOrDefault(address)]);
            }
        }
    }

    /// <summary>The capabilities as they were read, or else the panel's.</summary>
    public ReceiverCapabilities? Offered => capabilities.Offered;

    public RateChoice Rate { get; } = new();

    public bool MayTrainFast { get; private set; }

    public bool HasLinkSettings => Rate.IsMade && Lanes is not null;

    public int? Lanes =>
        this[DpcdAddress.LaneCountSet] is { } set ? Math.Min(set & 0x1F, LinkConfiguration.MaxLanes) : null;

    /// <summary>The pattern in 102h, which is the idle one outside training.</summary>
    public LinkPattern Pattern => PatternOf(this[DpcdAddress.TrainingPattern] ?? 0);

    /// <summary>Whether the link is a 128b/132b one, whose training follows other rules.</summary>
    public bool HasOtherCoding => (this[ChannelCodingSet] & 2) > 0 || this[DpcdAddress.LinkBwSet] is 1 or 2 or 4;

    public bool IsTraining => Pattern != LinkPattern.Idle;

    /// <summary>103h to 106h, laid out like the transmitter's drive.</summary>
    public uint Drive { get; private set; }

    public bool BacklightOn { get; private set; }

    /// <summary>170h.</summary>
    public PsrConfiguration Psr { get; private set; }

    /// <summary>116h.</summary>
    public AlpmConfiguration Alpm { get; private set; }

    /// <summary>107h bit 7: the MSA's totals do not hold, so that frames may vary in length.</summary>
    public bool IgnoresMsaTiming => (this[DpcdAddress.DownspreadCtrl] & FeatureAddress.IgnoreMsaBit) > 0;

    /// <summary>160h bit 0.</summary>
    public bool Decompresses { get; private set; }

    /// <summary>202h to 207h, as each was last read.</summary>
    public LinkStatus Status => LinkStatus.Parse(status);

    /// <summary>Whether <see cref="Status"/> ends the phase of training that is under way.</summary>
    public bool PhaseIsDone => IsPhaseDone(Lanes ?? 1);

    /// <summary>Whether the latest event was a read of the lane status.</summary>
    public bool StatusWasRead { get; private set; }

    /// <summary>Whether the latest event announced TPS1 anew: after another pattern, or after link settings.</summary>
    public bool AttemptBegan { get; private set; }

    /// <summary>What was last written, since power-on, to an address from 100h to 115h.</summary>
    public byte? this[int address] => written[address - DpcdAddress.LinkBwSet];

    public static DriveLevel LevelOf(uint drive, int lane) => DriveLevel.FromLaneSet((int)(drive >> (8 * lane)));

    /// <summary>
    /// TPS4 apart, bits 3:2 of 102h are not part of the pattern: DPCD 1.1 has its quality pattern there.
    /// </summary>
    public static LinkPattern PatternOf(int set) =>
        (set & 0x0F) == (int)LinkPattern.Tps4 ? LinkPattern.Tps4 : (LinkPattern)(set & 3);

    public static bool Covers(in AuxRequest request, int address) =>
        request.IsNative && (uint)(address - request.Address) < request.Length;

    public bool IsPhaseDone(int lanes) => IsPhaseDone(Status, lanes);

    public bool IsPhaseDone(LinkStatus given, int lanes) =>
        Pattern == LinkPattern.Tps1 ? given.All(lanes, LockEntry.ClockRecovery) : given.IsTrained(lanes);

    public void Add(AuxExchange? latest, PinState pins)
    {
        StatusWasRead = AttemptBegan = false;
        if (pins.Fell(Pins.Vccs90))
        {
            Forget();
        }

        if (latest is { Request.IsNative: true } exchange)
        {
            TakeRead(exchange);
            TakeWrite(exchange);
        }
    }

    /// <summary>Takes bytes that the sink is known to hold.</summary>
    public void Learn(int address, ReadOnlySpan<byte> bytes)
    {
        for (int i = 0; i < bytes.Length; i++)
        {
            Rate.Learn(address + i, bytes[i]);

            // With no panel to go by, other capabilities mean that another sink has been plugged in.
            if (capabilities.Learn(address + i, bytes[i]) && !knowsPanel)
            {
                capabilities.ForgetExtended();
                Forget();
            }
        }
    }

    /// <summary>What was written no longer holds, or may not.</summary>
    public void Forget()
    {
        Array.Clear(written);
        Rate.Forget();
        (Drive, BacklightOn) = (0, false);
        Psr = PsrConfiguration.None;
        Alpm = AlpmConfiguration.None;
        Decompresses = false;
    }

    private void TakeRead(in AuxExchange exchange)
    {
        if (exchange.Read(exchange.Request.Address) is not null)
        {
            Learn(exchange.Request.Address, exchange.Data.Span);
        }

        for (int i = 0; i < status.Length; i++)
        {
            status[i] = exchange.Read(DpcdAddress.Lane01Status + i)
                ?? (i < StatusMirrorLength ? exchange.Read(DpcdAddress.Lane01StatusEsi + i) : null)
                ?? status[i];
        }

        StatusWasRead =
            (exchange.Read(DpcdAddress.Lane01Status) ?? exchange.Read(DpcdAddress.Lane01StatusEsi)) is not null;
        MayTrainFast = exchange.Read(DpcdAddress.MaxDownspread) is { } flags
            ? (flags & 0x40) != 0
            : MayTrainFast || (exchange.Read(DpcdAddress.ExtendedCapabilities + DpcdAddress.MaxDownspread) & 0x40) > 0;
    }

    private void TakeWrite(in AuxExchange exchange)
    {
        LinkPattern before = Pattern;
        for (int i = 0; i < written.Length; i++)
        {
            written[i] = exchange.Wrote(DpcdAddress.LinkBwSet + i) ?? written[i];
        }

        Rate.Set(exchange.Wrote(DpcdAddress.LinkBwSet), exchange.Wrote(DpcdAddress.LinkRateSet));
        Drive = 0;
        for (int lane = 0; lane < LinkConfiguration.MaxLanes; lane++)
        {
            Drive |= (uint)((this[DpcdAddress.TrainingLane0Set + lane] ?? 0) & 0x1B) << (8 * lane);
        }

        settingsAreNew |=
            (
                exchange.Wrote(DpcdAddress.LinkBwSet)
                ?? exchange.Wrote(DpcdAddress.LaneCountSet)
                ?? exchange.Wrote(DpcdAddress.LinkRateSet)
            )
                is not null;
        AttemptBegan =
            exchange.Wrote(DpcdAddress.TrainingPattern) is not null
            && Pattern == LinkPattern.Tps1
            && (before != Pattern || settingsAreNew);
        settingsAreNew &= !AttemptBegan;
        BacklightOn = exchange.Wrote(DpcdAddress.DisplayControl) is { } control ? (control & 1) != 0 : BacklightOn;
        Psr = (PsrConfiguration?)exchange.Wrote(PsrAddress.Configuration) ?? Psr;
        Alpm = (AlpmConfiguration?)exchange.Wrote(PsrAddress.AlpmConfiguration) ?? Alpm;
        Decompresses = exchange.Wrote(DpcdAddress.DscEnable) is { } enable ? (enable & 1) != 0 : Decompresses;
    }
}
