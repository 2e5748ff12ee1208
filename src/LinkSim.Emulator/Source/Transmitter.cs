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

    private readonly int lanes;
    private readonly FramePlayer player;
    private readonly Scrambler scrambler;
    private readonly LaneDelay skew;
    private readonly Encoder encoder;
    private readonly PlanePair training;
    private LinkPattern pattern;
    private PlanePair line;
    private int position,
        length,
        trainingLength;

    public Transmitter(int lanes, TransmitterState state, LineStore store)
    {
        this.lanes = lanes;
        player = new FramePlayer(lanes, state.EnhancedFraming, store);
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

    public bool TryShow(uint id, uint lineList, in FramePlan plan)
    {
        bool playable = plan.IsPlayable(lanes);
        if (playable)
        {
            player.Show(id, lineList, plan);
        }

        return playable;
    }

    /// <summary>
    /// Puts <paramref name="wanted"/> code groups into a block, but stops where a frame begins or video ends. Returns
    /// how many.
    /// </summary>
    public int Send(PlanePair block, int wanted, out uint? frameBegun)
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

        player.PrefetchNextLine(done / 2);
        skew.Apply(block, done);
        player.PrefetchNextLine(done / 2);
        encoder.Encode(block.Symbols.Slice(0, done), block.CodeGroups);
        return done;
    }
}
