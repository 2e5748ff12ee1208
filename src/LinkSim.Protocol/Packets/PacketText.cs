using LinkSim.Protocol.Wire;

namespace LinkSim.Protocol.Packets;

/// <summary>Secondary packets in words.</summary>
internal static class PacketText
{
    private const int ColorimetryAt = 16;
    private static readonly string[] Encodings = ["RGB", "YCbCr 4:4:4", "YCbCr 4:2:2", "YCbCr 4:2:0", "Y only", "raw"];
    private static readonly int[] Depths = [6, 8, 10, 12, 16];

    public static string NameOf(PacketType type) =>
        type switch
        {
            PacketType.Vsc => "VSC",
            PacketType.PictureParameters => "PPS",
            PacketType.AdaptiveSync => "Adaptive-Sync",
            PacketType.HdrMetadata => "HDR metadata",
            _ => $"type {(int)type:X2}h",
        };

    /// <summary>Its name and what it says, or else what is wrong with it.</summary>
    public static string Describe(SecondaryPacket packet, PacketFaults faults = PacketFaults.None) =>
        faults.HasFlag(PacketFaults.Header) ? $"a damaged header, which reads as {NameOf(packet.Type)}"
        : faults != PacketFaults.None ? $"{NameOf(packet.Type)} with a damaged payload"
        : $"{NameOf(packet.Type)}: {Content(packet)}";

    private static string Content(SecondaryPacket packet) =>
        packet.Type == PacketType.Vsc ? string.Join(", ", Vsc(packet))
        : packet.Type == PacketType.PictureParameters ? PictureParameters.Parse(packet.Payload).ToString()
        : AdaptiveSyncPacket.From(packet) is { } sync ? AdaptiveSync(sync, version: packet.Header[2] & 0x1F)
        : HdrPacket.From(packet) is { } hdr ? Hdr(hdr)
        : $"{packet.Payload.Length} bytes";

    private static IEnumerable<string> Vsc(SecondaryPacket packet)
    {
        int revision = packet.Header[2] & 0x1F;
        yield return $"revision {revision}";
        if (VscPacket.From(packet) is { } vsc)
        {
            yield return SelfRefresh(vsc);
        }
        else if (revision is 6 or 7)
        {
            yield return (packet.Payload[1] & 1) != 0 ? "Panel Replay active" : "Panel Replay inactive";
        }

        if (revision is 5 or 7)
        {
            yield return Colorimetry(packet.Word(ColorimetryAt));
        }
    }

    private static string SelfRefresh(VscPacket vsc)
    {
        string step =
            !vsc.Has(VscFlags.Active) ? "self refresh inactive"
            : vsc.Has(VscFlags.Selective) ? $"selective update of {vsc.Height} lines from line {vsc.Top}"
            : vsc.Has(VscFlags.UpdatesBuffer) ? "self refresh update"
            : "self refresh active";
        return vsc.Has(VscFlags.HasCrc) ? $"{step}, CRC {vsc.Crc}" : step;
    }

    private static string Colorimetry(int bytes)
    {
        string encoding = Encodings.ElementAtOrDefault((bytes >> 4) & 15) ?? "an unknown encoding";
        int depth = Depths.ElementAtOrDefault((bytes >> 8) & 7);
        return depth == 0 ? encoding : $"{encoding} at {depth} bpc";
    }

    private static string AdaptiveSync(AdaptiveSyncPacket sync, int version) =>
        version < 2
            ? $"version {version}, no payload"
            : sync.Mode switch
            {
                AdaptiveSyncMode.Varies => $"Vtotal varies from {sync.LeastVTotal}",
                AdaptiveSyncMode.Fixed => $"Vtotal fixed at {sync.LeastVTotal}",
                AdaptiveSyncMode.MovesToTarget => $"moving to {sync.TargetHz} Hz",
                _ => $"at its target of {sync.TargetHz} Hz",
            };

    private static string Hdr(HdrPacket hdr) =>
        $"{hdr.Transfer.ToString().ToUpperInvariant()}, mastered at {hdr.MasteringNits} nits, "
        + $"MaxCLL {hdr.MaxCll}, MaxFALL {hdr.MaxFall}";
}
