using System.Globalization;
using System.Text.Json;
using LinkSim.Protocol;

namespace LinkSim.Formats.Traces;

/// <summary>A line of a guest's kernel log.</summary>
/// <param name="Time">When it reached the host, which is a few milliseconds after it was logged.</param>
/// <param name="LoggedAt">When it was logged, on the board's scale.</param>
/// <param name="KernelMicroseconds">The same, on the kernel's.</param>
/// <param name="Text">Without a time stamp.</param>
internal readonly record struct KernelEvent(BoardTime Time, BoardTime LoggedAt, long KernelMicroseconds, string Text)
    : ITraceEvent
{
    public string Kind => "kernel";

    public void WriteFields(Utf8JsonWriter json)
    {
        json.WriteNumber("loggedNs", LoggedAt.Nanoseconds);
        json.WriteNumber("kernelUs", KernelMicroseconds);
        json.WriteString("text", Text);
    }

    /// <summary>As dmesg prints it.</summary>
    public override string ToString() =>
        string.Format(CultureInfo.InvariantCulture, "[{0,12:0.000000}] {1}", KernelMicroseconds / 1e6, Text);
}
