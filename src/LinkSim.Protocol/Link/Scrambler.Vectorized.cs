using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using LinkSim.Protocol.Simd;

namespace LinkSim.Protocol.Link;

internal sealed partial class Scrambler
{
    /// <summary>Works up to the first vector that holds an SR, and returns how far it came.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int ApplyUntilReset<T>(Symbols input, Symbols output)
        where T : struct, IByteVector<T>
    {
        ref byte bytes = ref MemoryMarshal.GetReference(input.Bytes);
        ref byte controls = ref MemoryMarshal.GetReference(input.Control);
        ref byte outBytes = ref MemoryMarshal.GetReference(output.Bytes);
        ref byte outControls = ref MemoryMarshal.GetReference(output.Control);
        ref byte table = ref MemoryMarshal.GetArrayDataReference(keys);
        bool copies = !Unsafe.AreSame(in controls, in outControls);
        nint i = 0;
        nint last = input.Length - T.Count;
        while (i <= last)
        {
            // Up to where the keys wrap.
            nint start = i,
                end = Math.Min(last, i + period - position - 1);
            ref byte key = ref Unsafe.Add(ref table, position >> spread);
            for (nint step = T.Count >> spread; i <= end; i += T.Count, key = ref Unsafe.Add(ref key, step))
            {
                T value = T.Load(in bytes, i),
                    control = T.Load(in controls, i);
                if ((value & control).EqualBits(T.Create(ControlSymbol.ScramblerReset)) != 0)
                {
                    last = -1;
                    break;
                }

                (value ^ (step == T.Count ? T.Load(in key, 0) : T.LoadEachFourTimes(in key)).Without(control)).Store(
                    ref outBytes,
                    i
                );
                if (copies)
                {
                    control.Store(ref outControls, i);
                }
            }

            position += (int)(i - start);
            position -= position >= period ? period : 0;
        }

        return (int)i;
    }
}
