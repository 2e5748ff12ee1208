using System.Globalization;
using LinkSim.Protocol.Text;
using static LinkSim.DpcdAddress;

namespace LinkSim.Protocol.Dpcd;

/// <summary>
/// The one table of DPCD registers: for names, decoding, and which bits the sink lets a source write.
/// </summary>
internal static partial class DpcdMap
{
    /// <summary>By the low three bits of a lane's status.</summary>
    public static readonly string[] LaneStates =
    [
        "no lock",
        "CR",
        "EQ",
        "CR+EQ",
        "symbol lock",
        "CR+symbol lock",
        "EQ+symbol lock",
        "CR+EQ+symbol lock",
    ];

    private const byte All = 0xFF;

    private static readonly DpcdField[] RevisionFields = [new(0xFF, "DPCD", value => $"{value >> 4}.{value & 15}")];
    private static readonly DpcdField[] RateFields =
    [
        new(0xFF, "", code => code == 0 ? "none" : RateCode.Describe(RateCode.Mbps(code))),
    ];
    private static readonly DpcdField[] LaneCapFields =
    [
        Lanes(),
        new(0x20, "post-training adjust"),
        new(0x40, "TPS3"),
        new(0x80, "enhanced framing"),
    ];
    private static readonly DpcdField[] SpreadCapFields =
    [
        new(1, "0.5 % down-spread"),
        new(0x40, "training without AUX"),
        new(0x80, "TPS4"),
    ];
    private static readonly DpcdField[] IntervalFields =
    [
        new(0x7F, "wait", n => n == 0 ? "400 us" : $"{4 * n} ms"),
        new(0x80, "extended capabilities"),
    ];
    private static readonly DpcdField[] DriveFields =
    [
        new(3, "swing"),
        new(4, "maximum swing"),
        new(0x18, "pre-emphasis"),
        new(0x20, "maximum pre-emphasis"),
    ];
    private static readonly DpcdField[] CountFields = [new(0x3F, "sinks")];
    private static readonly DpcdField[] IrqFields =
    [
        new(2, "automated test"),
        new(4, "content protection"),
        new(0x40, "sink-specific"),
    ];
    private static readonly DpcdField[] AlignFields =
    [
        new(1, "lanes", done => done != 0 ? "aligned" : "not aligned"),
        new(0x80, "status updated"),
    ];
    private static readonly DpcdField[] SinkFields = [new(1, "video", shown => shown != 0 ? "in sync" : "not in sync")];
    private static readonly DpcdField[] PatternFields = [new(0x0F, "", n => n switch
            {
                0 => "not training",
                <= 3 => $"TPS{n}",
                7 => "TPS4",
                _ => $"pattern {n}",
            }), new(0x20, "scrambling off")];

    private static readonly DpcdRegister[] Capabilities =
    [
        new(Revision, "DPCD_REV", RevisionFields),
        new(MaxLinkRate, "MAX_LINK_RATE", RateFields),
        new(MaxLaneCount, "MAX_LANE_COUNT", LaneCapFields),
        new(MaxDownspread, "MAX_DOWNSPREAD", SpreadCapFields),
        new(0x004, "NORP", new DpcdField(1, "", n => Words.Count(n + 1, "receiver port"))),
        new(0x005, "DOWNSTREAMPORT_PRESENT", new DpcdField(1, "branch device")),
        new(0x006, "MAIN_LINK_CHANNEL_CODING", new DpcdField(1, "8b/10b")),
        new(
            0x007,
            "DOWN_STREAM_PORT_COUNT",
            new(0x0F, "ports"),
            new(0x40, "can ignore MSA timing"),
            new(0x80, "has OUI")
        ),
        new(0x008, "RECEIVE_PORT_0_CAP_0", new DpcdField(2, "local EDID")),
        new(0x009, "RECEIVE_PORT_0_BUFFER_SIZE"),
        new(0x00A, "RECEIVE_PORT_1_CAP_0", new DpcdField(2, "local EDID")),
        new(0x00B, "RECEIVE_PORT_1_BUFFER_SIZE"),
        new(0x00C, "I2C_SPEED_CAP"),
        new(
            EdpConfigurationCap,
            "EDP_CONFIGURATION_CAP",
            new(1, "ASSR"),
            new(2, "framing change"),
            new(8, "registers at 700h")
        ),
        new(TrainingInterval, "TRAINING_AUX_RD_INTERVAL", IntervalFields),
        new(0x00F, "ADAPTER_CAP"),
    ];

