using LinkSim.Formats.Scenarios;
using LinkSim.Protocol.Dpcd;
using LinkSim.Protocol.Text;
using LinkSim.Protocol.Wire;

namespace LinkSim.Lab.Boards;

// What came with secondary packets: self refresh, segments and latches.
internal static partial class SinkTables
{
    /// <summary>The panel's own buffer shares the upper half of the store with two capture buffers.</summary>
    private static StoreRegion BufferOf(Welcome board, Panel panel)
    {
        const int Frames = 3;
        StoreRegion buffer = PanelBuffer.RegionOf(board, panel);
        long bytes = (long)buffer.Stride * buffer.Lines;
        long most = board.StoreBytes / 2 / Frames;
        return bytes <= most
            ? buffer
            : throw new InputException(
                $"Self refresh on {panel} needs a buffer of {(bytes >> 20) + 1} MiB, "
                    + $"over the board's limit of {most >> 20} MiB; turn it off with sink.psr=0."
            );
    }

    /// <summary>
    /// Refuses what the board cannot play. Bytes in a <c>[dpcd]</c> alone need nothing: a board without packets serves
    /// them as it always has.
    /// </summary>
    public static void CheckFeatures(Welcome board, Panel panel, SinkSettings sink, ServedSink served)
    {
        bool offersPsr = panel.Offers.SelfRefresh.Offers || sink.Offers.SelfRefresh.Offers || sink.PsrFaults != 0;
        bool offersDsc = panel.Offers.Compression.Offers || sink.Offers.Compression.Offers;
        string?[] needs =
        [
            offersPsr && served.SelfRefresh is not null ? "self refresh" : null,
            offersDsc && served.Compression is not null ? "compression" : null,
            served.Segments.IsSplit ? "segments" : null,
            served.Backlight.Has(BacklightInterfaces.Intel) ? "Intel's backlight interface" : null,
            sink.Latches.Count > 0 ? "latches" : null,
        ];
        if (!board.HasPackets && needs.OfType<string>().ToList() is { Count: > 0 } lacking)
        {
            throw new BoardException(
                $"The board's gateware is too old for {Words.List(lacking)}; "
                    + "load the gateware that came with this LinkSim."
            );
        }

        if (served.Latches.Count > Latch.MaxEntries || served.AuxFaults.Count > AuxFault.MaxEntries)
        {
            throw new InputException(
                "Intel's backlight interface takes a latch and an AUX fault of the board's, so beside it a scenario "
                    + $"can have {Latch.MaxEntries - 1} latches and {AuxFault.MaxEntries - 1} AUX faults at most."
            );
        }

        if (served.Edid.Length > WireFormat.MaxEdidBytes)
        {
            throw new InputException(
                $"With the scenario's blocks, the EDID is over the limit of {WireFormat.MaxEdidBytes} bytes."
            );
        }
    }

    private static void LoadFeatures(BoardClient client, Panel panel, SinkSettings sink, ServedSink served)
    {
        if (served.Latches.Count > 0)
        {
            client.Write(Register.LatchTable, [.. served.Latches.SelectMany(latch => latch.ToWords())]);
        }

        if (served.SelfRefresh is { } offer && client.Capabilities.HasPackets)
        {
            StoreRegion buffer = BufferOf(client.Capabilities, panel);
            client.Write(Register.BufferAddress, buffer.Address, (uint)buffer.Stride, (uint)buffer.Lines);
            client.Write(Register.SelfRefreshTiming, (uint)(offer.SetupMicroseconds | (offer.ResyncFrames << 16)));
            client.Write(Register.SelfRefreshFaults, (uint)sink.PsrFaults | ((uint)sink.PsrFaultCondition << 16));
        }
    }
}
