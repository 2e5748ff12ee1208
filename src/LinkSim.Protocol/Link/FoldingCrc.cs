using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using LinkSim.Protocol.Simd;

namespace LinkSim.Protocol.Link;

/// <summary>
/// The vector twin of <see cref="Crc16"/>: the same CRC from XORs alone, on pixels as they lie in memory.
/// </summary>
/// <remarks>
/// Squaring is linear over GF(2), so the polynomial P divides P(z) for z = x^(2^k). One sample is a shift by x^16, so z
/// may be the shift by a block of 2^j pixels. Dividing the frame by P(z) = z^16 + z^15 + z^2 + 1 leaves the CRC as it
/// is, and is the recurrence q[n] = d[n] ^ q[n - 1] ^ q[n - 14] ^ q[n - 16] on whole blocks. Only the last 16 blocks
/// are kept. One vector's column of them fits in registers, and their remainder goes through the scalar CRC.
/// </remarks>
internal sealed class FoldingCrc
{
    private const int Blocks = 16;

    // Every column takes its own pass over the pixels, so only as many are taken at once as stay in the L1 cache.
    private const int RoundsPerPass = 4;

    private readonly PixelFormat format;
    private readonly VectorWidth width;
    private readonly int block,
        round;

    // The last 16 blocks of the quotient, and pixels that do not yet make a round of 16 blocks.
    private readonly PlanePair planes;
    private int waiting;

    public FoldingCrc(PixelFormat format, VectorWidth width)
    {
        this.format = format;
        this.width = width;
        block = Bytes512.Count * format.BytesPerPixel;
        round = Blocks * block;
        planes = new PlanePair(round);
    }

    private Span<byte> Quotient => planes.Symbols.Bytes;

    private Span<byte> Waiting => planes.Symbols.Control;

    public void Append(ReadOnlySpan<byte> pixels)
    {
        while (!pixels.IsEmpty)
        {
            int length;
            if (waiting == 0 && pixels.Length >= round)
            {
                length = Math.Min(RoundsPerPass, pixels.Length / round) * round;
                Divide(pixels[..length]);
            }
            else
            {
                length = Math.Min(round - waiting, pixels.Length);
                pixels[..length].CopyTo(Waiting[waiting..]);
                waiting = waiting + length == round ? 0 : waiting + length;
                Divide(waiting == 0 ? Waiting : default);
            }

            pixels = pixels[length..];
        }
    }

    /// <summary>Returns the CRC of the whole pixels appended, and starts again.</summary>
    public FrameCrc Finish()
    {
        // The last 16 blocks are remainder, not quotient, so what they added to each other is taken out again.
        Span<byte> last = Quotient;
        for (int i = round - 1; i >= block; i--)
        {
            last[i] ^= (byte)(last[i - block] ^ (i >= 14 * block ? last[i - (14 * block)] : 0));
        }

        FrameCrc crc = Crc16.Append(Crc16.Append(default, last, format), Waiting[..waiting], format);
        Reset();
        return crc;
    }