    // They are named for the sake of logs. No board holds them.
    private static readonly DpcdRegister[] RepeaterRegisters =
    [
        new(
            Repeaters.First,
            "LT_TUNABLE_PHY_REPEATER_FIELD_DATA_STRUCTURE_REV",
            new DpcdField(0xFF, "revision", value => $"{value >> 4}.{value & 15}")
        ),
        new(Repeaters.First + 1, "MAX_LINK_RATE_PHY_REPEATER", RateFields),
        new(
            Repeaters.First + 2,
            "PHY_REPEATER_CNT",
            new DpcdField(0xFF, "", n =>
                n == 0 || int.IsPow2(n)
                    ? Words.Count(n == 0 ? 0 : Repeaters.Max - int.Log2(n), "repeater")
                    : $"value {n}"
            )
        ),
        new(Repeaters.First + 3, "PHY_REPEATER_MODE", new DpcdField(0xFF, "", n => n switch
                {
                    0x55 => "transparent",
                    0xAA => "non-transparent",
                    _ => $"value {n}",
                })),
        new(Repeaters.First + 4, "MAX_LANE_COUNT_PHY_REPEATER", Lanes()),
        new(Repeaters.First + 5, "PHY_REPEATER_EXTENDED_WAIT_TIMEOUT"),
        .. Enumerable.Range(1, Repeaters.Max).SelectMany(OfRepeater),
    ];

