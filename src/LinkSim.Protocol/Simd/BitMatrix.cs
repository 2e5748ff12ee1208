using System.Runtime.CompilerServices;

namespace LinkSim.Protocol.Simd;

/// <summary>Eight vectors in registers, whose bytes at one place make a square of bits.</summary>
internal struct BitMatrix<T>
    where T : struct, IByteVector<T>
{
    public T Row0;
    public T Row1;
    public T Row2;
    public T Row3;
    public T Row4;
    public T Row5;
    public T Row6;
    public T Row7;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static BitMatrix<T> Load(in byte source) =>
        new()
        {
            Row0 = T.Load(in source, 0),
            Row1 = T.Load(in source, T.Count),
            Row2 = T.Load(in source, 2 * T.Count),
            Row3 = T.Load(in source, 3 * T.Count),
            Row4 = T.Load(in source, 4 * T.Count),
            Row5 = T.Load(in source, 5 * T.Count),
            Row6 = T.Load(in source, 6 * T.Count),
            Row7 = T.Load(in source, 7 * T.Count),
        };

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly void Store(ref byte destination)
    {
        Row0.Store(ref destination, 0);
        Row1.Store(ref destination, T.Count);
        Row2.Store(ref destination, 2 * T.Count);
        Row3.Store(ref destination, 3 * T.Count);
        Row4.Store(ref destination, 4 * T.Count);
        Row5.Store(ref destination, 5 * T.Count);
        Row6.Store(ref destination, 6 * T.Count);
        Row7.Store(ref destination, 7 * T.Count);
    }

    /// <summary>Bit n of row k becomes bit k of row n, in every byte. That is its own inverse.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Transpose()
    {
        T nibbles = T.Create(0x0F);
        T.Trade(ref Row0, ref Row4, 4, nibbles);
        T.Trade(ref Row1, ref Row5, 4, nibbles);
        T.Trade(ref Row2, ref Row6, 4, nibbles);
        T.Trade(ref Row3, ref Row7, 4, nibbles);

        T pairs = T.Create(0x33);
        T.Trade(ref Row0, ref Row2, 2, pairs);
        T.Trade(ref Row1, ref Row3, 2, pairs);
        T.Trade(ref Row4, ref Row6, 2, pairs);
        T.Trade(ref Row5, ref Row7, 2, pairs);

        T bits = T.Create(0x55);
        T.Trade(ref Row0, ref Row1, 1, bits);
        T.Trade(ref Row2, ref Row3, 1, bits);
        T.Trade(ref Row4, ref Row5, 1, bits);
        T.Trade(ref Row6, ref Row7, 1, bits);
    }
}
