using System.Numerics;
using System.Runtime.InteropServices;
using LinkSim.Lab.Boards;
using LinkSim.Protocol.Wire;

namespace LinkSim.Lab.SelfTest;

/// <summary>Tries each data line of the store, then each address bit, then noise in blocks spread over it.</summary>
/// <param name="client">The board.</param>
/// <param name="thorough">Tries 32 MiB of noise, not 256 KiB.</param>
internal sealed class MemoryCheck(BoardClient client, bool thorough)
{
    private const int BeatWords = WireFormat.StoreAlignment / sizeof(uint);
    private const string Pins = "the DDR3's pins and timing in ddr3_mig.prj, against the board's revision";

    private uint Size => client.Capabilities.StoreBytes;

    private int Blocks => thorough ? 1024 : 64;

    private int BlockBytes => thorough ? WireFormat.MaxDataBytes : 4096;

    public PartResult Run() =>
        Calibration()
        ?? DataLines()
        ?? AddressBits()
        ?? Noise()
        ?? PartResult.Passed(
            $"32 data lines, the address bits, and {Blocks * BlockBytes >> 10} KiB of noise across {Size >> 20} MiB"
        );

    private PartResult? Calibration() =>
        client.Look() is var report && (report.Wired & report.Low).HasFlag(BoardSignals.Calibrated)
            ? PartResult.Failed("the DDR3 is not calibrated", $"the power supply, and {Pins}")
            : null;

    private PartResult? DataLines()
    {
        // One beat at one address, so that a bad address bit plays no part.
        var errors = new BusErrors();
        for (int line = 0; line < 32; line++)
        {
            uint one = 1u << line;
            uint[] beat = [one, ~one, ~one, one];
            Write(0, beat);
            errors.Compare(beat, Read(0, BeatWords));
        }

        return errors.Wrong == 0 ? null : PartResult.Failed(errors.Describe("memory data line"), Pins);
    }

    // A bit that is stuck, or joined to another, makes its address and some other one the same cell.
    private PartResult? AddressBits()
    {
        int first = BitOperations.Log2(WireFormat.StoreAlignment);
        uint[] addresses = [0, .. Enumerable.Range(first, BitOperations.Log2(Size) - first).Select(bit => 1u << bit)];
        foreach (uint address in addresses)
        {
            Write(address, [address, ~address, address, ~address]);
        }

        uint bad = 0;
        foreach (uint address in addresses)
        {
            uint[] found = Read(address, BeatWords);
            if (addresses.Contains(found[0]) && found[1] == ~found[0])
            {
                bad |= address ^ found[0];
            }
        }

        return bad == 0
            ? null
            : PartResult.Failed($"store {BusLines.NameIs("address bit", bad)} stuck or joined to another", Pins);
    }

    private PartResult? Noise()
    {
        // From the store's first byte to its last, at a stride that moves every address bit.
        uint Address(int block) => (uint)(block * (Size - BlockBytes) / (Blocks - 1) & -WireFormat.StoreAlignment);

        for (int block = 0; block < Blocks; block++)
        {
            Write(Address(block), NoiseOf(block));
        }

        for (int block = 0; block < Blocks; block++)
        {
            var errors = new BusErrors();
            errors.Compare(NoiseOf(block), Read(Address(block), BlockBytes / sizeof(uint)));
            if (errors.Wrong != 0)
            {
                return PartResult.Failed($"near {Address(block):X8}h, {errors.Describe("memory data line")}", Pins);
            }
        }

        return null;
    }

    private uint[] NoiseOf(int block)
    {
        uint[] words = new uint[BlockBytes / sizeof(uint)];
        new Random(block).NextBytes(MemoryMarshal.AsBytes(words.AsSpan()));
        return words;
    }

    private void Write(uint address, ReadOnlySpan<uint> words)
    {
        MemoryMarshal.AsBytes(words).CopyTo(client.BeginStore(address, words.Length * sizeof(uint)));
        client.EndStore();
    }

    private uint[] Read(uint address, int count)
    {
        uint[] words = [];
        client.ReadStore(address, 0, count * sizeof(uint), 1, (_, data) =>
            words = MemoryMarshal.Cast<byte, uint>(data).ToArray()
        );
        return words;
    }
}
