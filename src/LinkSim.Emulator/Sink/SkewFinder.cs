using LinkSim.Protocol.Link;

namespace LinkSim.Emulator.Sink;

/// <summary>
/// Measures how the lanes lag each other. A marker is a BS or SR after 32 symbols without one: the start of a training
/// pattern, of a period of TPS4, or of a line. For a real source, each period of TPS2 and TPS3 has a marker too. TPS2
/// repeats sooner than a lane may lag, so there each lane is taken to lag the one before by -3 to 6 symbols, which are
/// the ten lags around the 2 that a source sends.
/// </summary>
internal sealed class SkewFinder
{
    private const int Quiet = 32;
    private const long LongAgo = -1000;
    private const int Tps2Period = 10;
    private const int MostAhead = 3;

    // Three symbols of nine bits, the newest lowest: BS, D11.6 and D10.2; and BS, BS and D30.3.
    private const int Tps2Marker = (0x1BC << 18) | (0xCB << 9) | 0x4A;
    private const int Tps3Marker = (0x1BC << 18) | (0x1BC << 9) | 0x7E;

    private readonly int[] lags = new int[LinkConfiguration.MaxLanes];
    private readonly long[] lastStart = new long[LinkConfiguration.MaxLanes],
        marker = new long[LinkConfiguration.MaxLanes];
    private readonly int[] recent = new int[LinkConfiguration.MaxLanes];
    private long time;

    public SkewFinder() => Reset();

    /// <summary>For each lane, how many symbols it was behind the earliest when last measured.</summary>
    public ReadOnlySpan<int> Lags => lags;

    public void Reset()
    {
        time = 0;
        Array.Clear(lastStart);
        Array.Clear(recent);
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

    /// <summary>As <see cref="Find"/>, with the markers within TPS2 and TPS3 as well.</summary>
    public bool FindWithinPatterns(Symbols symbols, int lanes)
    {
        for (int i = 0; i < symbols.Length; i++)
        {
            int lane = i % lanes;
            long now = time + (i / lanes);
            bool isControl = symbols.Control[i] != 0;
            recent[lane] = ((recent[lane] << 9) | (isControl ? 0x100 : 0) | symbols.Bytes[i]) & ((1 << 27) - 1);
            bool isMarker = recent[lane] is Tps2Marker or Tps3Marker;
            if (isControl && ControlSymbol.StartsBlanking(symbols.Bytes[i]))
            {
                isMarker = now - lastStart[lane] > Quiet;
                lastStart[lane] = now;
            }

            if (isMarker && Mark(lane, lanes, now) && (recent[lane] != Tps2Marker || Unwrap(lanes)))
            {
                return true;
            }
        }

        time += symbols.Length / lanes;
        return false;
    }

    /// <summary>Moves the lags by whole periods of TPS2, and returns whether they are then within reach.</summary>
    private bool Unwrap(int lanes)
    {
        int[] moved = new int[lanes];
        for (int lane = 1; lane < lanes; lane++)
        {
            int behind = lags[lane] - lags[lane - 1] + MostAhead + (2 * Tps2Period);
            moved[lane] = moved[lane - 1] + (behind % Tps2Period) - MostAhead;
        }

        int earliest = moved.Min();
        if (moved.Max() - earliest > LaneDelay.MaxDelay)
        {
            return false;
        }

        for (int lane = 0; lane < lanes; lane++)
        {
            lags[lane] = moved[lane] - earliest;
        }

        return true;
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
