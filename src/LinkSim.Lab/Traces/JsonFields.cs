using System.Globalization;
using System.Text.Json;

namespace LinkSim.Lab.Traces;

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
