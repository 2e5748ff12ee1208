using LinkSim.Emulator.Parts;
using LinkSim.Protocol;
using LinkSim.Protocol.Link;
using LinkSim.Protocol.Simd;
using LinkSim.Protocol.Wire;

namespace LinkSim.Emulator.Sink;

/// <summary>DPCD 102h bits 7:6.</summary>
internal enum CountedErrors
{
    Both,
    Disparity,
    Illegal,
}

/// <summary>What the source has told the receiver through the DPCD.</summary>
internal readonly record struct ReceiverSettings(
    LinkConfiguration Link,
    uint Drive,
    ushort Seed,
    CountedErrors Counted,
    LinkPattern Pattern,
    bool Decompresses = false
);

/// <summary>
/// The sink's main link: 8b/10b decoding, lock, deskew and descrambling. A lane locks only if a signal of the expected
/// rate is on it, the lock table allows it at that drive level, and the training patterns really arrive.
/// </summary>
internal sealed class LinkReceiver(RegisterFile registers, FrameChecker frames, Action<BoardTime> changed)
{
    /// <summary>
    /// The most code groups in a block. Every step works on the block in place, so that it stays in the cache.
    /// </summary>
    public const int BlockSize = 6144;

    // Twice the longest line. With no BS for this long, lock is lost.
    private const int SilentSymbols = 1 << 17;

    private const int MaxErrorCount = 0x7FFF;
    private const int Lanes = LinkConfiguration.MaxLanes;

    private readonly TrainingDetector[] detectors = [new(), new(), new(), new()];
    private readonly LaneProbe[] probes = [new(), new(), new(), new()];
    private readonly DriveLevel[] tableRequests = new DriveLevel[Lanes];
    private readonly BitErrors[] noise = [new(), new(), new(), new()];
    private readonly LockEntry[] reachable = new LockEntry[Lanes];
    private readonly int[] errorCounts = new int[Lanes];
    private readonly uint[] errorTotals = new uint[Lanes];
    private readonly SkewFinder skew = new();
    private LinkSignal signal;
    private ReceiverSettings settings;
    private (Decoder Decoder, LaneDelay Deskew)? front;
    private (Scrambler Descrambler, Deframer Deframer)? stream;
    private (CodeBlock Codes, PlanePair Block)? regrouped;
    private ConnectorWiring wiring;
    private bool aligned;

    // It was trained as the last block began, and has been neither tuned nor thrown out of line since.
    private bool steady;

    /// <summary>DPCD 206h and 207h.</summary>
    public int Requests => Enumerable.Range(0, Lanes).Sum(lane => RequestOf(lane).Request << (4 * lane));

    public SinkStatus Status =>
        (SinkStatus)((int)Lock(0) | ((int)Lock(1) << 4) | ((int)Lock(2) << 8) | ((int)Lock(3) << 12))
        | (TakesStream ? SinkStatus.Aligned : 0);

    public bool IsTrained => aligned && LinkStatus.Of(Status).IsTrained(settings.Link.Lanes);

    public SinkCounters Counters =>
        new(
            errorTotals[0],
            errorTotals[1],
            errorTotals[2],
            errorTotals[3],
            0,
            0,
            LagByte(0) | (LagByte(1) << 8) | (LagByte(2) << 16) | (LagByte(3) << 24)
        );

    private bool FromConnector => (registers.SinkOptions & SinkOptions.ConnectorLink) != 0;

    // A recording comes through the connector too, but is not trained.
    private bool HasLiveSource => FromConnector && !TakesUntrained;

    private bool TakesUntrained => (registers.SinkOptions & SinkOptions.Untrained) != 0;

    /// <summary>As in DPCD 210h: bit 15 says that the lane has symbol lock, without which nothing is counted.</summary>
    public int ErrorCount(int lane) => errorCounts[lane] | (HasSymbolLock(lane) ? 0x8000 : 0);

    public void ClearErrorCount(int lane) => errorCounts[lane] = 0;

