using System.Globalization;
using System.Runtime.InteropServices;

namespace LinkSim.Protocol.Link;

/// <summary>
/// All that a framer needs to play a mode, laid out as the board's video registers. A line is a whole number of words
/// of four symbols: three dummies, BE, the transfer units, the BS group, and dummies to the end. A frame is its
/// blanking lines, the first of which has the MSA where the transfer units would be, and then its active lines.
/// </summary>
[StructLayout(LayoutKind.Sequential)]
internal struct FramePlan
{
    public const int WordSymbols = 4;
    public const int TransferUnitSymbols = 64;
    public const int MaxLineWords = 16383;
    public const int MaxLineBytes = 30720;

    /// <summary>The gateware reads a frame's line list and its first line during the blanking before them.</summary>
    public const int MinBlankWords = 384;

    public uint LineWords;

    /// <summary>In 2^-32 words. A line is one word longer whenever the fractions so far carry.</summary>
    public uint LineFraction;

    /// <summary>The symbols between BE and BS.</summary>
    public uint ActiveSymbols;

    /// <summary>The mean data symbols in a transfer unit, in 2^-16.</summary>
    public uint UnitData;

    /// <summary>The length of a packed line, over all lanes.</summary>
    public uint LineBytes;

    public uint ActiveLines;
    public uint BlankLines;
    public StreamAttributes Attributes;

    /// <summary>The symbols of the longest BS group: BS BF BF BS, and four copies of VB-ID, Mvid and Maud.</summary>
    public static int GroupSymbols(int lanes) => 4 + (12 / lanes);

    /// <summary>The lanes of each link, where MSO makes several of them.</summary>
    public static int LinkLanes(int lanes, int segments) => Math.Max(1, lanes / segments);

    public static int AttributeSymbols(int lanes) => 3 + (StreamAttributes.Length / lanes);

    /// <exception cref="InputException">The mode does not fit the link.</exception>
    public static FramePlan For(
        VideoTiming timing,
        PixelFormat format,
        LinkConfiguration link,
        StreamShape shape = default
    ) => TryCreate(timing, format, link, out var plan, shape) is { } problem ? throw new InputException(problem) : plan;

    /// <summary>Returns null, or why the mode, which is of the whole panel, does not fit the link.</summary>
    public static string? TryCreate(
        VideoTiming timing,
        PixelFormat format,
        LinkConfiguration link,
        out FramePlan plan,
        StreamShape shape = default
    )
    {
        plan = default;
        if (shape.Misfit(timing, link.Lanes) is { } uneven)
        {
            return uneven;
        }

        LinkConfiguration each = link with { Lanes = LinkLanes(link.Lanes, shape.Segments) };
        string? problem = TryCreateForOneLink(shape.SegmentOf(timing), format, each, shape.Chunking, out plan);
        plan.LineBytes *= (uint)shape.Segments;
        return problem is null || shape.Segments == 1 ? problem : $"In each of {shape.Segments} segments: {problem}";
    }

    private static string? TryCreateForOneLink(
        VideoTiming timing,
        PixelFormat format,
        LinkConfiguration link,
        Chunking? chunking,
        out FramePlan plan
    )
    {
        plan = default;
        int bytesPerLane = LinePacker.BytesPerLane(timing.Width, format, link.Lanes);
        long needed = (long)timing.PixelClockKhz * format.BitsPerPixel;
        long carried = 8L * link.Lanes * link.Rate.SymbolClockKhz;
        string mode = $"{timing} and {format.Bpc} bpc";
        if (chunking is { } chunks)
        {
            bytesPerLane = chunks.Slices * chunks.Symbols(link.Lanes);
            needed = 8L * bytesPerLane * link.Lanes * timing.PixelClockKhz / timing.Width;
            mode = $"compressed {mode}";
        }

        if (needed > carried)
        {
            return string.Create(
                CultureInfo.InvariantCulture,
                $"{mode} needs {needed / 1000.0:0.#} Mb/s, but {link} carries {link.PayloadMbps:0.#} Mb/s."
            );
        }

        var words =
            ((UInt128)((long)timing.Horizontal.Total * link.Rate.SymbolClockKhz) << 32)
            / (ulong)(WordSymbols * (long)timing.PixelClockKhz);
        if (words >> 32 > MaxLineWords)
        {
            return $"A line of {mode} lasts {(ulong)(words >> 32) * WordSymbols} symbols on {link}, "
                + $"over the limit of {MaxLineWords * WordSymbols}.";
        }

        plan.LineWords = (uint)(words >> 32);
        plan.LineFraction = (uint)words;
        plan.UnitData = (uint)(((needed * TransferUnitSymbols << 16) + carried - 1) / carried);
        plan.LineBytes = (uint)(bytesPerLane * link.Lanes);
        plan.ActiveLines = (uint)timing.Height;
        plan.BlankLines = (uint)(timing.Vertical.Total - timing.Height);
        plan.Attributes = StreamAttributes.For(timing, format, link.Rate);

        // The last transfer unit ends with the line's last byte.
        int units = (int)(((((long)bytesPerLane << 16) + plan.UnitData - 1) / plan.UnitData) - 1);
        plan.ActiveSymbols = (uint)((units * TransferUnitSymbols) + bytesPerLane - plan.DataBefore(units));
        return plan.ActiveSymbols < AttributeSymbols(link.Lanes)
                ? $"A line of {mode} is too short on {link} to hold the stream attributes."
            : !plan.IsPlayable(link.Lanes)
                ? $"{mode} leaves too little horizontal blanking on {link} for the "
                    + $"{WordSymbols + GroupSymbols(link.Lanes)} framing symbols of a line."
            : plan.BlankLines * plan.LineWords < MinBlankWords
                ? $"{mode} has too little vertical blanking on {link}: "
                    + $"a board needs {MinBlankWords * WordSymbols} symbols of it."
            : null;
    }

    /// <summary>The data symbols that each lane carries in the first <paramref name="units"/> transfer units.</summary>
    public readonly int DataBefore(int units) => (int)(((long)units * UnitData) >> 16);

    /// <summary>Whether the fields are within the framer's limits and leave room for the framing.</summary>
    public readonly bool IsPlayable(int lanes) =>
        LineWords <= MaxLineWords
        && UnitData <= TransferUnitSymbols << 16
        && LineBytes is > 0 and <= MaxLineBytes
        && ActiveLines is > 0 and <= VideoTiming.MaxActive
        && BlankLines is > 0 and <= ushort.MaxValue
        && ActiveSymbols >= AttributeSymbols(lanes)
        && WordSymbols + (long)ActiveSymbols + GroupSymbols(lanes) <= WordSymbols * LineWords;

    /// <summary>Whether the two differ at most in how many lines they have.</summary>
    public readonly bool HasSameLines(FramePlan other)
    {
        other.ActiveLines = ActiveLines;
        other.BlankLines = BlankLines;
        return MemoryMarshal
            .AsBytes(new ReadOnlySpan<FramePlan>(in this))
            .SequenceEqual(MemoryMarshal.AsBytes(new ReadOnlySpan<FramePlan>(in other)));
    }
}
