using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using LinkSim.Lab;

namespace LinkSim.Formats.Pictures;

/// <summary>
/// Seeded noise in which every line of every frame differs. Each 32-bit word is a hash of its place and of a 64-bit key
/// that no other line of the run shares, so the bytes do not depend on the vector width or on the order of drawing.
/// </summary>
internal sealed class NoisePattern(long seed) : Picture(PatternName)
{
    public const string PatternName = "noise";

    private const uint Step = 0x9E3779B1,
        Multiplier = 0x85EBCA6B;

    internal override bool Moves => true;

    internal static uint Word(ulong key, int index)
    {
        uint counter = (uint)key + ((uint)index * Step),
            mixed = (counter ^ (counter >> 15) ^ (uint)(key >> 32)) * Multiplier;
        return mixed ^ (mixed >> 16);
    }

    internal ulong Key(long frame, int y) => Mix(Mix((ulong)seed) + ((ulong)frame << 16) + (ulong)y);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    internal override void Draw(Span<byte> line, Canvas canvas, long frame, int y)
    {
        ulong key = Key(frame, y);
        Span<Vector<uint>> vectors = Vector.IsHardwareAccelerated
            ? MemoryMarshal.Cast<byte, Vector<uint>>(line)
            : default;
        Vector<uint> counter = Vector.CreateSequence((uint)key, Step),
            high = new((uint)(key >> 32)),
            advance = new((uint)Vector<uint>.Count * Step);
        foreach (ref Vector<uint> vector in vectors)
        {
            Vector<uint> mixed = (counter ^ (counter >>> 15) ^ high) * Multiplier;
            vector = mixed ^ (mixed >>> 16);
            counter += advance;
        }

        for (int i = vectors.Length * Vector<byte>.Count; i < line.Length; i++)
        {
            line[i] = (byte)(Word(key, i / 4) >> (8 * (i % 4)));
        }
    }

    // A bijection, so different places give different keys.
    private static ulong Mix(ulong value)
    {
        value = (value ^ (value >> 30) ^ 0x9E3779B97F4A7C15) * 0xBF58476D1CE4E5B9;
        value = (value ^ (value >> 27)) * 0x94D049BB133111EB;
        return value ^ (value >> 31);
    }
}
