using System.Text;
using LinkSim.Formats.Scenarios;
using LinkSim.Lab;
using LinkSim.Lab.Benches;
using LinkSim.Protocol;
using LinkSim.Protocol.Datasheets;
using LinkSim.Protocol.Dpcd;
using static System.Buffers.Binary.BinaryPrimitives;

namespace LinkSim.Vm.Gpu;

/// <summary>The Video BIOS Table, in which a laptop's maker tells the driver about the panel.</summary>
internal sealed record Vbt
{
    /// <summary>Of the OpRegion, the piece of firmware memory that holds the table.</summary>
    public const int RegionSize = 8 << 10;

    private const int TableAt = 0x400;
    private const int TableHeadLength = 48;
    private const int BlocksHeadLength = 22;
    private const int BlocksVersion = 212;
    private const int FirstDescriptorAt = 54;
    private const int DescriptorLength = 18;

    // The driver takes a delay of 0 to mean the standard's longest.
    private static readonly BoardTime ShortestDelay = BoardTime.FromMilliseconds(1);

    /// <summary>t3, t8, t9, t10 and t12.</summary>
    public required IReadOnlyList<BoardTime> Delays { get; init; }

    /// <summary>
    /// The EDID's first 18-byte descriptor, which the driver falls back on if it cannot read the EDID.
    /// </summary>
    public required ReadOnlyMemory<byte> PreferredTiming { get; init; }

    public required int Bpc { get; init; }

    public required int PwmHertz { get; init; }

    /// <summary>From 0 to 255.</summary>
    public required int LeastBrightness { get; init; }

    /// <summary>By VESA's interface. Otherwise the driver tries Intel's, and then the pin.</summary>
    public required bool DimsOverAux { get; init; }

    public required bool RefreshesItself { get; init; }

    /// <summary>
    /// What a careful maker would write for the panel, except where the scenario's <c>[source]</c> differs.
    /// </summary>
    public static Vbt For(SourcePort port, Scenario scenario, ServedSink sink, double refreshHz)
    {
        Panel panel = port.Panel;
        SourceSettings source = scenario.Source;
        BoardTime hpdWait = source.Delays.TryGetValue(PowerStep.T3, out BoardTime given)
            ? given
            : BoardTime.FromMilliseconds(panel.Limit(PowerStep.T3).Milliseconds.Max ?? 200);
        PowerStep[] others = [PowerStep.T8, PowerStep.T9, PowerStep.T10, PowerStep.T12];
        return new Vbt
        {
            Delays =
            [
                .. others.Select(port.Pins.Delay).Prepend(hpdWait).Select(delay => BoardTime.Max(delay, ShortestDelay)),
            ],
            PreferredTiming = panel.Edid.Slice(FirstDescriptorAt, DescriptorLength),
            Bpc = panel.Bpc,
            PwmHertz = (int)Math.Round(source.PwmHertz ?? PwmChoice.Hertz(panel, refreshHz, null)),
            LeastBrightness = (int)Math.Ceiling((panel.Backlight.DutyPercent.Min ?? 0) * byte.MaxValue / 100),
            DimsOverAux = source.AuxBacklight ?? PrefersVesa(sink.Backlight, scenario.Test?.Needs),
            RefreshesItself = sink.SelfRefresh is not null,
        };
    }

    public void WriteRegion(Span<byte> region)
    {
        const int Version2 = 2 << 24;

        region.Clear();
        Encoding.ASCII.GetBytes("IntelGraphicsMem", region);
        WriteInt32LittleEndian(region[16..], RegionSize >> 10);
        WriteInt32LittleEndian(region[20..], Version2);

        byte[] blocks =
        [
            .. Block(id: 1, new byte[5]),
            .. Block(id: 2, Outputs()),
            .. RefreshesItself ? Block(id: 9, SelfRefresh()) : [],
            .. Block(id: 12, DriverFeatures()),
            .. Block(id: 27, Edp()),
            .. Block(id: 40, new byte[24]),
            .. Block(id: 42, PanelTimings()),
            .. Block(id: 43, BacklightControl()),
        ];

        Span<byte> table = region[TableAt..];
        Encoding.ASCII.GetBytes("$VBT LINKSIM        ", table);
        Put(table[20..], 100, TableHeadLength, TableHeadLength + BlocksHeadLength + blocks.Length, 0, TableHeadLength);

        Span<byte> data = table[TableHeadLength..];
        Encoding.ASCII.GetBytes("BIOS_DATA_BLOCK ", data);
        Put(data[16..], BlocksVersion, BlocksHeadLength, BlocksHeadLength + blocks.Length);
        blocks.CopyTo(data[BlocksHeadLength..]);
    }

