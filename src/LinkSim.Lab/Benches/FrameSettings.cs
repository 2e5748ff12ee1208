using System.Runtime.InteropServices;
using LinkSim.Lab.Boards;
using LinkSim.Protocol;
using LinkSim.Protocol.Link;
using LinkSim.Protocol.Packets;
using LinkSim.Protocol.Wire;

namespace LinkSim.Lab.Benches;

/// <summary>
/// The board's video registers and packet table, which each frame takes as it is shown. Only changes are written, so
/// that plain video needs no board with packets.
/// </summary>
internal sealed class FrameSettings(BoardClient client)
{
    // The MSA has the first line of blanking. The earlier the packets, the more time a sink has to set itself up.
    private const int FirstPacketLine = 1;

    // By type, which puts the VSC packet first.
    private readonly SortedList<PacketType, SecondaryPacket> packets = [];
    private FramePlan plan;
    private StreamShape shape;
    private int lanes;
    private bool isTableStale;
    private uint packetLengths;
    private int bank;
    private long framesBegunAtWrite;
    private uint activeLines;
    private FrameExtras written;

    /// <summary>The most lines that a frame lasts for while it waits for the next, or 0 for no waiting.</summary>
    public int LongestFrame { get; set; }

    public uint LineBytes => plan.LineBytes;

    private int LinkLanes => FramePlan.LinkLanes(lanes, shape.Segments);

    public void SetPlan(in FramePlan next, int linkWidth, StreamShape nextShape)
    {
        isTableStale |= packets.Count > 0;
        plan = next;
        lanes = linkWidth;
        shape = nextShape;
        activeLines = plan.ActiveLines;
        client.Write(Register.LineWords, MemoryMarshal.Cast<FramePlan, uint>(new ReadOnlySpan<FramePlan>(in plan)));
    }

    /// <summary>Returns whether that is a change.</summary>
    /// <exception cref="InputException">A frame has no room for one more type.</exception>
    public bool SetPacket(SecondaryPacket packet)
    {
        SecondaryPacket? before = packets.GetValueOrDefault(packet.Type);
        if (before is null && packets.Count == WireFormat.PacketsPerFrame)
        {
            throw new InputException($"A frame carries packets of at most {WireFormat.PacketsPerFrame} types.");
        }

        packets[packet.Type] = packet;
        isTableStale |= !packet.SameAs(before);
        return !packet.SameAs(before);
    }

    /// <summary>Returns whether there was one.</summary>
    public bool RemovePacket(PacketType type)
    {
        bool wasThere = packets.Remove(type);
        isTableStale |= wasThere;
        return wasThere;
    }

    public IReadOnlyList<PacketType> PacketTypes => [.. packets.Keys];

    /// <summary>Makes the board ready for the next frame to be shown.</summary>
    /// <param name="once">The idle pattern is to follow it.</param>
    /// <param name="lines">Its active lines, if it has fewer than the mode.</param>
    /// <exception cref="InputException">The mode has no room for the packets.</exception>
    /// <exception cref="BoardException">The board has none of this.</exception>
    public void Apply(bool once = false, int? lines = null)
    {
        if (isTableStale)
        {
            WriteTable();
        }

        if ((uint?)lines is var wantedLines && (wantedLines ?? plan.ActiveLines) != activeLines)
        {
            activeLines = wantedLines ?? plan.ActiveLines;
            client.Write(Register.ActiveLines, activeLines);
        }

        FrameOptions links = shape.Segments switch
        {
            2 => FrameOptions.TwoSegments,
            4 => FrameOptions.FourSegments,
            _ => FrameOptions.None,
        };
        long spareLines = LongestFrame - plan.ActiveLines - plan.BlankLines;
        var wanted = new FrameExtras(
            links | (once ? FrameOptions.Once : FrameOptions.None),
            WaitLines: once ? 0 : (uint)Math.Clamp(spareLines, 0, ushort.MaxValue),
            ChunkSymbols: (uint)(shape.Chunking?.Symbols(lanes) ?? 0),
            packetLengths,
            PacketPlace: packetLengths == 0 ? 0 : FirstPacketLine | ((uint)bank << 16)
        );
        if (wanted != written)
        {
            RequireBoard();
            written = wanted;
            client.Write(
                Register.FrameOptions,
                MemoryMarshal.Cast<FrameExtras, uint>(new ReadOnlySpan<FrameExtras>(in wanted))
            );
        }
    }

    private void RequireBoard()
    {
        if (!client.Capabilities.HasPackets)
        {
            throw new BoardException(
                "The board's gateware is too old for packets, self refresh, adaptive sync, segments and compression; "
                    + "load the gateware that came with this LinkSim."
            );
        }
    }

    private void WriteTable()
    {
        uint[][] contents = [.. packets.Values.Select(SymbolTimes)];
        CheckRoom(contents);

        // A bank that no frame has begun with is still free. Any other may be on the link.
        client.Wait(BoardTime.Zero);
        bank = client.Events.FramesBegun == framesBegunAtWrite ? bank : (bank + 1) % WireFormat.PacketBanks;
        framesBegunAtWrite = client.Events.FramesBegun;
        packetLengths = 0;
        for (int slot = 0; slot < contents.Length; slot++)
        {
            client.Write(WireFormat.PacketSlot(bank, slot) + 1, contents[slot]);
            packetLengths |= (uint)contents[slot].Length << (8 * slot);
        }

        isTableStale = false;
    }

    private void CheckRoom(uint[][] contents)
    {
        if (FirstPacketLine + contents.Length > plan.BlankLines)
        {
            throw new InputException(
                $"The MSA and the packets need {FirstPacketLine + contents.Length} lines of vertical blanking, "
                    + $"and the mode has {plan.BlankLines}."
            );
        }

        // With its SS and SE.
        int longest = contents.Select(times => times.Length + 2).DefaultIfEmpty().Max();
        if (longest > plan.ActiveSymbols)
        {
            throw new InputException(
                $"A packet takes {longest} symbols of a line, and the mode's lines hold {plan.ActiveSymbols}."
            );
        }
    }

    /// <summary>A word for each symbol time, with the same bytes on every link.</summary>
    private uint[] SymbolTimes(SecondaryPacket packet)
    {
        byte[] bytes = PacketLayout.Encode(packet, LinkLanes);
        uint[] words = new uint[bytes.Length / LinkLanes];
        for (int time = 0; time < words.Length; time++)
        {
            for (int lane = 0; lane < lanes; lane++)
            {
                words[time] |= (uint)bytes[(time * LinkLanes) + (lane % LinkLanes)] << (8 * lane);
            }
        }

        return words;
    }
}
