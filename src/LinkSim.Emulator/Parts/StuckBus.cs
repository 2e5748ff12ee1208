using System.Buffers;
using System.IO.Pipelines;
using LinkSim.Transport;

namespace LinkSim.Emulator.Parts;

/// <summary>A 32-bit bus with stuck lines, between the host and a board.</summary>
internal sealed class StuckBus
{
    private readonly PipePair host = new();
    private readonly BoardFaults faults;

    public StuckBus(PipeReader fromBoard, PipeWriter toBoard, BoardFaults faults)
    {
        this.faults = faults;
        _ = CarryAsync(host.ToBoard.Reader, toBoard);
        _ = CarryAsync(fromBoard, host.ToHost.Writer);
    }

    public PipeReader Input => host.ToHost.Reader;

    public PipeWriter Output => host.ToBoard.Writer;

    private async Task CarryAsync(PipeReader from, PipeWriter to)
    {
        ReadResult read = default;
        long carried = 0;
        while (!read.IsCompleted)
        {
            read = await from.ReadAsync().ConfigureAwait(false);
            byte[] bytes = read.Buffer.ToArray();
            from.AdvanceTo(read.Buffer.End);
            for (int i = 0; i < bytes.Length; i++, carried++)
            {
                int shift = 8 * (int)(carried % sizeof(uint));
                bytes[i] = (byte)((bytes[i] & ~(faults.UsbLow >> shift)) | (faults.UsbHigh >> shift));
            }

            await to.WriteAsync(bytes).ConfigureAwait(false);
        }

        await to.CompleteAsync().ConfigureAwait(false);
    }
}
