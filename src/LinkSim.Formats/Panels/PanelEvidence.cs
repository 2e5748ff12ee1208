using LinkSim.Formats.Dumps.Finds;
using LinkSim.Formats.Dumps.Forms;

namespace LinkSim.Formats.Panels;

/// <summary>What a driver says of a sink's link in words. It stands in for registers that are not known.</summary>
internal readonly record struct ToldLink(int? Lanes, LinkRate? Rate);

/// <summary>What users' files say about a panel, and where they say it.</summary>
internal sealed record PanelEvidence(
    IReadOnlyList<string> Files,
    (byte[] Bytes, string File)? Edid,
    IReadOnlyList<string> Warnings
)
{
    public DpcdImage Dpcd { get; init; } = new();

    public FoundModes? Modes { get; init; }

    public ToldLink Told { get; init; }

    public PowerDelays? Delays { get; init; }
}
