using System.Globalization;

namespace LinkSim.Protocol;

/// <summary>A moment on the board's clock, or a span of it.</summary>
internal readonly record struct BoardTime(long Nanoseconds)
{
    public static BoardTime Zero => default;

    public static BoardTime Never => new(long.MaxValue);

    public long Microseconds => Nanoseconds / 1000;

    public double Milliseconds => Nanoseconds / 1e6;

    public double Seconds => Nanoseconds / 1e9;

    public static BoardTime operator +(BoardTime left, BoardTime right) => new(left.Nanoseconds + right.Nanoseconds);

    public static BoardTime operator -(BoardTime left, BoardTime right) => new(left.Nanoseconds - right.Nanoseconds);

    public static BoardTime operator *(BoardTime time, double factor) =>
        new((long)Math.Round(time.Nanoseconds * factor));

    public static bool operator <(BoardTime left, BoardTime right) => left.Nanoseconds < right.Nanoseconds;

    public static bool operator >(BoardTime left, BoardTime right) => left.Nanoseconds > right.Nanoseconds;

    public static bool operator <=(BoardTime left, BoardTime right) => left.Nanoseconds <= right.Nanoseconds;

    public static bool operator >=(BoardTime left, BoardTime right) => left.Nanoseconds >= right.Nanoseconds;

    public static BoardTime FromMicroseconds(long microseconds) => new(microseconds * 1000);

    public static BoardTime FromMilliseconds(double milliseconds) => new((long)Math.Round(milliseconds * 1e6));

    /// <summary>A span beyond the clock's range is as good as for ever.</summary>
    public static BoardTime From(TimeSpan span) =>
        new(Math.Clamp(span.Ticks, 0, long.MaxValue / 4 / TimeSpan.NanosecondsPerTick) * TimeSpan.NanosecondsPerTick);

    public TimeSpan ToTimeSpan() => new(Nanoseconds / TimeSpan.NanosecondsPerTick);

    public static BoardTime Min(BoardTime left, BoardTime right) => left < right ? left : right;

    public static BoardTime Max(BoardTime left, BoardTime right) => left > right ? left : right;

    public override string ToString() => string.Create(CultureInfo.InvariantCulture, $"{Milliseconds:0.###} ms");
}
