using LinkSim.Protocol.Link;

namespace LinkSim.Protocol.Import;

/// <summary>What a driver says of a sink's link in words. It stands in for registers that are not known.</summary>
internal readonly record struct ToldLink(int? Lanes, LinkRate? Rate);

/// <summary>What users' files say about a panel, and where they say it.</summary>
internal sealed record PanelEvidence(
    IReadOnlyList<string> Files,
    (byte[] Bytes, string File)? Edid,
    (VideoTiming Timing, string Place)? Mode,
    DpcdImage Dpcd,
    IReadOnlyList<string> Warnings,
    ToldLink Told = default);