    private static bool PrefersVesa(BacklightOffer offer, SourceFeatures? needed)
    {
        const SourceFeatures Vesa =
            SourceFeatures.AuxBacklight | SourceFeatures.VesaBacklight | SourceFeatures.Luminance;
        return (offer.Has(BacklightInterfaces.Vesa) || offer.Has(BacklightInterfaces.Luminance))
            && (!offer.Has(BacklightInterfaces.Intel) || (needed & Vesa) > 0);
    }

    /// <summary>For 16 panels. The zeros let the link stop, and wake it with 500 us of each pattern.</summary>
    private static byte[] SelfRefresh() => new byte[100];

    private static byte[] Block(byte id, byte[] body) => [id, (byte)body.Length, (byte)(body.Length >> 8), .. body];

    /// <summary>Writes 16-bit numbers, one after the other.</summary>
    private static void Put(Span<byte> target, params ReadOnlySpan<int> numbers)
    {
        for (int i = 0; i < numbers.Length; i++)
        {
            WriteUInt16LittleEndian(target[(2 * i)..], (ushort)Math.Min(numbers[i], ushort.MaxValue));
        }
    }

    /// <summary>One output: a panel on port A, with that port's AUX channel.</summary>
    private static byte[] Outputs()
    {
        const int EntryAt = 5;
        const byte EntryLength = 38;
        const int PanelHandle = 8;
        const int InternalDisplayPort = 0x1806;
        const byte DisplayPortA = 10;
        const byte AuxA = 0x40;

        byte[] body = new byte[EntryAt + EntryLength];
        body[EntryAt - 1] = EntryLength;
        Put(body.AsSpan(EntryAt), PanelHandle, InternalDisplayPort);
        body[EntryAt + 16] = DisplayPortA;
        body[EntryAt + 25] = AuxA;
        return body;
    }

    /// <summary>The panel's other refresh rates may be used, and so may its self refresh.</summary>
    private byte[] DriverFeatures()
    {
        const int PanelIsEdp = 3 << 11;
        const int SwitchesRefresh = 1 << 5;
        const int AllowsSelfRefresh = 1 << 9;

        byte[] body = new byte[19];
        Put(body.AsSpan(7), PanelIsEdp);
        Put(body.AsSpan(17), SwitchesRefresh | (RefreshesItself ? AllowsSelfRefresh : 0));
        return body;
    }

    /// <summary>The first of 16 panels' entries. The zeros ask for the low-swing levels.</summary>
    private byte[] Edp()
    {
        const int DepthAt = 160;

        byte[] body = new byte[400];
        Put(body, [.. Delays.Select(delay => (int)Math.Ceiling(delay.Microseconds / 100.0))]);
        body[DepthAt] = (byte)((Bpc - 6) / 2);
        return body;
    }

    /// <summary>For each of 16 panels: LVDS settings that end in FFFFh, a timing, and a product's identity.</summary>
    private byte[] PanelTimings()
    {
        const int Panels = 16;

        byte[] entry = [.. new byte[36], 0xFF, 0xFF, .. PreferredTiming.Span, .. new byte[10]];
        return [.. Enumerable.Repeat(entry, Panels).SelectMany(bytes => bytes)];
    }

    private byte[] BacklightControl()
    {
        const byte EntryLength = 6;
        const byte ByPwm = 2;
        const int BrightnessAt = 97;
        const int MethodAt = 113;
        const byte ByPortPin = 2;
        const byte ByVesaAux = 5;

        byte[] body = new byte[129];
        body[0] = EntryLength;
        body[1] = ByPwm;
        Put(body.AsSpan(2), PwmHertz);
        body[4] = (byte)LeastBrightness;
        body[BrightnessAt] = byte.MaxValue;
        body[MethodAt] = DimsOverAux ? ByVesaAux : ByPortPin;
        return body;
    }
}
