using System.Numerics;
using System.Runtime.CompilerServices;

namespace LinkSim.Protocol.Link;

/// <summary>
/// The main stream attributes (MSA): four groups of nine bytes, in the order that one lane sends them.
/// </summary>
internal struct StreamAttributes
{
    public const int Length = 36;

    private const int GroupLength = 9;

    private Storage bytes;

    public readonly int Mvid => Field(0, 3);

    public readonly int HTotal => Field(3, 2);

    public readonly int VTotal => Field(5, 2);

    public readonly int Width => Field(21, 2);

    public readonly int Height => Field(23, 2);

    public readonly int Nvid => Field(30, 3);

    public readonly int Misc0 => bytes[33];

    public readonly int Bpc =>
        (Misc0 >> 5) switch
        {
            0 => 6,
            1 => 8,
            2 => 10,
            3 => 12,
            4 => 16,
            _ => 0,
        };

    /// <summary>Whether the sink can unpack such a stream: RGB, at a depth and width that it knows.</summary>
    public readonly bool IsSupported =>
        (Misc0 & 0x06) == 0 && PixelFormat.IsDepth(Bpc) && Width is > 0 and <= VideoTiming.MaxActive;

    public readonly byte this[int index] => bytes[index];

    /// <summary>The attributes of a stream whose clock is locked to the link's, so that Mvid / Nvid is exact.</summary>
    public static StreamAttributes For(VideoTiming timing, PixelFormat format, LinkRate rate)
    {
        int common = (int)BigInteger.GreatestCommonDivisor(timing.PixelClockKhz, rate.SymbolClockKhz);
        var attributes = default(StreamAttributes);
        for (int group = 0; group < 4; group++)
        {
            attributes.Set(group * GroupLength, 3, timing.PixelClockKhz / common);
        }

        TimingAxis h = timing.Horizontal,
            v = timing.Vertical;
        attributes.Set(3, 2, h.Total);
        attributes.Set(5, 2, v.Total);
        attributes.Set(7, 2, h.Sync | (h.SyncPositive ? 0 : 0x8000));
        attributes.Set(12, 2, h.Start);
        attributes.Set(14, 2, v.Start);
        attributes.Set(16, 2, v.Sync | (v.SyncPositive ? 0 : 0x8000));
        attributes.Set(21, 2, h.Active);
        attributes.Set(23, 2, v.Active);
        attributes.Set(30, 3, rate.SymbolClockKhz / common);
        attributes.Set(33, 1, (((format.Bpc - 6) / 2) << 5) | 1);
        return attributes;
    }

    /// <summary>Which byte a lane carries as its symbol number <paramref name="time"/> after SS SS.</summary>
    public static int IndexOf(int time, int lane, int lanes) =>
        (((time / GroupLength * lanes) + lane) * GroupLength) + (time % GroupLength);

    /// <summary>Takes what the lanes carry as their symbol number <paramref name="time"/> after SS SS.</summary>
    public void Receive(int time, ReadOnlySpan<byte> laneBytes)
    {
        for (int lane = 0; lane < laneBytes.Length; lane++)
        {
            bytes[IndexOf(time, lane, laneBytes.Length)] = laneBytes[lane];
        }
    }

    public readonly bool SameAs(in StreamAttributes other) => ((ReadOnlySpan<byte>)bytes).SequenceEqual(other.bytes);

    private readonly int Field(int start, int length)
    {
        int value = 0;
        for (int i = 0; i < length; i++)
        {
            value = (value << 8) | bytes[start + i];
        }

        return value;
    }

    private void Set(int start, int length, int value)
    {
        for (int i = length - 1; i >= 0; i--, value >>= 8)
        {
            bytes[start + i] = (byte)value;
        }
    }

    [InlineArray(Length)]
    private struct Storage
    {
        private byte first;
    }
}
