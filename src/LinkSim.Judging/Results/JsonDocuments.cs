using System.Buffers;
using System.Text;
using System.Text.Json;
using LinkSim.Formats.Traces;
using LinkSim.Lab;

namespace LinkSim.Judging.Results;

internal static class JsonDocuments
{
    public const int Schema = 1;

    /// <summary>One indented object that starts with the schema number.</summary>
    public static string Create(Action<Utf8JsonWriter> writeFields)
    {
        var buffer = new ArrayBufferWriter<byte>();
        using (var json = new Utf8JsonWriter(buffer, new JsonWriterOptions { Indented = true, NewLine = "\n" }))
        {
            json.WriteStartObject();
            json.WriteNumber("schema", Schema);
            writeFields(json);
            json.WriteEndObject();
        }

        return Encoding.UTF8.GetString(buffer.WrittenSpan);
    }

    public static void WriteFindings(this Utf8JsonWriter json, IEnumerable<Finding> findings) =>
        json.WriteObjects("findings", findings, finding =>
        {
            json.WriteString("rule", finding.Rule);
            json.WriteString("severity", finding.Severity.Name());
            json.WriteNumberOrNull("timeUs", finding.TimeUs);
            json.WriteString("message", finding.Message);
            json.WriteString("measured", finding.Measured);
            json.WriteString("limit", finding.Limit);
        });
}
