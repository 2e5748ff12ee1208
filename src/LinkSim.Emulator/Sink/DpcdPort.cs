using LinkSim.Emulator.Parts;
using LinkSim.Protocol.Link;
using LinkSim.Protocol.Wire;
using static LinkSim.DpcdAddress;
using Status = LinkSim.Protocol.Wire.SinkStatus;

namespace LinkSim.Emulator.Sink;

/// <summary>The DPCD: the host's table, under the registers that show the sink's live state.</summary>
internal sealed class DpcdPort(RegisterFile registers, LinkReceiver receiver)
{
    private const Status LinkBits = Status.Aligned | (Status)0xFFFF;

    private readonly byte[] memory = new byte[WireFormat.DpcdEntries];
    private Status status;
    private bool statusUpdated;
    private FrameCrc crc;
    private int crcCount;

    public bool IsTraining => (this[TrainingPattern] & 0x0F) != 0;

    public ReceiverSettings Settings =>
        new(
            new LinkConfiguration(
                this[LaneCountSet] & 0x1F,
                new LinkRate(this[LinkBwSet] != 0 ? this[LinkBwSet] : registers.RateCode(this[LinkRateSet] & 7))
            ),
            BitConverter.ToUInt32(memory, TrainingLane0Set),
            KeyStream.Seed((this[EdpConfigurationSet] & 1) != 0),
            (CountedErrors)(this[TrainingPattern] >> 6),
            (LinkPattern)(this[TrainingPattern] & 0x0F),
            Decompresses: (this[DscEnable] & 1) != 0
        );

    /// <summary>A byte of the table, without the live registers.</summary>
    public byte this[int address] => WireFormat.DpcdIndex(address) is var index and >= 0 ? memory[index] : (byte)0;

    public void Reset()
    {
        for (int i = 0; i < memory.Length; i++)
        {
            memory[i] = (byte)registers.DpcdTable[i];
        }

        statusUpdated = false;
        crc = default;
        crcCount = 0;
        for (int lane = 0; lane < LinkConfiguration.MaxLanes; lane++)
        {
            receiver.ClearErrorCount(lane);
        }
    }

    public void Set(int index, byte value) => memory[index] = value;

    /// <summary>Changes the bits of <paramref name="mask"/> at an address, as the sink itself may.</summary>
    public void SetBits(int address, int mask, int value) =>
        Set(WireFormat.DpcdIndex(address), (byte)((this[address] & ~mask) | (value & mask)));

    public void OnStatus(Status next)
    {
        statusUpdated |= ((status ^ next) & LinkBits) != 0;
        status = next;
    }

    public void OnFrame(in FrameReport frame)
    {
        if ((this[TestSink] & 1) != 0 && (frame.Flags & FrameFlags.Decoded) != 0)
        {
            (crc, crcCount) = (frame.Crc, (crcCount + 1) & 15);
        }
    }

    public byte[] Read(int address, int length) =>
        [.. Enumerable.Range(address, length).Select(each => (byte)Read(Unmirrored(each)))];

    /// <summary>Bits that are not writable keep their value.</summary>
    public void Write(int address, ReadOnlySpan<byte> bytes)
    {
        foreach (byte value in bytes)
        {
            if (WireFormat.DpcdIndex(Unmirrored(address++)) is var index and >= 0)
            {
                uint entry = registers.DpcdTable[index],
                    writable = entry >> 8,
                    clearedByOne = entry >> 16;
                memory[index] = (byte)(((memory[index] & ~writable) | (value & writable)) & ~(value & clearedByOne));
            }
        }

        if ((this[TestSink] & 1) == 0)
        {
            (crc, crcCount) = (default, 0);
        }
    }

    private static int Unmirrored(int address) =>
        address switch
        {
            SinkCountEsi or SinkCountEsi + 1 => address - SinkCountEsi + SinkCount,
            >= Lane01StatusEsi and <= Lane01StatusEsi + 3 => address - Lane01StatusEsi + Lane01Status,
            _ => address,
        };

    private int Read(int address)
    {
        int shift = 8 * (address & 1);
        switch (address)
        {
            case Lane01Status or Lane23Status:
                return (int)status >> shift;
            case LaneAlignStatus:
                bool updated = statusUpdated;
                statusUpdated = false;
                return ((status & Status.Aligned) != 0 ? 1 : 0) | (updated ? 0x80 : 0);
            case DpcdAddress.SinkStatus:
                return (status & Status.ShowsVideo) != 0 ? 1 : 0;
            case AdjustRequest01 or AdjustRequest23:
                return receiver.Requests >> shift;
            case >= SymbolErrorCount and < SymbolErrorCount + 8:
                // Reading the high byte clears the count.
                int lane = (address - SymbolErrorCount) / 2,
                    count = receiver.ErrorCount(lane);
                if (shift != 0)
                {
                    receiver.ClearErrorCount(lane);
                }

                return count >> shift;
            case >= TestCrc and < TestSinkMisc:
                return (
                        address < TestCrc + 2 ? crc.Red
                        : address < TestCrc + 4 ? crc.Green
                        : crc.Blue
                    ) >> shift;
            case TestSinkMisc:
                return (this[address] & 0xF0) | crcCount;
            default:
                return this[address];
        }
    }
}