    public void Tune(LinkSignal? present, ReceiverSettings wanted)
    {
        var (lanes, rate) = wanted.Link;
        bool valid = LinkConfiguration.IsLaneCount(lanes) && rate.Code < 32,
            heard = valid && present?.Link.Rate == rate;
        if (wanted.Link != settings.Link || !heard)
        {
            Unlock();
            front = null;
        }

        steady = false;
        signal = present ?? default;
        settings = wanted;
        wiring = new ConnectorWiring(FromConnector ? registers[Register.ConnectorWiring] : 0);
        front ??= heard ? (new Decoder(lanes, Vectors.Best), new LaneDelay(lanes, Vectors.Best)) : null;
        for (int lane = 0; lane < Lanes; lane++)
        {
            var level = DriveLevel.FromLaneSet((int)((signal.Drive ?? wanted.Drive) >> (8 * lane)));
            uint entry =
                valid && lane < lanes
                    ? registers.LockTable[WireFormat.LockIndex(rate, lane, level.Swing, level.PreEmphasis)]
                    : 0;
            noise[lane].SetRate(LockErrors.PerWord(entry), (Lanes * registers[Register.ErrorSeed]) + (uint)lane);
            tableRequests[lane] = DriveLevel.FromRequest((int)(entry >> 4));

            // Errors that the table itself asks for must not fail the training.
            probes[lane].IsProbing =
                HasLiveSource && wanted.Pattern != LinkPattern.Idle && LockErrors.PerWord(entry) == 0;
            reachable[lane] =
                heard
                && (signal.LiveLanes >> wiring.SourceOf(lane) & 1) != 0
                && ((LockEntry)entry & LockFailures.On(wanted.Pattern)) == 0
                    ? (LockEntry)entry & LinkStatus.Locked
                    : LockEntry.None;
            if ((reachable[lane] & LockEntry.ClockRecovery) == 0)
            {
                detectors[lane].Reset();
                if (lane < lanes)
                {
                    LoseAlignment();
                }
            }
        }

        if (!TakesStream)
        {
            EndStream();
        }

        stream?.Descrambler.Seed = wanted.Seed;
    }

    /// <summary>Forgets all training.</summary>
    public void Unlock()
    {
        Array.ForEach(detectors, detector => detector.Reset());
        LoseAlignment();
    }

    /// <summary>Takes code groups, with the block as its room to work in. Both are overwritten.</summary>
    public void Receive(CodeBlock codes, PlanePair block, long firstSymbol)
    {
        if (front is not var (decoder, deskew))
        {
            return;
        }

        int lanes = settings.Link.Lanes;
        int times = codes.Length / signal.Link.Lanes;
        int length = times * lanes;
        if (lanes != signal.Link.Lanes || wiring.Value != 0)
        {
            (codes, block) = Regroup(codes, block, times);
        }

        for (int lane = 0; lane < lanes; lane++)
        {
            noise[lane].Apply(codes, lane, lanes);
        }

        // With no error to count and no training to follow, nothing needs the lanes before they are aligned.
        if (steady && !HasLiveSource && decoder.TryDecodeFaultless(codes))
        {
            deskew.Get(codes, block);
            Deframe(block, length, firstSymbol);
            if (!aligned)
            {
                changed(signal.TimeOf(firstSymbol + times));
            }

            return;
        }

        decoder.Decode(codes, block.Symbols);
        SinkStatus before = Status;
        if (HasLiveSource)
        {
            Probe(block.Symbols.Slice(0, length), decoder);
        }

        CountErrors(decoder);
        bool trained = aligned && LinkStatus.Of(before).IsTrained(lanes);
        steady = trained;
        if (!trained)
        {
            Train(block.Symbols.Slice(0, length), deskew);
        }

        deskew.Apply(block, length);
        if (trained || TakesStream)
        {
            Deframe(block, length, firstSymbol);
        }

        if (!(trained && aligned) && Status != before)
        {
            changed(signal.TimeOf(firstSymbol + times));
        }
    }

    // Lanes can be told to be aligned only while each has symbol lock.
    private bool TakesStream
    {
        get
        {
            bool takes = aligned;
            for (int lane = 0; takes && lane < settings.Link.Lanes; lane++)
            {
                takes = HasSymbolLock(lane);
            }

            return takes;
        }
    }

    private LockEntry Lock(int lane) =>
        reachable[lane]
        & (
            IsEqualised(lane) ? LinkStatus.Locked
            : detectors[lane].SawTps1 ? LockEntry.ClockRecovery
            : LockEntry.None
        );

    private bool IsEqualised(int lane) =>
        detectors[lane].SawEqualisationPattern && (!HasLiveSource || probes[lane].IsProven);

    private uint LagByte(int lane) =>
        (uint)skew.Lags[lane] | (detectors[lane].LooksInverted ? SinkCounters.InvertedBit : 0);

    /// <summary>The table's request, unless the table is content and the real signal is not good enough.</summary>
    private DriveLevel RequestOf(int lane)
    {
        int laneSet = (byte)(settings.Drive >> (8 * lane));
        LockEntry needed = settings.Pattern == LinkPattern.Tps1 ? LockEntry.ClockRecovery : LockEntry.SymbolLock;
        bool fails = probes[lane].IsProbing && (reachable[lane] & needed & ~Lock(lane)) != 0;
        return fails && tableRequests[lane] == DriveLevel.FromLaneSet(laneSet)
            ? DriveLadder.After(laneSet)
            : tableRequests[lane];
    }

    private bool HasSymbolLock(int lane) =>
        (Lock(lane) & LockEntry.SymbolLock) != 0 || (TakesUntrained && aligned && lane < settings.Link.Lanes);

