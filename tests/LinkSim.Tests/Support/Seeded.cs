using CsCheck;
using LinkSim.Protocol.Simd;

namespace LinkSim.Tests.Support;

internal static class Seeded
{
    /// <summary>
    /// The vector widths that this processor runs. The portable one runs anywhere, if need be in software.
    /// </summary>
    public static VectorWidth[] Widths { get; } =
    [
        .. Enum.GetValues<VectorWidth>()
            .Where(width => width == VectorWidth.Bits128 || (width > VectorWidth.Bits128 && width <= Vectors.Best)),
    ];

    public static Gen<int> Lanes { get; } = Gen.OneOf(1, 2, 4);

    public static Gen<int> Depths { get; } = Gen.OneOf(6, 8, 10);

    /// <summary>Checks the same cases on every run. CsCheck's own Sample fixes only its first.</summary>
    public static void ForAll<T>(this Gen<T> cases, int count, Action<T> check)
    {
        var random = new PCG(1, 20260101);
        for (int i = 0; i < count; i++)
        {
            T value = cases.Generate(random, null, out _);
            try
            {
                check(value);
            }
            catch (Exception e) when (e is not AssertInconclusiveException)
            {
                throw new AssertFailedException($"Case {i}, {Check.Print(value)}: {e.Message}", e);
            }
        }
    }

    public static byte[] Bytes(int length, int seed)
    {
        var bytes = new byte[length];
        new Random(seed).NextBytes(bytes);
        return bytes;
    }

    public static void AssertSame(ReadOnlySpan<byte> expected, ReadOnlySpan<byte> actual, string what = "")
    {
        if (!expected.SequenceEqual(actual))
        {
            Assert.Fail(
                $"{what}: {expected.Length} bytes expected and {actual.Length} found, "
                    + $"differing from byte {expected.CommonPrefixLength(actual)}."
            );
        }
    }
}