    public void Reset()
    {
        Quotient.Clear();
        waiting = 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T Next<T>(ref nint at, ref readonly byte pixels, nint step)
        where T : struct, IByteVector<T>
    {
        Prefetch.Ahead(in pixels, at);
        T next = T.Load(in pixels, at);
        at += step;
        return next;
    }

    private void Divide(ReadOnlySpan<byte> rounds)
    {
        switch (width)
        {
            case var _ when rounds.IsEmpty:
                break;
            case VectorWidth.Bits512:
                Divide<Bytes512>(rounds);
                break;
            case VectorWidth.Bits256:
                Divide<Bytes256>(rounds);
                break;
            case VectorWidth.Bits128:
                Divide<Bytes128>(rounds);
                break;
            default:
                Span<byte> q = Quotient;
                for (int i = 0; i < rounds.Length; i++)
                {
                    q[i % round] ^= (byte)(rounds[i] ^ q[(i + round - block) % round] ^ q[(i + (2 * block)) % round]);
                }

                break;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Divide<T>(ReadOnlySpan<byte> rounds)
        where T : struct, IByteVector<T>
    {
        ref byte pixels = ref MemoryMarshal.GetReference(rounds),
            state = ref MemoryMarshal.GetReference(Quotient);
        for (nint column = 0, step = block; column < step; column += T.Count)
        {
            T q0 = T.Load(in state, column),
                q1 = T.Load(in state, column + step);
            T q2 = T.Load(in state, column + (2 * step)),
                q3 = T.Load(in state, column + (3 * step));
            T q4 = T.Load(in state, column + (4 * step)),
                q5 = T.Load(in state, column + (5 * step));
            T q6 = T.Load(in state, column + (6 * step)),
                q7 = T.Load(in state, column + (7 * step));
            T q8 = T.Load(in state, column + (8 * step)),
                q9 = T.Load(in state, column + (9 * step));
            T q10 = T.Load(in state, column + (10 * step)),
                q11 = T.Load(in state, column + (11 * step));
            T q12 = T.Load(in state, column + (12 * step)),
                q13 = T.Load(in state, column + (13 * step));
            T q14 = T.Load(in state, column + (14 * step)),
                q15 = T.Load(in state, column + (15 * step));
            nint at = column;
            while (at < rounds.Length)
            {
                q0 = q0 ^ Next<T>(ref at, in pixels, step) ^ q2 ^ q15;
                q1 = q1 ^ Next<T>(ref at, in pixels, step) ^ q3 ^ q0;
                q2 = q2 ^ Next<T>(ref at, in pixels, step) ^ q4 ^ q1;
                q3 = q3 ^ Next<T>(ref at, in pixels, step) ^ q5 ^ q2;
                q4 = q4 ^ Next<T>(ref at, in pixels, step) ^ q6 ^ q3;
                q5 = q5 ^ Next<T>(ref at, in pixels, step) ^ q7 ^ q4;
                q6 = q6 ^ Next<T>(ref at, in pixels, step) ^ q8 ^ q5;
                q7 = q7 ^ Next<T>(ref at, in pixels, step) ^ q9 ^ q6;
                q8 = q8 ^ Next<T>(ref at, in pixels, step) ^ q10 ^ q7;
                q9 = q9 ^ Next<T>(ref at, in pixels, step) ^ q11 ^ q8;
                q10 = q10 ^ Next<T>(ref at, in pixels, step) ^ q12 ^ q9;
                q11 = q11 ^ Next<T>(ref at, in pixels, step) ^ q13 ^ q10;
                q12 = q12 ^ Next<T>(ref at, in pixels, step) ^ q14 ^ q11;
                q13 = q13 ^ Next<T>(ref at, in pixels, step) ^ q15 ^ q12;
                q14 = q14 ^ Next<T>(ref at, in pixels, step) ^ q0 ^ q13;
                q15 = q15 ^ Next<T>(ref at, in pixels, step) ^ q1 ^ q14;
            }

            q0.Store(ref state, column);
            q1.Store(ref state, column + step);
            q2.Store(ref state, column + (2 * step));
            q3.Store(ref state, column + (3 * step));
            q4.Store(ref state, column + (4 * step));
            q5.Store(ref state, column + (5 * step));
            q6.Store(ref state, column + (6 * step));
            q7.Store(ref state, column + (7 * step));
            q8.Store(ref state, column + (8 * step));
            q9.Store(ref state, column + (9 * step));
            q10.Store(ref state, column + (10 * step));
            q11.Store(ref state, column + (11 * step));
            q12.Store(ref state, column + (12 * step));
            q13.Store(ref state, column + (13 * step));
            q14.Store(ref state, column + (14 * step));
            q15.Store(ref state, column + (15 * step));
        }
    }
}
