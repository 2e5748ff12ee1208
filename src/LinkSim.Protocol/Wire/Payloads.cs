using System.Runtime.CompilerServices;
using LinkSim.Protocol.Link;

namespace LinkSim.Protocol.Wire;

// Each struct has the layout of a payload in MessageType, after the time in the case of a board's messages.
// They are sent as they lie in memory, which ties LinkSim to little-endian machines.

internal readonly record struct Welcome(
    uint Nonce,
    uint Version,
    uint Rates,
    uint StoreBytes,
    uint WindowBytes,
    uint BytesPerSecond
)
{
    /// <summary>In <see cref="Rates"/>.</summary>
    public const uint Edp14Bit = 1;

    /// <summary>In <see cref="Rates"/>.</summary>
    public const uint PacketsBit = 2;

    /// <summary>In <see cref="Rates"/>.</summary>
    public const uint ProbeBit = 4;

    /// <summary>In <see cref="Rates"/>.</summary>
    public const uint UnreadyBit = 8;

    /// <summary>It answers Probe, and sends Beacon.</summary>
    public bool HasProbe => (Rates & ProbeBit) != 0;

    /// <summary>It lacks its memory or the link's clock, and is fit only to be probed.</summary>
    public bool IsUnready => (Rates & UnreadyBit) != 0;

    /// <summary>It has secondary packets, and with them self refresh, segments, chunks and latches.</summary>
    public bool HasPackets => (Rates & PacketsBit) != 0;

    /// <summary>
    /// It has TPS4, the rate table and the faults that came with them, which the first gateware lacked.
    /// </summary>
    public bool HasEdp14 => (Rates & Edp14Bit) != 0;

    public IEnumerable<LinkRate> LinkRates => LinkRate.All.Where(Supports);

    public bool Supports(LinkRate rate) => (Rates >> rate.Code & 1) != 0;
}

internal readonly record struct FrameReport(
    FrameCrc Crc,
    FrameFlags Flags,
    ushort ActiveLines,
    ushort TotalLines,
    uint TotalSymbols,
    uint BytesPerLane
)
{
    public int Chunks => (ushort)Flags >> 8;

    public bool Has(FrameFlags flag) => (Flags & flag) != 0;
}

/// <summary>What comes before the bytes of a packet that the sink has received.</summary>
internal readonly record struct PacketReport(ushort PayloadBytes, PacketFaults Faults);

internal readonly record struct SinkCounters(
    uint Lane0,
    uint Lane1,
    uint Lane2,
    uint Lane3,
    uint BlankingIds,
    uint OtherSeedIds,
    uint Lags
)
{
    /// <summary>In each byte of <see cref="Lags"/>.</summary>
    public const uint InvertedBit = 0x10;

    public long SymbolErrors => (long)Lane0 + Lane1 + Lane2 + Lane3;

    public uint Errors(int lane) =>
        lane switch
        {
            0 => Lane0,
            1 => Lane1,
            2 => Lane2,
            _ => Lane3,
        };

    public int Lag(int lane) => (int)(Lags >> (8 * lane)) & 15;

    public bool LooksInverted(int lane) => ((Lags >> (8 * lane)) & InvertedBit) != 0;
}

/// <summary>The Link, Drive and Pattern registers.</summary>
internal readonly record struct TransmitterState(uint Link, uint Drive, LinkPattern Pattern)
{
    private const uint EnhancedBit = 1 << 12,
        AssrBit = 1 << 13;

    /// <summary>Null while the transmitter is off.</summary>
    public LinkConfiguration? Configuration =>
        (Link & 31) != 0 && LinkConfiguration.IsLaneCount((Link >> 8) & 7)
            ? new((int)(Link >> 8) & 7, new LinkRate((int)Link & 31))
            : null;

    public bool EnhancedFraming => (Link & EnhancedBit) != 0;

    public bool Assr => (Link & AssrBit) != 0;

    public static uint LinkWord(LinkConfiguration link, bool enhancedFraming, bool assr) =>
        (uint)(link.Rate.Code | (link.Lanes << 8)) | (enhancedFraming ? EnhancedBit : 0) | (assr ? AssrBit : 0);
}

/// <summary>The video registers from FrameOptions on, which a board has if it has packets.</summary>
internal readonly record struct FrameExtras(
    FrameOptions Options,
    uint WaitLines,
    uint ChunkSymbols,
    uint PacketLengths,
    uint PacketPlace
)
{
    public int Segments =>
        (Options & FrameOptions.FourSegments) != 0 ? 4
        : (Options & FrameOptions.TwoSegments) != 0 ? 2
        : 1;

    public int PacketLine => (ushort)PacketPlace;

    public int PacketBank => (int)(PacketPlace >> 16) & 3;

    /// <summary>In symbol times.</summary>
    public int PacketLength(int packet) => (byte)(PacketLengths >> (8 * packet));
}

/// <summary>An entry of a frame's line list: a stored line, and how many times running to play it.</summary>
internal readonly record struct LineRun(uint Address, uint Repeats);

/// <summary>The bytes of an AUX request or reply, between its sync and its stop.</summary>
internal struct AuxBytes
{
    public const int Capacity = 20;

    private readonly uint length;
    private Storage bytes;

    public AuxBytes(ReadOnlySpan<byte> content)
    {
        length = (uint)content.Length;
        content.CopyTo(bytes);
    }

    public readonly bool IsValid => length is > 0 and <= Capacity;

    public readonly int Length => (int)Math.Min(length, Capacity);

    public readonly byte[] ToArray() => ((ReadOnlySpan<byte>)bytes)[..Length].ToArray();

    [InlineArray(Capacity)]
    private struct Storage
    {
        private byte first;
    }
}
