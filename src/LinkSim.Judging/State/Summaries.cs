using System.Text.Json;
using LinkSim.Formats.Traces;
using LinkSim.Protocol.Text;

namespace LinkSim.Judging.State;

/// <summary>What a result says of a feature that was used, in JSON and, by <c>ToString</c>, in words.</summary>
internal interface ISummary
{
    void WriteFields(Utf8JsonWriter json);
}

/// <summary>Self refresh, as the sink reported it.</summary>
/// <param name="Entries">The times that the panel went over to its own buffer.</param>
/// <param name="Exits">The times that it was told to go back.</param>
/// <param name="Frames">Those shown from the buffer: the time spent there, at the mode's rate.</param>
/// <param name="Updates">Of the buffer, whole or selective.</param>
internal sealed record SelfRefreshSummary(long Entries, long Exits, long Frames, long Updates) : ISummary
{
    public void WriteFields(Utf8JsonWriter json)
    {
        json.WriteNumber("entries", Entries);
        json.WriteNumber("exits", Exits);
        json.WriteNumber("frames", Frames);
        json.WriteNumber("updates", Updates);
    }

    public override string ToString() =>
        $"{Entries} {(Entries == 1 ? "entry" : "entries")}, {Words.Count(Exits, "exit")}, "
        + $"{Words.Count(Updates, "update")}; {Words.Count(Frames, "frame")} from the panel's buffer";
}

/// <summary>The packets of one type.</summary>
/// <param name="Name">Of the type.</param>
/// <param name="Count">Those whose header was intact.</param>
/// <param name="Damaged">Those among them whose payload was not.</param>
/// <param name="Last">The last intact one in words, or else the last one.</param>
internal sealed record PacketCount(string Name, long Count, long Damaged, string Last);

/// <summary>The secondary packets that reached the sink.</summary>
/// <param name="Types">In the order of their first packets.</param>
/// <param name="Damaged">All that were damaged. One with a damaged header belongs to no type.</param>
internal sealed record PacketSummary(IReadOnlyList<PacketCount> Types, long Damaged) : ISummary
{
    public void WriteFields(Utf8JsonWriter json)
    {
        json.WriteNumber("damaged", Damaged);
        json.WriteObjects("types", Types, type =>
        {
            json.WriteString("type", type.Name);
            json.WriteNumber("count", type.Count);
            json.WriteNumber("damaged", type.Damaged);
            json.WriteString("last", type.Last);
        });
    }

    public override string ToString() =>
        string.Join(", ", Types.Select(type => $"{type.Count} {type.Name}").Append($"{Damaged} damaged"));
}

/// <summary>The last brightness of a lit panel.</summary>
/// <param name="Level">From 0 to 1.</param>
/// <param name="Nits">Where the interface sets a luminance.</param>
/// <param name="By">What decided it.</param>
/// <param name="Changes">From one lit brightness to another, over the whole run.</param>
internal sealed record BrightnessSummary(double Level, double? Nits, string By, long Changes) : ISummary
{
    public void WriteFields(Utf8JsonWriter json)
    {
        json.WriteNumber("level", Level);
        json.WriteNumberOrNull("nits", Nits);
        json.WriteString("by", By);
        json.WriteNumber("changes", Changes);
    }

    public override string ToString() =>
        Nits is { } nits
            ? FormattableString.Invariant($"{100 * Level:0.#} % ({nits:0.#} nits), by {By}")
            : FormattableString.Invariant($"{100 * Level:0.#} %, by {By}");
}

/// <summary>The rates of the longest and the shortest frame under adaptive sync.</summary>
internal sealed record FrameRateSummary(double MinHz, double MaxHz) : ISummary
{
    public void WriteFields(Utf8JsonWriter json)
    {
        json.WriteNumber("minHz", Math.Round(MinHz, 2));
        json.WriteNumber("maxHz", Math.Round(MaxHz, 2));
    }

    public override string ToString() => FormattableString.Invariant($"{MinHz:0.#} to {MaxHz:0.#} Hz");
}

/// <summary>The last compressed frame.</summary>
/// <param name="Slices">The chunks that the sink counted in a line.</param>
/// <param name="BitsPerPixel">From the PPS, if one came.</param>
internal sealed record CompressionSummary(int Slices, double? BitsPerPixel) : ISummary
{
    public void WriteFields(Utf8JsonWriter json)
    {
        json.WriteNumber("slices", Slices);
        json.WriteNumberOrNull("bitsPerPixel", BitsPerPixel);
    }

    public override string ToString() =>
        Words.Count(Slices, "slice")
        + (BitsPerPixel is { } bits ? FormattableString.Invariant($" at {bits:0.####} bpp") : "")
        + "; the picture is not judged";
}
