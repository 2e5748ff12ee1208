using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using LinkSim.Protocol.Simd;

namespace LinkSim.Protocol.Link;

// The gates of a decoder, on the planes of a CodeBlock. A code group's bits are a, b, c, d, e, i and f, g, h, j.
internal sealed partial class Decoder
{
    /// <summary>Returns how many batches come before the first that has an error.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int CountClean<T>(Span<byte> planes, int batches, ref uint disparities, int lanes)
        where T : struct, IByteVector<T>
    {
        ref byte batch = ref MemoryMarshal.GetReference(planes);
        uint before = disparities;
        int clean = 0;
        for (; clean < batches; clean++, batch = ref Unsafe.Add(ref batch, CodeBlock.Planes * T.Count))
        {
            T a = T.Load(in batch, 0);
            T b = T.Load(in batch, T.Count);
            T c = T.Load(in batch, 2 * T.Count);
            T d = T.Load(in batch, 3 * T.Count);
            T e = T.Load(in batch, 4 * T.Count);
            T i = T.Load(in batch, 5 * T.Count);
            T f = T.Load(in batch, 6 * T.Count);
            T g = T.Load(in batch, 7 * T.Count);
            T h = T.Load(in batch, 8 * T.Count);
            T j = T.Load(in batch, 9 * T.Count);

            // Where neighbours differ, and how many of a to d are set.
            T cd = c ^ d;
            T de = d ^ e;
            T ei = e ^ i;
            T fg = f ^ g;
            T gh = g ^ h;
            T hj = h ^ j;
            T odd = a ^ b ^ cd;
            T twoOrThree = ((a & b) ^ (c & d)) | ((a ^ b) & cd);
            T sixBalanced = odd ^ ei;
            uint after = before;
            T positive = LaneDisparity.Before(~(sixBalanced ^ fg ^ hj), ref after, lanes);

            // Four equal bits at the start of either sub-block, or one or five ones in the first.
            T wrong = ~((odd | twoOrThree) & (fg | gh | hj));
            T againstE = twoOrThree ^ e;
            wrong |= odd.Without(ei | againstE);

            // A heavy sub-block must come at negative disparity, and a light one at positive. 111000 and 1100 count as
            // heavy, and their inverses as light.
            T sixHeavy = (odd & twoOrThree) | e.Without(odd);
            T fourHeavy = f.Without(fg) | (h & fg);
            wrong |= ~((sixHeavy ^ positive) | (sixBalanced & (ei | de)));
            wrong |= (fourHeavy ^ positive ^ sixBalanced).Without(fg & hj);

            // The alternate 7 must follow K28, and stand where the usual one would make a run of five. Elsewhere it
            // may only mark K23, K27, K29 and K30.
            T takesUsual7 = (cd | de | ei) & (ei | (i ^ g));
            wrong |= hj.Without(fg | gh | takesUsual7);
            wrong |= (fg & takesUsual7).Without(gh | hj | (ei & odd).Without(againstE));
            if (!wrong.IsZero())
            {
                break;
            }

            before = after;
        }

        disparities = before;
        return clean;
    }

    /// <summary>Turns batches of valid code groups into bytes and K flags, in place.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void DecodeClean<T>(Span<byte> planes, int batches)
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
            T i = T.Load(in batch, 5 * T.Count);
            T cd = c ^ d;
            T ce = c ^ e;
            T ei = e ^ i;
            T odd = a ^ b ^ cd;

            // Most sub-blocks begin with four bits of x, or their inverse. Those of x = 0, 15, 16, 24, 31 and K28 do
            // not, and are told apart by which bits equal c.
            T plain = odd | ei;
            T inverted = (odd & i).Without(e.Without(d));
            T x15Or31 = ~((a ^ c) | plain);
            T k28 = ~(cd | ce | ei);
            (((a ^ inverted) & plain) | x15Or31).Store(ref batch, 0);
            (((b ^ inverted) & plain) | x15Or31).Store(ref batch, T.Count);
            (((c ^ inverted) & plain) | x15Or31 | k28).Store(ref batch, 2 * T.Count);
            (((d ^ inverted) & plain) | (b ^ c).Without(plain)).Store(ref batch, 3 * T.Count);
            T one = odd.Without((a & b) | (c & d));
            ((ei & (e ^ one)) | (odd & e).Without(ei | d) | ~(plain | (cd & ce))).Store(ref batch, 4 * T.Count);

            T f = T.Load(in batch, 6 * T.Count);
            T g = T.Load(in batch, 7 * T.Count);
            T h = T.Load(in batch, 8 * T.Count);
            T j = T.Load(in batch, 9 * T.Count);
            T fg = f ^ g;
            T gh = g ^ h;
            T hj = h ^ j;

            // y = 1, 2, 5 and 6 are sent as they are, except after K28 at positive disparity.
            plain = fg & hj;
            inverted = k28.Without(i);
            T unbalanced = fg ^ hj;
            T y3Or7 = ~(plain | (unbalanced & gh));
            (((f ^ inverted) & plain) | y3Or7).Store(ref batch, 5 * T.Count);
            (((g ^ inverted) & plain) | y3Or7).Store(ref batch, 6 * T.Count);
            (((h ^ inverted) & plain) | unbalanced.Without(fg & gh)).Store(ref batch, 7 * T.Count);
            (k28 | (ei & fg).Without(gh | hj)).Store(ref batch, CodeBlock.ControlPlane * T.Count);
        }
    }
}
