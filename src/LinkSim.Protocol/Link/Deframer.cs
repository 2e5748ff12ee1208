using LinkSim.Protocol.Simd;

namespace LinkSim.Protocol.Link;

/// <summary>What a <see cref="Deframer"/> finds. A time is a count of symbols since it was made.</summary>
internal interface IStreamListener
{
    /// <summary>
    /// An active line has ended. <paramref name="data"/> is in link order, and cut at the longest line allowed.
    /// Neither it nor its length includes the EOC symbols, which <paramref name="chunks"/> counts. Its BE came at
    /// <paramref name="begun"/>.
    /// </summary>
    void OnLine(ReadOnlySpan<byte> data, int bytesPerLane, int chunks, long begun, long time);

    /// <summary>The VB-ID after a BS.</summary>
    /// <param name="id">Lane 0's first copy.</param>
    /// <param name="otherSeed">It is no valid VB-ID, but would be one under the other scrambler seed.</param>
    /// <param name="enhanced">The BS was a sequence of four symbols.</param>
    /// <param name="time">When it came.</param>
    void OnBlankingId(BlankingId id, bool otherSeed, bool enhanced, long time);

    void OnAttributes(in StreamAttributes attributes, long time);

    /// <summary>What lay between a lone SS and an SE outside an active line, in link order.</summary>
    void OnSecondary(ReadOnlySpan<byte> data, int lanes, long time);
}

/// <summary>
/// Takes aligned, descrambled symbols apart again. Lane 0's K symbols steer it. It follows standard and enhanced
/// framing by itself, and reports nothing before the first SR, since nothing can be descrambled until then.
/// </summary>
internal sealed partial class Deframer(int lanes, IStreamListener listener, VectorWidth width)
{
    // BS on some lanes only, this many times running, means that the lanes have slipped.
    private const int MissesToLoseAlignment = 4;

    private const int NoAttributes = -1;
    private const int NoPacket = -1;
    private const int MaxPacketBytes = 168;

    private readonly byte[] line = new byte[FramePlan.MaxLineBytes + PlanePair.Margin];
    private readonly byte[] seedDifference = KeyStream.Table(KeyStream.StandardSeed ^ KeyStream.AlternateSeed, 1);
    private readonly byte[] packet = new byte[MaxPacketBytes];
    private int packetBytes = NoPacket;
    private int chunks;
    private long lineBegun;
    private StreamAttributes attributes;
    private int attributeSymbols = NoAttributes;
    private int lineBytes;
    private int misses;
    private long lastReset = -1;
    private bool active,
        stuffing,
        enhanced;

    // Lane 0's last symbol if that was a K symbol, else 0.
    private byte previous;

    /// <summary>The links that share the lanes under MSO. The first alone gives the MSA and the packets.</summary>
    public int Segments { get; init; } = 1;

    /// <summary>The bits that no valid VB-ID has.</summary>
    public BlankingId Reserved { get; set; } = BlankingId.Reserved;

    private int LinkLanes => FramePlan.LinkLanes(lanes, Segments);

    /// <summary>The symbol times taken so far.</summary>
    public long Time { get; private set; }

    public long LastBlankingStart { get; private set; }

    public bool LostAlignment => misses >= MissesToLoseAlignment;

    /// <summary>
    /// Takes the first <paramref name="length"/> symbols, which are whole symbol times, but stops where the lanes lose
    /// their alignment.
    /// </summary>
    public void Take(PlanePair planes, int length)
    {
        Symbols symbols = planes.Symbols.Slice(0, length);
        long start = Time;
        for (int i = 0; i < symbols.Length && !LostAlignment; i += lanes)
        {
            if (attributeSymbols == NoAttributes && packetBytes == NoPacket && !ControlSymbol.StartsBlanking(previous))
            {
                i = width switch
                {
                    VectorWidth.Bits512 => TakePlain<Bytes512>(symbols, i),
                    VectorWidth.Bits256 => TakePlain<Bytes256>(symbols, i),
                    VectorWidth.Bits128 => TakePlain<Bytes128>(symbols, i),
                    _ => i,
                };
            }

            if (i < symbols.Length)
            {
                Time = start + (i >> (lanes >> 1));
                Step(symbols.Slice(i, lanes));
            }
        }

        Time = start + (symbols.Length / lanes);
    }

