using LinkSim.Emulator.Parts;
using LinkSim.Protocol.Link;
using LinkSim.Protocol.Simd;
using LinkSim.Protocol.Wire;

namespace LinkSim.Emulator.Source;

/// <summary>The source's main link: a training pattern or framed and scrambled lines, then skew and 8b/10b.</summary>
internal sealed class Transmitter
{
    // A multiple of a word. Cut to whole periods of any pattern, it still is one.
    private const int TrainingSymbols = 1020;

    // D10.2 keeps the running disparity, and D0.1 flips it.
    private const byte Keeps = 0x4A;
    private const byte Flips = 0x20;

    private readonly int lanes;
    private readonly FramePlayer player;
    private readonly Scrambler scrambler;
    private readonly LaneDelay skew;
    private readonly Encoder encoder;
    private readonly PlanePair training;
    private int leadInWords;
    private LinkPattern pattern;
    private PlanePair line;
    private int position,
        length,
        trainingLength;

    public Transmitter(int lanes, RegisterFile registers, LineStore store)
    {
        TransmitterState state = registers.Transmitter;
        this.lanes = lanes;
        player = new FramePlayer(lanes, registers, store);
        scrambler = new Scrambler(lanes, KeyStream.Seed(state.Assr), Vectors.Best);
        skew = LaneDelay.SourceSkew(lanes, Vectors.Best);
        encoder = new Encoder(lanes, Vectors.Best);
        line = training = new PlanePair(TrainingSymbols * lanes);
        SetPattern(state.Pattern);
    }

    public bool HasPendingFrame => player.HasPendingFrame;

    public bool IsPlaying => player.IsPlaying;

    private bool IsTraining => TrainingPatternSet.IsTraining(pattern);

    public void SetPattern(LinkPattern next)
    {
        if (next != pattern && (IsTraining || TrainingPatternSet.IsTraining(next)))
        {
            // TPS3 and TPS4 start at negative disparity. Two words empty the skew, and a third turns each lane.
            bool isNegative = pattern == LinkPattern.Tps1 && length > 0 && encoder.PositiveLanes == 0;
            leadInWords = next is LinkPattern.Tps3 or LinkPattern.Tps4 && !isNegative ? 3 : 0;
            position = length = 0;
            player.Interrupt();
        }

        pattern = next;
        if (IsTraining)
        {
            ReadOnlySpan<ushort> period = TrainingPatternSet.Of(pattern);
            Symbols symbols = training.Symbols;
            trainingLength = lanes * (TrainingSymbols - (TrainingSymbols % period.Length));
            for (int time = 0; time < TrainingSymbols; time++)
            {
                symbols.Put(time, lanes, (byte)period[time % period.Length], period[time % period.Length] > 0xFF);
            }
        }
    }

    public bool TryShow(uint id, uint lineList) => player.TryShow(id, lineList);

    /// <summary>
    /// Makes <paramref name="wanted"/> code groups, with the block as its room to work in, but stops where a frame
    /// begins or video ends. Returns the id of a frame that begins there.
    /// </summary>
    public uint? Send(PlanePair block, int wanted, CodeBlock codes)
    {
        uint? frameBegun = null;
        int done = leadInWords > 0 ? LeadIn(block) : Fill(block, wanted, out frameBegun);
        skew.Put(block, done, codes);
        encoder.Encode(codes, player.Ahead(done * 3 / 4));
        return frameBegun;
    }

    private int LeadIn(PlanePair block)
    {
        leadInWords--;
        int count = FramePlan.WordSymbols * lanes;
        block.Symbols.Bytes[..count].Fill(Keeps);
        block.Symbols.Control[..count].Clear();
        for (int lane = 0; lane < lanes && leadInWords == 0; lane++)
        {
            block.Symbols.Bytes[lane] = (encoder.PositiveLanes >> lane & 1) != 0 ? Flips : Keeps;
        }

        return count;
    }

    private int Fill(PlanePair block, int wanted, out uint? frameBegun)
    {
        frameBegun = null;
        int done = 0;
        bool wasPlaying = IsPlaying;
        while (done < wanted && frameBegun is null && IsPlaying == wasPlaying)
        {
            if (position == length)
            {
                (position, length) = (0, trainingLength);
                line = IsTraining ? training : player.NextLine(out length);
            }

            int count = Math.Min(length - position, wanted - done);
            Symbols symbols = line.Symbols.Slice(position, count);
            if (IsTraining)
            {
                symbols.CopyTo(block.Symbols.Slice(done));
            }
            else
            {
                scrambler.Apply(symbols, block.Symbols.Slice(done));
            }

            done += count;
            position += count;
            if (position == length && !IsTraining)
            {
                frameBegun = player.Decide(videoWanted: pattern == LinkPattern.Video);
            }
        }

        return done;
    }
}