    /// <summary>The registers of the sink itself.</summary>
    public static IReadOnlyList<DpcdRegister> Registers { get; } =
    [
        .. Capabilities,
        new(SupportedRates, "SUPPORTED_LINK_RATES")
        {
            Length = RateTable.Length,
            Whole = table => string.Join(", ", RateTable.Mbps(table).Select(RateCode.Describe).DefaultIfEmpty("none")),
        },
        new(0x021, "MSTM_CAP", new DpcdField(1, "MST")),
        new(LinkBwSet, "LINK_BW_SET", RateFields) { Writable = All },
        new(LaneCountSet, "LANE_COUNT_SET", Lanes(), new(0x80, "enhanced framing")) { Writable = All },
        new(TrainingPattern, "TRAINING_PATTERN_SET", PatternFields) { Writable = All },
        .. Each(4, lane => new(TrainingLane0Set + lane, $"TRAINING_LANE{lane}_SET", DriveFields) { Writable = All }),
        new(DownspreadCtrl, "DOWNSPREAD_CTRL", new(0x10, "spread"), new(0x80, "ignore MSA timing")) { Writable = All },
        new(0x108, "MAIN_LINK_CHANNEL_CODING_SET", new DpcdField(1, "8b/10b")) { Writable = All },
        new(
            EdpConfigurationSet,
            "EDP_CONFIGURATION_SET",
            new(1, "ASSR"),
            new(2, "framing change"),
            new(0x80, "self test")
        )
        {
            Writable = All,
        },
        .. Each(4, lane => new(0x10B + lane, $"LINK_QUAL_LANE{lane}_SET") { Writable = All }),
        new(LinkRateSet, "LINK_RATE_SET", new DpcdField(7, "table entry")) { Writable = All },
        new(SinkCount, "SINK_COUNT", CountFields),
        new(IrqVector, "DEVICE_SERVICE_IRQ_VECTOR", IrqFields) { ClearedByOne = All },
        new(Lane01Status, "LANE0_1_STATUS", LaneStatus(0)),
        new(Lane23Status, "LANE2_3_STATUS", LaneStatus(2)),
        new(LaneAlignStatus, "LANE_ALIGN_STATUS_UPDATED", AlignFields),
        new(SinkStatus, "SINK_STATUS", SinkFields),
        new(AdjustRequest01, "ADJUST_REQUEST_LANE0_1", Requests(0)),
        new(AdjustRequest23, "ADJUST_REQUEST_LANE2_3", Requests(2)),
        .. Each(4, lane =>
            new(
                SymbolErrorCount + (2 * lane),
                $"SYMBOL_ERROR_COUNT_LANE{lane}",
                new(0x7FFF, "errors"),
                new(0x8000, "valid")
            )
            {
                Length = 2,
            }
        ),
        new(
            TestRequest,
            "TEST_REQUEST",
            new(1, "training"),
            new(2, "video pattern"),
            new(4, "EDID read"),
            new(8, "PHY pattern")
        ),
        new(TestLinkRate, "TEST_LINK_RATE", RateFields),
        new(TestLaneCount, "TEST_LANE_COUNT", Lanes()),
        new(TestPattern, "TEST_PATTERN", Choice(0xFF, "", "none", "ramp", "lines", "squares")),
        new(TestCrc, "TEST_CRC_R_CR", Crc()) { Length = 2 },
        new(TestCrc + 2, "TEST_CRC_G_Y", Crc()) { Length = 2 },
        new(TestCrc + 4, "TEST_CRC_B_CB", Crc()) { Length = 2 },
        new(TestSinkMisc, "TEST_SINK_MISC", new(0x0F, "count"), new(0x20, "CRC supported")),
        new(0x248, "PHY_TEST_PATTERN"),
        new(TestResponse, "TEST_RESPONSE", new(1, "ACK"), new(2, "NAK"), new(4, "checksum written")) { Writable = All },
        new(TestEdidChecksum, "TEST_EDID_CHECKSUM") { Writable = All },
        new(TestSink, "TEST_SINK", new DpcdField(1, "CRC running")) { Writable = All },
        new(0x300, "SOURCE_OUI") { Length = 3, Writable = All },
        new(0x303, "SOURCE_DEVICE_ID") { Length = 9, Writable = All },
        new(0x400, "SINK_OUI") { Length = 3 },
        new(0x403, "SINK_DEVICE_ID") { Length = 9 },
        new(SetPower, "SET_POWER", new DpcdField(7, "", n => n switch
                {
                    1 => "on",
                    2 => "asleep",
                    5 => "asleep, AUX awake",
                    _ => $"state {n}",
                })) { Writable = 7 },
        new(EdpRevision, "EDP_DPCD_REV", Choice(0xFF, "eDP", "1.1", "1.2", "1.3", "1.4", "1.4a", "1.4b")),
        new(SinkCountEsi, "SINK_COUNT_ESI", CountFields),
        new(SinkCountEsi + 1, "DEVICE_SERVICE_IRQ_VECTOR_ESI0", IrqFields),
        new(Lane01StatusEsi, "LANE0_1_STATUS_ESI", LaneStatus(0)),
        new(Lane01StatusEsi + 1, "LANE2_3_STATUS_ESI", LaneStatus(2)),
        new(Lane01StatusEsi + 2, "LANE_ALIGN_STATUS_UPDATED_ESI", AlignFields),
        new(Lane01StatusEsi + 3, "SINK_STATUS_ESI", SinkFields),
        .. Capabilities.Select(register =>
            register with
            {
                Address = ExtendedCapabilities + register.Address,
                Name = $"DP13_{register.Name}",
            }
        ),
        .. SelfRefreshRegisters(),
        .. ReplayRegisters(),
        .. BacklightRegisters(),
        .. IntelRegisters(),
        .. CompressionRegisters(),
        .. StreamRegisters(),
    ];

    /// <summary>The register that holds <paramref name="address"/>, if it has a name.</summary>
    public static DpcdRegister? At(int address) =>
        (address < Repeaters.First ? Registers : RepeaterRegisters).FirstOrDefault(register =>
            address >= register.Address && address < register.Address + register.Length
        );

    /// <summary>Reads a register's name, with or without Linux's DP_ prefix, or an address in hex.</summary>
    /// <exception cref="InputException">It is neither.</exception>
    public static int ParseAddress(string text)
    {
        string name = text.Trim().Replace('-', '_');
        name = name.StartsWith("DP_", StringComparison.OrdinalIgnoreCase) ? name[3..] : name;
        if (
            Registers.FirstOrDefault(register => register.Name.Equals(name, StringComparison.OrdinalIgnoreCase)) is
            { } named
        )
        {
            return named.Address;
        }

        return TryParseHex(text) switch
        {
            null => throw new InputException(
                $"{Words.Quote(text)} is neither a hex address nor a DPCD register; "
                    + $"the nearest name is {Words.Nearest(name, Registers.Select(register => register.Name))}."
            ),
            > AuxChannel.AuxRequest.MaxAddress => throw new InputException(
                $"The address {Words.Quote(text)} is beyond the last one, FFFFFh."
            ),
            { } address => (int)address,
        };
    }

