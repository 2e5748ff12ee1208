using System.Globalization;
using System.Text.Json;
using LinkSim.Lab;
using LinkSim.Protocol.Text;

namespace LinkSim.Formats.Traces;

/// <summary>The shapes that traces and results have in common.</summary>
internal static class JsonFields
{
    public static string Name(this Severity severity) => severity == Severity.Error ? "error" : "warning";

    public static void WriteLanes(this Utf8JsonWriter json, string name, params ReadOnlySpan<long> values)
    {
        json.WriteStartArray(name);
        foreach (long value in values)
        {
            json.WriteNumberValue(value);
        }

        json.WriteEndArray();
    }

    public static void WriteObjects<T>(
        this Utf8JsonWriter json,
        string name,
        IEnumerable<T> items,
        Action<T> writeFields
    )
    {
        json.WriteStartArray(name);
        foreach (T item in items)
        {
            json.WriteStartObject();
            writeFields(item);
            json.WriteEndObject();
        }

        json.WriteEndArray();
    }

    public static void WriteStrings(this Utf8JsonWriter json, string name, IEnumerable<string> values)
    {
        json.WriteStartArray(name);
        foreach (string value in values)
        {
            json.WriteStringValue(value);
        }

        json.WriteEndArray();
    }

    /// <summary>A set of flags, as the names of its bits.</summary>
    public static void WriteBits(this Utf8JsonWriter json, string name, int bits, string[] names) =>
        json.WriteStrings(name, names.Where((_, bit) => (bits >> bit & 1) != 0));

    /// <summary>Names that a later release has added are passed over.</summary>
    public static int ReadBits(this JsonElement list, string[] names) =>
        list.EnumerateArray()
            .Select(name => Array.IndexOf(names, name.GetString()))
            .Where(bit => bit >= 0)
            .Aggregate(0, (bits, bit) => bits | (1 << bit));

    public static string? PrintableOrNull(this JsonElement e, string name) =>
        e.GetProperty(name).GetString() is { } text ? Words.Printable(text) : null;

    public static void WriteNumberOrNull(this Utf8JsonWriter json, string name, double? value)
    {
        if (value is { } known)
        {
            json.WriteNumber(name, known);
        }
        else
        {
            json.WriteNull(name);
        }
    }

    public static void WriteBooleanOrNull(this Utf8JsonWriter json, string name, bool? value)
    {
        if (value is { } known)
        {
            json.WriteBoolean(name, known);
        }
        else
        {
            json.WriteNull(name);
        }
    }

    public static void WriteCrc(this Utf8JsonWriter json, string name, FrameCrc? crc)
    {
        if (crc is not var (red, green, blue))
        {
            json.WriteNull(name);
            return;
        }

        Span<char> hex = stackalloc char[4];
        json.WriteStartArray(name);
        foreach (ushort component in (ReadOnlySpan<ushort>)[red, green, blue])
        {
            component.TryFormat(hex, out _, "X4", CultureInfo.InvariantCulture);
            json.WriteStringValue(hex);
        }

        json.WriteEndArray();
    }
}
