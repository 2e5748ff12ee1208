using LinkSim.Protocol.Link;

namespace LinkSim.Emulator.Sink;

/// <summary>
/// Measures how the lanes lag each other. A marker is a BS or SR after 32 symbols without one: the start of a training
/// pattern, or of a line. Commas within those patterns would not do, since they repeat sooner than a lane may lag.
/// </summary>
internal sealed class SkewFinder
{
    private const int Quiet = 32;
    private const long LongAgo = -1000;

    private readonly int[] lags = new int[LinkConfiguration.MaxLanes];
    private readonly long[] lastStart = new long[LinkConfiguration.MaxLanes],
        marker = new long[LinkConfiguration.MaxLanes];
    private long time;

    public SkewFinder() => Reset();

    /// <summary>For each lane, how many symbols it was behind the earliest when last measured.</summary>
    public ReadOnlySpan<int> Lags => lags;

    public void Reset()
    {
        time = 0;
        Array.Clear(lastStart);
        Array.Fill(marker, LongAgo);
    }

    /// <summary>Returns true once every lane has had a marker within reach of the others.</summary>
    public bool Find(Symbols symbols, int lanes)
    {
        for (int i = 0; symbols.Control[i..].IndexOfAnyExcept((byte)0) is var ahead and >= 0; i++)
        {
            i += ahead;
            int lane = i % lanes;
            long now = time + (i / lanes);
            if (!ControlSymbol.StartsBlanking(symbols.Bytes[i]))
            {
                continue;
            }

            bool isMarker = now - lastStart[lane] > Quiet;
            lastStart[lane] = now;
            if (isMarker && Mark(lane, lanes, now))
            {
                return true;
            }
        }

        time += symbols.Length / lanes;
        return false;
    }

    private bool Mark(int lane, int lanes, long now)
    {
        marker[lane] = now;
        long earliest = marker.Take(lanes).Min();
        if (now - earliest > LaneDelay.MaxDelay)
        {
            return false;
        }

        for (int each = 0; each < lags.Length; each++)
        {
            lags[each] = each < lanes ? (int)(marker[each] - earliest) : 0;
        }

        return true;
    }
}
