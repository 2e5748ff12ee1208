using LinkSim.Protocol.Dpcd;

namespace LinkSim.Formats.Dumps.Finds;

/// <summary>
/// What dumps and logs tell of a sink's fixed registers. Settings and status are dropped on the way in: they show one
/// moment of one link, and as power-on values they would break training.
/// </summary>
internal sealed class DpcdImage
{
    private const int MsoLinksMask = 0x07;

    // Receiver capabilities; the sink's and a branch's identity; eDP capabilities; the backlight's range; extended
    // capabilities.
    private static readonly (int First, int Last)[] Fixed =
    [
        (0x000, 0x0FF),
        (0x400, 0x40B),
        (0x500, 0x50B),
        (0x700, 0x71F),
        (0x725, 0x726),
        (0x2200, 0x22FF),
    ];

    private readonly SortedDictionary<int, (byte Value, string Place)> bytes = [];

    // Registers that may differ from one dump to the next, so the last value that says anything counts.
    private readonly SortedDictionary<int, byte> asides = [];

    public bool IsEmpty => bytes.Count == 0;

    /// <summary>Some bytes were given that are not fixed.</summary>
    public bool DroppedAny { get; private set; }

    /// <summary>The source had switched compression on, at 160h.</summary>
    public bool EnablesDsc { get; set; }

    /// <summary>The links of a segmented panel, from 7A4h.</summary>
    public int MsoLinks => asides.At(DpcdAddress.MsoLinks) & MsoLinksMask;

    /// <summary>
    /// What describes the sink among registers that change: the frames that its exit from self refresh takes, and
    /// Intel's capabilities where Intel's OUI had been written.
    /// </summary>
    public IEnumerable<(int Address, byte Value)> Gleaned =>
        asides
            .Where(each => each.Key == PsrAddress.Resync || (IntelAddress.IsCapability(each.Key) && HasIntelOui))
            .Select(each => (each.Key, each.Value))
            .Where(each => each.Value != 0);

    /// <summary>The first register that was given two values.</summary>
    public string? Conflict { get; private set; }

    public IEnumerable<(int Address, byte Value)> All => bytes.Select(entry => (entry.Key, entry.Value.Value));

    private bool HasIntelOui => IntelAddress.HasOui(asides.At);

    public byte? this[int address] => bytes.TryGetValue(address, out var known) ? known.Value : null;

    /// <summary>A DPCD revision, a rate (which is 0 beside a rate table) and a lane count.</summary>
    public static bool StartsAsCapabilities(ReadOnlySpan<byte> start) =>
        start is [(>= 0x10 and <= 0x14) or 0x20 or 0x21, var rate, var lanes, ..]
        && (rate == 0 || LinkRate.All.Contains(new LinkRate(rate)))
        && LinkConfiguration.IsLaneCount(lanes & 0x1F);

    public byte? Capability(int address) => ReceiverCapabilities.Byte(address, at => this[at]);

    public void Add(long address, ReadOnlySpan<byte> values, string place)
    {
        foreach (byte value in values)
        {
            if (!IsFixed(address))
            {
                DroppedAny = true;
                EnablesDsc |= address == DpcdAddress.DscEnable && (value & 1) != 0;
                KeepAside(address, value);
            }
            else if (
                !bytes.TryAdd((int)address, (value, place))
                && bytes[(int)address] is var first
                && first.Value != value
            )
            {
                Conflict ??= $"DPCD {address:X3}h is {first.Value:X2}h ({first.Place}) and also {value:X2}h ({place})";
            }

            address++;
        }
    }

    public void Add(DpcdImage other, string file)
    {
        foreach (var (address, (value, place)) in other.bytes)
        {
            Add(address, [value], $"{file}, {place}");
        }

        DroppedAny |= other.DroppedAny;
        EnablesDsc |= other.EnablesDsc;
        foreach (var (address, value) in other.asides)
        {
            KeepAside(address, value);
        }

        Conflict ??= other.Conflict is null ? null : $"In {file}, {other.Conflict}";
    }

    /// <summary>Keeps a register that is not fixed, if it is one of the few that tell of the sink.</summary>
    public void KeepAside(long address, byte value)
    {
        bool isTelling =
            address is DpcdAddress.MsoLinks or PsrAddress.Resync
            || address - IntelAddress.SourceOui is >= 0 and < IntelAddress.OuiLength
            || IntelAddress.IsCapability(address);
        if (isTelling && value != 0)
        {
            asides[(int)address] = (byte)(
                address == PsrAddress.Resync ? value & SelfRefreshOffer.MaxResyncFrames : value
            );
        }
    }

    public static bool IsFixed(long address) =>
        Array.Exists(Fixed, range => address >= range.First && address <= range.Last);
}
