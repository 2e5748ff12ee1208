using LinkSim.Protocol.Dpcd;

namespace LinkSim.Protocol.Backlight;

/// <summary>What a panel makes of its PWM pin and of the DPCD writes that it has acknowledged.</summary>
/// <param name="dpcd">Its registers at power-on.</param>
/// <param name="faults">Where it does not do what those offer.</param>
/// <param name="mostNits">The luminance of its full brightness.</param>
internal sealed class PanelBacklight(Func<int, byte> dpcd, BacklightFaults faults, double mostNits)
{
    /// <summary>The top of the range that i915 takes for a panel whose EDID gives none.</summary>
    public const double UsualNits = 512;

    // In 344h and 721h.
    private const int IntelLevelBit = 0x10;
    private const int LuminanceBit = 0x80;

    private const int OuiEnd = IntelAddress.SourceOui + 2;

    private readonly BacklightOffer offer = BacklightOffer.Read(dpcd);
    private readonly Dictionary<int, byte> written = [];
    private readonly byte[] oui = new byte[3];

    // Since when the sink has held Intel's OUI, if it does.
    private BoardTime? intelSince;

    public void LosePower()
    {
        written.Clear();
        Array.Clear(oui);
        intelSince = null;
    }

    public void Write(int address, ReadOnlySpan<byte> bytes, BoardTime now)
    {
        foreach (byte value in bytes)
        {
            if (address is >= IntelAddress.SourceOui and <= OuiEnd)
            {
                WriteOui(address, value, now);
            }
            else if (Takes(address, now))
            {
                written[address] = value;
            }

            address++;
        }
    }

    /// <param name="isLit">The backlight has power, and is enabled by its pin or by 720h.</param>
    /// <param name="duty">Of the PWM pin, from 0 to 1.</param>
    public Brightness Result(bool isLit, double duty)
    {
        if (!isLit)
        {
            return Brightness.Off;
        }

        if (Obeys(BacklightInterfaces.Intel) && (Read(IntelAddress.Control) & IntelLevelBit) != 0)
        {
            return OfNits(Kept(LittleEndian(IntelAddress.Nits, 2)), Brightness.ByIntel);
        }

        if (Obeys(BacklightInterfaces.Luminance) && (Read(DpcdAddress.BacklightMode) & LuminanceBit) != 0)
        {
            int thousandths = LittleEndian(BacklightAddress.Luminance, 3);
            int nits = Kept(thousandths / 1000);
            return OfNits(((1000.0 * nits) + (thousandths % 1000)) / 1000, Brightness.ByLuminance);
        }

        var vesa = new VesaLevel(Read, faults.KeptBits);
        return (Obeys(BacklightInterfaces.Vesa) ? vesa.Mode : VesaMode.Pin) switch
        {
            VesaMode.Aux => new Brightness(vesa.Level, Brightness.ByLevel, Hertz: vesa.Hertz),
            VesaMode.Product => new Brightness(vesa.Level * duty, Brightness.ByProduct, Hertz: vesa.Hertz),
            VesaMode.Pin when offer.LevelByPin => new Brightness(duty, Brightness.ByPin),

            // No register tells the preset. A panel whose driver never sets a level is known to stay at full.
            _ => new Brightness(1, Brightness.ByPreset),
        };
    }

    private void WriteOui(int address, byte value, BoardTime now)
    {
        oui[address - IntelAddress.SourceOui] = value;
        if (!oui.AsSpan().SequenceEqual(IntelAddress.Oui))
        {
            intelSince = null;
        }
        else if (intelSince is null)
        {
            intelSince = now;
        }
        else if (address == OuiEnd && faults.SecondOuiResets)
        {
            written.Clear();
        }
    }

    // Under another OUI, or too soon after Intel's, 344h and 354h are not Intel's registers.
    private bool Takes(int address, BoardTime now) =>
        address switch
        {
            IntelAddress.Control or IntelAddress.Nits or IntelAddress.Nits + 1 => now - intelSince
                >= IntelAddress.OuiWait,
            >= DpcdAddress.BacklightMode and <= BacklightAddress.BitCount or BacklightAddress.Frequency => true,
            _ => address is >= BacklightAddress.Luminance and <= BacklightAddress.Luminance + 2,
        };

    private bool Obeys(BacklightInterfaces way)
    {
        bool isStopped = way != BacklightInterfaces.Intel && faults.OuiStopsVesa && intelSince is not null;
        return offer.Has(way) && !faults.Ignored.HasFlag(way) && !isStopped;
    }

    private Brightness OfNits(double nits, string by)
    {
        double reached = Math.Min(nits, mostNits);
        return new Brightness(reached / mostNits, by, reached);
    }

    private int Kept(int level) => faults.KeptBits is { } bits ? level & ((1 << bits) - 1) : level;

    private int LittleEndian(int address, int length) =>
        Enumerable.Range(0, length).Sum(offset => Read(address + offset) << (8 * offset));

    private byte Read(int address) => written.TryGetValue(address, out byte value) ? value : dpcd(address);
}