    /// <summary>Reads 0x1F, 1Fh or 1F.</summary>
    public static ulong? TryParseHex(string text)
    {
        ReadOnlySpan<char> digits = text.AsSpan().Trim();
        digits =
            digits.StartsWith("0x", StringComparison.OrdinalIgnoreCase) ? digits[2..]
            : digits.EndsWith("h", StringComparison.OrdinalIgnoreCase) ? digits[..^1]
            : digits;
        return ulong.TryParse(digits, NumberStyles.AllowHexSpecifier, CultureInfo.InvariantCulture, out ulong value)
            ? value
            : null;
    }

    /// <summary>Cuts a run of bytes at the registers' edges. Bytes without a name stay together, up to 16.</summary>
    public static IEnumerable<(int Address, ReadOnlyMemory<byte> Bytes, DpcdRegister? Register)> Split(
        int address,
        ReadOnlyMemory<byte> bytes
    )
    {
        while (!bytes.IsEmpty)
        {
            DpcdRegister? register = At(address);
            int length = 1;
            while (length < Math.Min(bytes.Length, 16) && ReferenceEquals(At(address + length), register))
            {
                length++;
            }

            yield return (address, bytes[..length], register);
            address += length;
            bytes = bytes[length..];
        }
    }

    private static IEnumerable<DpcdRegister> Each(int count, Func<int, DpcdRegister> make) =>
        Enumerable.Range(0, count).Select(make);

    private static IEnumerable<DpcdRegister> OfRepeater(int repeater)
    {
        int pattern = Repeaters.Pattern(repeater),
            status = Repeaters.Status(repeater),
            requests = Repeaters.Requests(repeater);
        DpcdRegister[] registers =
        [
            new(pattern, "TRAINING_PATTERN_SET", PatternFields),
            .. Each(4, lane => new(pattern + 1 + lane, $"TRAINING_LANE{lane}_SET", DriveFields)),
            new(pattern + 0x10, "TRAINING_AUX_RD_INTERVAL", IntervalFields[0]),
            new(pattern + 0x11, "TRANSMITTER_CAPABILITY", new(1, "swing 3"), new(2, "pre-emphasis 3")),
            new(status, "LANE0_1_STATUS", LaneStatus(0)),
            new(status + 1, "LANE2_3_STATUS", LaneStatus(2)),
            new(status + 2, "LANE_ALIGN_STATUS_UPDATED", AlignFields),
            new(requests, "ADJUST_REQUEST_LANE0_1", Requests(0)),
            new(requests + 1, "ADJUST_REQUEST_LANE2_3", Requests(2)),
            new(pattern + 0x2D, "OUI") { Length = 3 },
            new(pattern + 0x30, "DEVICE_ID") { Length = 9 },
        ];
        return registers.Select(register => register with { Name = $"{register.Name}_PHY_REPEATER{repeater}" });
    }

    private static DpcdField Lanes() => new(0x1F, "", lanes => Words.Count(lanes, "lane"));

    private static DpcdField Crc() => new(0xFFFF, "CRC", crc => $"{crc:X4}");

    private static DpcdField Choice(int mask, string name, params string[] choices) =>
        new(mask, name, n => n < choices.Length ? choices[n] : $"value {n}");

    private static DpcdField[] LaneStatus(int first) =>
        [Choice(0x07, $"lane {first}:", LaneStates), Choice(0x70, $"lane {first + 1}:", LaneStates)];

    private static DpcdField[] Requests(int first) =>
        [
            new(0x03, $"lane {first}: swing"),
            new(0x0C, "pre-emphasis"),
            new(0x30, $"lane {first + 1}: swing"),
            new(0xC0, "pre-emphasis"),
        ];
}