    private void Step(Symbols now)
    {
        int starts = 0;
        for (int lane = 0; lane < lanes; lane++)
        {
            starts += ControlSymbol.StartsBlanking((byte)(now.Bytes[lane] & now.Control[lane])) ? 1 : 0;
        }

        misses =
            starts == 0 ? misses
            : starts == lanes ? 0
            : misses + 1;
        if (now.Control[0] != 0)
        {
            StepControl(now.Bytes[0]);
        }
        else
        {
            StepData(now.Bytes);
        }

        previous = (byte)(now.Bytes[0] & now.Control[0]);
    }

    private void StepControl(byte symbol)
    {
        if (symbol == ControlSymbol.SecondaryEnd && lastReset >= 0)
        {
            EndSecondary();
        }

        bool opens = symbol == ControlSymbol.SecondaryStart;
        attributeSymbols = opens && previous == symbol ? 0 : NoAttributes;
        packetBytes = opens && previous != symbol && !active ? 0 : NoPacket;
        switch (symbol)
        {
            case ControlSymbol.BlankingStart or ControlSymbol.ScramblerReset:
                if (active)
                {
                    listener.OnLine(
                        line.AsSpan(0, Math.Min(lineBytes, FramePlan.MaxLineBytes)),
                        lineBytes / lanes,
                        chunks,
                        lineBegun,
                        Time
                    );
                }

                enhanced = !active && previous is ControlSymbol.BlankingFill or ControlSymbol.ContentProtection;
                active = false;
                LastBlankingStart = Time;
                lastReset = symbol == ControlSymbol.ScramblerReset ? Time : lastReset;
                break;
            case ControlSymbol.BlankingEnd:
                active = lastReset >= 0;
                stuffing = false;
                lineBytes = 0;
                chunks = 0;
                lineBegun = Time;
                break;
            case ControlSymbol.EndOfChunk:
                chunks++;
                break;
            case ControlSymbol.FillStart or ControlSymbol.FillEnd:
                stuffing = symbol == ControlSymbol.FillStart;
                break;
        }
    }

    private BlankingId UnderOtherSeed(BlankingId id) =>
        id ^ (BlankingId)seedDifference[(Time - lastReset - 1) % KeyStream.Period];

    private void EndSecondary()
    {
        if (attributeSymbols * LinkLanes >= StreamAttributes.Length)
        {
            listener.OnAttributes(attributes, Time);
        }
        else if (packetBytes > 0)
        {
            listener.OnSecondary(packet.AsSpan(0, packetBytes), LinkLanes, Time);
        }
    }

    private void StepData(ReadOnlySpan<byte> bytes)
    {
        if (ControlSymbol.StartsBlanking(previous) && lastReset >= 0)
        {
            var id = (BlankingId)bytes[0];
            bool fitsOtherSeed = (id & Reserved) != 0 && (UnderOtherSeed(id) & Reserved) == 0;
            listener.OnBlankingId(id, fitsOtherSeed, enhanced, Time);
        }

        if (attributeSymbols != NoAttributes && attributeSymbols * LinkLanes < StreamAttributes.Length)
        {
            attributes.Receive(attributeSymbols++, bytes[..LinkLanes]);
        }

        if (packetBytes != NoPacket)
        {
            bool fits = bytes[..LinkLanes].TryCopyTo(packet.AsSpan(packetBytes));
            packetBytes = fits ? packetBytes + LinkLanes : NoPacket;
        }

        if (active && !stuffing)
        {
            bytes.CopyTo(line.AsSpan(Math.Min(lineBytes, FramePlan.MaxLineBytes)));
            lineBytes += lanes;
        }
    }
}
