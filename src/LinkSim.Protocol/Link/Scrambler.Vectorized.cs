using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using LinkSim.Protocol.Simd;

namespace LinkSim.Protocol.Link;

internal sealed partial class Scrambler
{
    /// <summary>Works up to the first vector that holds an SR, and returns how far it came.</summary>
    private int ApplyUntilReset<T>(Symbols input, Symbols output)
        where T : struct, IByteVector<T>
    {
        int done = 0;
        while (input.Length - done >= T.Count)
        {
            // Up to where the keys wrap, which their table overhangs.
            int wanted = Math.Min(input.Length - done, period - position + T.Count - 1) & -T.Count;
            ref byte key = ref keys[position >> spread];
            int length =
                spread == 0
                    ? Apply<T, OneToEach>(input.Slice(done, wanted), output.Slice(done), ref key)
                    : Apply<T, OneToFour>(input.Slice(done, wanted), output.Slice(done), ref key);
            done += length;
            position += length;
            position -= position >= period ? period : 0;
            if (length < wanted)
            {
                break;
            }
        }

        return done;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int Apply<T, TKeys>(Symbols input, Symbols output, ref byte key)
        where T : struct, IByteVector<T>
        where TKeys : struct
    {
        ref byte bytes = ref MemoryMarshal.GetReference(input.Bytes);
        ref byte controls = ref MemoryMarshal.GetReference(input.Control);
        ref byte outBytes = ref MemoryMarshal.GetReference(output.Bytes);
        ref byte outControls = ref MemoryMarshal.GetReference(output.Control);
        nint keyStep = typeof(TKeys) == typeof(OneToFour) ? T.Count / 4 : T.Count;
        bool copies = !Unsafe.AreSame(in controls, in outControls);

        // SR is the lowest K symbol, so its inverse is the highest.
        T reset = T.Create(byte.MaxValue - ControlSymbol.ScramblerReset);
        nint i = 0;

        // Four vectors share one look for an SR.
        for (nint last = input.Length - (4 * T.Count); i <= last; i += 4 * T.Count)
        {
            T value0 = T.Load(in bytes, i);
            T control0 = T.Load(in controls, i);
            T value1 = T.Load(in bytes, i + T.Count);
            T control1 = T.Load(in controls, i + T.Count);
            T value2 = T.Load(in bytes, i + (2 * T.Count));
            T control2 = T.Load(in controls, i + (2 * T.Count));
            T value3 = T.Load(in bytes, i + (3 * T.Count));
            T control3 = T.Load(in controls, i + (3 * T.Count));
            T highest01 = control0.Without(value0).Max(control1.Without(value1));
            T highest23 = control2.Without(value2).Max(control3.Without(value3));
            if (highest01.Max(highest23).EqualBits(reset) != 0)
            {
                break;
            }

            (value0 ^ Keys<T, TKeys>(in key, 0).Without(control0)).Store(ref outBytes, i);
            (value1 ^ Keys<T, TKeys>(in key, keyStep).Without(control1)).Store(ref outBytes, i + T.Count);
            (value2 ^ Keys<T, TKeys>(in key, 2 * keyStep).Without(control2)).Store(ref outBytes, i + (2 * T.Count));
            (value3 ^ Keys<T, TKeys>(in key, 3 * keyStep).Without(control3)).Store(ref outBytes, i + (3 * T.Count));
            if (copies)
            {
                control0.Store(ref outControls, i);
                control1.Store(ref outControls, i + T.Count);
                control2.Store(ref outControls, i + (2 * T.Count));
                control3.Store(ref outControls, i + (3 * T.Count));
            }

            key = ref Unsafe.Add(ref key, 4 * keyStep);
        }

        for (; i < input.Length; i += T.Count, key = ref Unsafe.Add(ref key, keyStep))
        {
            T value = T.Load(in bytes, i);
            T control = T.Load(in controls, i);
            if (control.Without(value).EqualBits(reset) != 0)
            {
                break;
            }

            (value ^ Keys<T, TKeys>(in key, 0).Without(control)).Store(ref outBytes, i);
            control.Store(ref outControls, i);
        }

        return (int)i;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T Keys<T, TKeys>(ref readonly byte key, nint offset)
        where T : struct, IByteVector<T>
        where TKeys : struct =>
        typeof(TKeys) == typeof(OneToFour)
            ? T.LoadEachFourTimes(in Unsafe.Add(ref Unsafe.AsRef(in key), offset))
            : T.Load(in key, offset);

    // How the table's keys go to the symbols. These are types so that the loop is compiled for each.
    private struct OneToEach;

    private struct OneToFour;
}
