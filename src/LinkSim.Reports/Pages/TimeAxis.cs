using LinkSim.Protocol;

namespace LinkSim.Reports.Pages;

/// <summary>
/// Spreads moments over a width, giving each gap room by the logarithm of its length, so that 2 ms and 500 ms both
/// show.
/// </summary>
internal sealed class TimeAxis
{
    private readonly long[] moments;
    private readonly double[] places;

    public TimeAxis(IEnumerable<BoardTime> times, double left, double right)
    {
        moments = [.. times.Select(time => time.Nanoseconds).Distinct().Order()];
        var sums = new double[moments.Length];
        for (int i = 1; i < sums.Length; i++)
        {
            // Events a few microseconds apart are one moment to the eye.
            double milliseconds = ((double)moments[i] - moments[i - 1]) / 1e6;
            sums[i] = sums[i - 1] + Math.Min(1, milliseconds / 0.08) + (0.5 * Math.Log10(1 + milliseconds));
        }

        places = [.. sums.Select(sum => left + (sum > 0 ? (right - left) * sum / sums[^1] : 0))];
    }

    public IEnumerable<BoardTime> Moments => moments.Select(moment => new BoardTime(moment));

    public double this[BoardTime time] =>
        Array.BinarySearch(moments, time.Nanoseconds) switch
        {
            >= 0 and var found => places[found],
            -1 => places[0],
            var after when ~after == moments.Length => places[^1],
            var after => double.Lerp(
                places[~after - 1],
                places[~after],
                ((double)time.Nanoseconds - moments[~after - 1]) / ((double)moments[~after] - moments[~after - 1])
            ),
        };
}
