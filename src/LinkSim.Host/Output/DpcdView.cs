using LinkSim.Protocol.Dpcd;

namespace LinkSim.Host.Output;

internal static class DpcdView
{
    /// <summary>Address, name, bytes and meaning, for each register in a run of bytes.</summary>
    public static IEnumerable<string[]> Rows(int address, ReadOnlyMemory<byte> bytes, bool written = false) =>
        DpcdMap
            .Split(address, bytes)
            .Select(part =>
                new[]
                {
                    $"{part.Address:X3}h",
                    part.Register?.Name ?? "",
                    TextTable.Hex(part.Bytes),
                    written && part.Register is null or { Writable: 0, ClearedByOne: 0 }
                        ? "read-only, so the sink ignores it"
                        : part.Register?.Describe(part.Bytes.Span) ?? "",
                }
            );
}