    /// <summary>Applies the connector's wiring. Lanes that the source does not drive carry nothing.</summary>
    private (CodeBlock Codes, PlanePair Block) Regroup(CodeBlock received, PlanePair spare, int times)
    {
        var (wider, room) = regrouped ??= (
            new CodeBlock(Lanes * BlockSize, received.Width),
            new PlanePair(Lanes * BlockSize)
        );
        CodeGroups codes = spare.CodeGroups.Slice(0, received.Length);
        received.Store(codes);
        int sent = signal.Link.Lanes,
            lanes = settings.Link.Lanes;
        CodeGroups result = room.CodeGroups.Slice(0, times * lanes);
        for (int i = 0; i < result.Length; i++)
        {
            int from = wiring.SourceOf(i % lanes);
            int inversion = wiring.IsInverted(i % lanes) ? 0x3FF : 0;
            result[i] = from < sent ? codes[(i / lanes * sent) + from] ^ inversion : 0;
        }

        wider.Load(result);
        return (wider, room);
    }

    private void CountErrors(Decoder decoder)
    {
        for (int lane = 0; lane < Lanes; lane++)
        {
            int disparity = decoder.DisparityErrors[lane],
                illegal = decoder.IllegalCodes[lane];
            if (disparity + illegal > 0 && HasSymbolLock(lane) && !(HasLiveSource && probes[lane].IsInTraining))
            {
                errorTotals[lane] += (uint)(disparity + illegal);
                int counted = settings.Counted switch
                {
                    CountedErrors.Disparity => disparity,
                    CountedErrors.Illegal => illegal,
                    _ => disparity + illegal,
                };
                errorCounts[lane] = Math.Min(MaxErrorCount, errorCounts[lane] + counted);
            }
        }
    }

    private void Probe(Symbols symbols, Decoder decoder)
    {
        int lanes = settings.Link.Lanes;
        for (int lane = 0; lane < lanes; lane++)
        {
            LaneProbe probe = probes[lane];
            if (!detectors[lane].SawEqualisationPattern)
            {
                probe.Restart();
            }

            bool matched =
                (reachable[lane] & LockEntry.ClockRecovery) != 0
                && probe.IsInTraining
                && detectors[lane].Follow(symbols, lane, lanes);
            probe.Take(symbols.Length / lanes, matched, decoder.DisparityErrors[lane] + decoder.IllegalCodes[lane] > 0);
            if (aligned && !probe.IsProven)
            {
                LoseAlignment();
            }
        }
    }

    private void Train(Symbols symbols, LaneDelay deskew)
    {
        int lanes = settings.Link.Lanes,
            recovering = 0;
        for (int lane = 0; lane < lanes; lane++)
        {
            if (HasLiveSource)
            {
                // A real source may glitch as its pattern begins, so its lanes are measured only after that.
                recovering += IsEqualised(lane) ? 1 : 0;
            }
            else if ((reachable[lane] & LockEntry.ClockRecovery) != 0)
            {
                detectors[lane].Take(symbols, lane, lanes);
                recovering++;
            }
        }

        if (recovering < lanes)
        {
            skew.Reset();
        }
        else if (!aligned && (HasLiveSource ? skew.FindWithinPatterns(symbols, lanes) : skew.Find(symbols, lanes)))
        {
            ReadOnlySpan<int> lags = skew.Lags;
            int latest = Math.Max(Math.Max(lags[0], lags[1]), Math.Max(lags[2], lags[3]));
            deskew.SetDelays([latest - lags[0], latest - lags[1], latest - lags[2], latest - lags[3]]);
            aligned = true;
        }
    }

    private void Deframe(PlanePair block, int length, long firstSymbol)
    {
        Symbols symbols = block.Symbols.Slice(0, length);
        int lanes = settings.Link.Lanes;
        if (stream is null)
        {
            frames.Start(signal, firstSymbol, lanes);
            stream = (
                new Scrambler(lanes, settings.Seed, Vectors.Best),
                new Deframer(lanes, frames, Vectors.Best) { Segments = registers.Segments }
            );
        }

        var (descrambler, deframer) = stream.Value;
        frames.Decompresses = settings.Decompresses;
        deframer.Reserved = BlankingId.Reserved & ~(settings.Decompresses ? BlankingId.Compressed : 0);
        descrambler.Apply(symbols, symbols);
        deframer.Take(block, length);
        if (deframer.LostAlignment)
        {
            LoseAlignment();
        }
        else if (deframer.Time - deframer.LastBlankingStart > SilentSymbols)
        {
            Unlock();
        }
    }

    private void LoseAlignment()
    {
        aligned = false;
        steady = false;
        skew.Reset();
        EndStream();
    }

    private void EndStream()
    {
        stream = null;
        frames.Stop();
    }
}
