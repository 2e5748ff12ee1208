using LinkSim.Formats.Traces;
using LinkSim.Protocol.Dpcd;
using LinkSim.Protocol.Wire;

namespace LinkSim.Judging.State;

/// <summary>A brightness that a source has written, in the unit of its interface.</summary>
internal readonly record struct BrightnessRequest(BacklightInterfaces Interface, double Value);

/// <summary>What the source has written to the backlight's registers since power-on.</summary>
internal sealed class BacklightSettings(RunFacts facts)
{
    private const int ModeMask = 0x03,
        ModeByAux = 2,
        ModeProduct = 3,
        PassesFrequency = 0x04,
        ByLuminance = 0x80,
        IntelByAux = 0x10,
        BitCountMask = 0x1F;

    private readonly Dictionary<int, byte> written = [];

    /// <summary>The interfaces that 721h and 344h have been told to obey.</summary>
    public BacklightInterfaces Chosen { get; private set; }

    /// <summary>The level comes from an interface that the sink offers, and nothing from LED_PWM.</summary>
    public bool IgnoresPwm { get; private set; }

    /// <summary>What the latest event asked for, if it was a write of a level.</summary>
    public BrightnessRequest? Request { get; private set; }

    /// <summary>VESA's level, or null if none has been written.</summary>
    public int? Level =>
        !written.ContainsKey(BacklightAddress.Level) && !written.ContainsKey(BacklightAddress.Level + 1) ? null
        : facts.Offers.Backlight.TwoBytes ? (this[BacklightAddress.Level] << 8) | this[BacklightAddress.Level + 1]
        : this[BacklightAddress.Level];

    /// <summary>724h. Below its least, a sink uses the least.</summary>
    public int Bits => Math.Max(this[BacklightAddress.BitCount] & BitCountMask, facts.Offers.Backlight.MinBits);

    /// <summary>Another maker's OUI gives the registers from 340h on other meanings.</summary>
    public bool HasIntelOui =>
        this[IntelAddress.SourceOui] == IntelAddress.Oui[0]
        && this[IntelAddress.SourceOui + 1] == IntelAddress.Oui[1]
        && this[IntelAddress.SourceOui + 2] == IntelAddress.Oui[2];

    public bool HasOtherOui => written.ContainsKey(IntelAddress.SourceOui + 2) && !HasIntelOui;

    private byte this[int address] => written.TryGetValue(address, out byte value) ? value : facts.Offers[address];

    public void Add()
    {
        Request = null;
        if (facts.Pins.Fell(Pins.Vccs90))
        {
            written.Clear();
            Choose();
        }

        if (facts.Exchange is { Request: { IsWrite: true, IsNative: true } } exchange)
        {
            Take(exchange);
        }
    }

    private static bool Wrote(in AuxExchange exchange, int first, int count) =>
        exchange.Wrote(Math.Clamp(exchange.Request.Address, first, first + count - 1)) is not null;

    private void Take(in AuxExchange exchange)
    {
        for (int address = exchange.Request.Address; exchange.Wrote(address) is { } value; address++)
        {
            if (
                address
                is (>= IntelAddress.SourceOui and < IntelAddress.EarlyUpdate)
                    or (>= DpcdAddress.BacklightMode and <= BacklightAddress.Luminance + 2)
            )
            {
                written[address] = value;
            }
        }

        Choose();
        if (Wrote(exchange, BacklightAddress.Luminance, 3))
        {
            Request = new(BacklightInterfaces.Luminance, LittleEndian(BacklightAddress.Luminance, 3) / 1000.0);
        }
        else if (Wrote(exchange, BacklightAddress.Level, 2))
        {
            Request = new(BacklightInterfaces.Vesa, Level ?? 0);
        }
        else if (Wrote(exchange, IntelAddress.Nits, 2) && !HasOtherOui)
        {
            Request = new(BacklightInterfaces.Intel, LittleEndian(IntelAddress.Nits, 2));
        }
    }

    private int LittleEndian(int address, int count) =>
        Enumerable.Range(0, count).Sum(index => this[address + index] << (8 * index));

    private void Choose()
    {
        int mode = written.GetValueOrDefault(DpcdAddress.BacklightMode);
        bool isIntel = (written.GetValueOrDefault(IntelAddress.Control) & IntelByAux) != 0 && !HasOtherOui;
        BacklightInterfaces vesa =
            (mode & ByLuminance) != 0 ? BacklightInterfaces.Luminance
            : (mode & ModeMask) is ModeByAux or ModeProduct ? BacklightInterfaces.Vesa
            : BacklightInterfaces.None;
        Chosen = vesa | (isIntel ? BacklightInterfaces.Intel : BacklightInterfaces.None);
        bool usesPin = (mode & ModeMask) == ModeProduct || (mode & PassesFrequency) != 0;
        IgnoresPwm = facts.Offers.Backlight.Has(Chosen) && !usesPin;
    }
}
