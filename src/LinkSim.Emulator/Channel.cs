using LinkSim.Emulator.Parts;
using LinkSim.Protocol;
using LinkSim.Protocol.Link;
using LinkSim.Protocol.Simd;
using LinkSim.Protocol.Wire;

namespace LinkSim.Emulator;

/// <summary>
/// The loopback cable between the board's source and its sink, with the faults that the registers give it.
/// </summary>
internal sealed class Channel(RegisterFile registers, uint deadLanes)
{
    private const int Cut = 4,
        Inverted = 8;

    private LaneDelay? delay;
    private int lanes;
    private int liveLanes;
    private uint wiring;
    private bool flipArmed;
    private long? flipSymbol;

    /// <summary>Takes up the wiring and drive registers, and returns what then reaches the sink.</summary>
    public LinkSignal Connect(LinkConfiguration link, BoardTime start)
    {
        uint wanted = registers[Register.Wiring];
        for (int lane = 0; lane < link.Lanes; lane++)
        {
            wanted |= (deadLanes >> lane & 1) * Cut << (8 * lane);
        }

        if (wiring != wanted || lanes != link.Lanes)
        {
            (wiring, lanes) = (wanted, link.Lanes);
            delay = new LaneDelay(lanes, Vectors.Best);
            delay.SetDelays([Wire(0) >> 4, Wire(1) >> 4, Wire(2) >> 4, Wire(3) >> 4]);
        }

        uint drive = 0;
        liveLanes = 0;
        for (int lane = 0; lane < lanes; lane++)
        {
            liveLanes |= (Wire(lane) & Cut) == 0 && SourceOf(lane) < lanes ? 1 << lane : 0;
            drive |= ((registers[Register.Drive] >> (8 * SourceOf(lane))) & 0xFF) << (8 * lane);
        }

        return new LinkSignal(link, start, liveLanes, drive);
    }

    public void ArmFlip() => (flipArmed, flipSymbol) = (true, null);

    public void OnFrame(uint id, long firstSymbol)
    {
        if (flipArmed && id == registers[Register.FlipFrame])
        {
            (flipArmed, flipSymbol) = (false, firstSymbol + registers[Register.FlipSymbol]);
        }
    }

    /// <param name="codes">Changed in place.</param>
    /// <param name="spare">Room for as many plain code groups.</param>
    /// <param name="firstSymbol">Their place in the signal.</param>
    public void Carry(CodeBlock codes, PlanePair spare, long firstSymbol)
    {
        int length = codes.Length;
        if (flipSymbol >= firstSymbol && (flipSymbol - firstSymbol) * lanes < length)
        {
            uint flip = registers[Register.FlipBits];
            int lane = (int)(flip >> 16) & 3;
            if (lane < lanes)
            {
                codes[((int)(flipSymbol - firstSymbol) * lanes) + lane] ^= (int)flip & 0x3FF;
            }

            flipSymbol = null;
        }

        if (wiring == 0)
        {
            return;
        }

        CodeGroups plain = spare.CodeGroups.Slice(0, length);
        codes.Store(plain);
        if ((wiring & 0x0F0F0F0F) != 0)
        {
            Rewire(plain);
        }

        if ((wiring & 0xF0F0F0F0) != 0)
        {
            delay?.Apply(spare, length);
        }

        codes.Load(plain);
    }

    private int Wire(int lane) => (byte)(wiring >> (8 * lane));

    private int SourceOf(int lane) => lane ^ (Wire(lane) & 3);

    private void Rewire(CodeGroups codes)
    {
        Span<int> sent = stackalloc int[lanes];
        for (int i = 0; i < codes.Length; i += lanes)
        {
            for (int lane = 0; lane < lanes; lane++)
            {
                sent[lane] = codes[i + lane];
            }

            for (int lane = 0; lane < lanes; lane++)
            {
                codes[i + lane] =
                    (liveLanes >> lane & 1) == 0
                        ? 0
                        : sent[SourceOf(lane)] ^ ((Wire(lane) & Inverted) != 0 ? 0x3FF : 0);
            }
        }
    }
}
