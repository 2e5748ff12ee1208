using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using LinkSim.Protocol.Simd;

namespace LinkSim.Protocol.Link;

// The gates of an encoder, on the planes of a CodeBlock. A byte's bits are a to h, of which a to e are its x and the
// rest its y. Each sub-block has a plain form, close to those bits, which one of the disparities inverts.
internal sealed partial class Encoder
{
    // It is free until the code groups are made.
    private const int DisparityPlane = 9;

    private static uint Encode<T>(Span<byte> planes, int batches, uint disparities, int lanes, ReadOnlySpan<byte> ahead)
        where T : struct, IByteVector<T>
    {
        disparities = FindDisparities<T>(planes, batches, disparities, lanes);
        MakeCodes<T>(planes, batches, ahead);
        return disparities;
    }

    /// <summary>A pass of its own, since all else would have to wait for its long chain of steps.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static uint FindDisparities<T>(Span<byte> planes, int batches, uint disparities, int lanes)
        where T : struct, IByteVector<T>
    {
        ref byte batch = ref MemoryMarshal.GetReference(planes);
        for (; batches > 0; batches--, batch = ref Unsafe.Add(ref batch, CodeBlock.Planes * T.Count))
        {
            T a = T.Load(in batch, 0);
            T b = T.Load(in batch, T.Count);
            T c = T.Load(in batch, 2 * T.Count);
            T d = T.Load(in batch, 3 * T.Count);
            T e = T.Load(in batch, 4 * T.Count);
            T f = T.Load(in batch, 5 * T.Count);
            T g = T.Load(in batch, 6 * T.Count);
            T h = T.Load(in batch, 7 * T.Count);
            T k = T.Load(in batch, CodeBlock.ControlPlane * T.Count);

            // The 6-bit sub-block is balanced if two or three of a to e are set, except for D24 and K28.
            T odd = a ^ b ^ (c ^ d);
            T twoOrThree = ((a & b) ^ (c & d)) | ((a ^ b) & (c ^ d));
            T sixBalanced = (twoOrThree ^ (odd & e)).Without(k | d.Without(twoOrThree));
            T fourBalanced = (f ^ g) | f.Without(h);
            LaneDisparity
                .Before(sixBalanced ^ fourBalanced, ref disparities, lanes)
                .Store(ref batch, DisparityPlane * T.Count);
        }

        return disparities;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void MakeCodes<T>(Span<byte> planes, int batches, ReadOnlySpan<byte> ahead)
        where T : struct, IByteVector<T>
    {
        ref byte batch = ref MemoryMarshal.GetReference(planes);
        for (; batches > 0; batches--, batch = ref Unsafe.Add(ref batch, CodeBlock.Planes * T.Count))
        {
            ahead = Prefetch.Some(ahead, 6 * T.Count);
            T a = T.Load(in batch, 0);
            T b = T.Load(in batch, T.Count);
            T c = T.Load(in batch, 2 * T.Count);
            T d = T.Load(in batch, 3 * T.Count);
            T e = T.Load(in batch, 4 * T.Count);
            T k = T.Load(in batch, CodeBlock.ControlPlane * T.Count);

            // How many of a to d are set.
            T odd = a ^ b ^ (c ^ d);
            T twoOrThree = ((a & b) ^ (c & d)) | ((a ^ b) & (c ^ d));
            T four = a & b & (c & d);
            T noneOrFour = ~(odd | twoOrThree);
            T none = noneOrFour.Without(four);
            T one = odd.Without(twoOrThree);
            T three = odd & twoOrThree;
            T x24 = e & one & d;
            T x17To20 = (e & one) ^ x24;
            T x7 = three.Without(d);

            // The plain 6-bit sub-block. It may have two ones or four. K28 is D28 with bit i set.
            b = b.Without(four) | none;
            c |= none | x24;
            d = d.Without(four);
            T i = twoOrThree.Without(odd | e.Without(k)) | (e & noneOrFour) | x17To20;
            T light = x24 | (one | noneOrFour).Without(e);
            T heavy = k | (e & (three | noneOrFour));
            T x11To14 = three.Without(x7 | e);
            e = (e | one) ^ x24;
            T sixFlips = light | heavy;

            // D7 is balanced, but has two forms all the same.
            heavy |= x7;
            T positive = T.Load(in batch, DisparityPlane * T.Count);
            T inverts = light.Without(positive) | (heavy & positive);
            (a ^ inverts).Store(ref batch, 0);
            (b ^ inverts).Store(ref batch, T.Count);
            (c ^ inverts).Store(ref batch, 2 * T.Count);
            (d ^ inverts).Store(ref batch, 3 * T.Count);
            (e ^ inverts).Store(ref batch, 4 * T.Count);
            T f = T.Load(in batch, 5 * T.Count);
            (i ^ inverts).Store(ref batch, 5 * T.Count);

            // The alternate 7 avoids a run of five equal bits, and marks a K symbol.
            T g = T.Load(in batch, 6 * T.Count);
            T h = T.Load(in batch, 7 * T.Count);
            T alternate = f & g & h & (k | (x11To14 & positive) | x17To20.Without(positive));
            T y0Or4 = ~(f | g);
            positive ^= sixFlips;
            inverts = (y0Or4 | (k & (f ^ g))).Without(positive) | (f & g & positive);
            (f ^ alternate ^ inverts).Store(ref batch, 6 * T.Count);
            ((g | y0Or4.Without(h)) ^ inverts).Store(ref batch, 7 * T.Count);
            (h ^ inverts).Store(ref batch, 8 * T.Count);
            (((f ^ g).Without(h) | alternate) ^ inverts).Store(ref batch, 9 * T.Count);
        }
    }
}
