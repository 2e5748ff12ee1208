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
/// are kept, in a ring, and their remainder goes through the scalar CRC.
/// </remarks>
internal sealed class FoldingCrc
{
    private const int Blocks = 16;

    // A block is as many pixels as a vector has bytes, which makes three or four vectors.
    private const int VectorsPerSlot = 4;

    private readonly PixelFormat format;
    private readonly VectorWidth width;
    private readonly int block;
    private readonly int slot;

    // The ring, and pixels that do not yet make a block.
    private readonly PlanePair planes;
    private int oldest;
    private int waiting;

    public FoldingCrc(PixelFormat format, VectorWidth width)
    {
        this.format = format;
        this.width = width;
        block = Vectors.BytesIn(width) * format.BytesPerPixel;
        slot = Vectors.BytesIn(width) * VectorsPerSlot;
        planes = new PlanePair(Blocks * slot);
    }

    private Span<byte> Ring => planes.Symbols.Bytes;

    private Span<byte> Waiting => planes.Symbols.Control[..block];

    /// <summary>
    /// Whether lines of this width may be appended as they are packed. At 8 bpc, packing only reorders the bytes of
    /// one pixel from each lane, and folding XORs each byte with those at the same place in other blocks.
    /// </summary>
    public static bool TakesPacked(LinePacker packer, int width) => packer.Format.Bpc == 8 && width % packer.Lanes == 0;

    public void Append(ReadOnlySpan<byte> pixels)
    {
        if (waiting > 0)
        {
            int more = Math.Min(block - waiting, pixels.Length);
            pixels[..more].CopyTo(Waiting[waiting..]);
            pixels = pixels[more..];
            waiting += more;
            if (waiting < block)
            {
                return;
            }

            Divide(Waiting);
        }

        waiting = pixels.Length % block;
        Divide(pixels[..^waiting]);
        pixels[^waiting..].CopyTo(Waiting);
    }

    /// <summary>Returns the CRC of the whole pixels appended, and starts again.</summary>
    /// <param name="packer">What they were packed by, if they came <see cref="TakesPacked">packed</see>.</param>
    public FrameCrc Finish(LinePacker? packer = null)
    {
        FrameCrc crc = default;
        Span<byte> remainder = stackalloc byte[block];
        for (int n = 0; n < Blocks; n++)
        {
            // The last 16 blocks are remainder, not quotient, so what they added to each other is taken out again.
            Kept(n).CopyTo(remainder);
            Add(remainder, n >= 1 ? Kept(n - 1) : []);
            Add(remainder, n >= 14 ? Kept(n - 14) : []);
            crc = Continue(crc, remainder, packer);
        }

        crc = Continue(crc, Waiting[..waiting], packer);
        Reset();
        return crc;
    }

    public void Reset()
    {
        Ring.Clear();
        waiting = 0;
    }

    private static void Add(Span<byte> sum, ReadOnlySpan<byte> bytes)
    {
        for (int i = 0; i < bytes.Length; i++)
        {
            sum[i] ^= bytes[i];
        }
    }

    private FrameCrc Continue(FrameCrc crc, ReadOnlySpan<byte> bytes, LinePacker? packer)
    {
        Span<byte> unpacked = stackalloc byte[bytes.Length];
        packer?.Unpack(bytes, unpacked);
        return Crc16.Append(crc, packer is null ? bytes : unpacked, format);
    }

    /// <summary>Counted from the oldest.</summary>
    private Span<byte> Kept(int n) => Ring.Slice((oldest + n) % Blocks * slot, block);

    private void Divide(ReadOnlySpan<byte> blocks)
    {
        switch (width)
        {
            case VectorWidth.Bits512:
                Divide<Bytes512>(blocks);
                break;
            case VectorWidth.Bits256:
                Divide<Bytes256>(blocks);
                break;
            case VectorWidth.Bits128:
                Divide<Bytes128>(blocks);
                break;
            default:
                for (; !blocks.IsEmpty; blocks = blocks[block..], oldest = (oldest + 1) % Blocks)
                {
                    Add(Kept(0), blocks[..block]);
                    Add(Kept(0), Kept(2));
                    Add(Kept(0), Kept(15));
                }

                break;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Divide<T>(ReadOnlySpan<byte> blocks)
        where T : struct, IByteVector<T>
    {
        nint stride = VectorsPerSlot * T.Count;
        nint wrap = (Blocks * stride) - 1;
        nint at = oldest * stride;
        nint step = block;
        ref byte pixels = ref MemoryMarshal.GetReference(blocks);
        ref byte ring = ref MemoryMarshal.GetReference(Ring);
        ref byte second = ref Unsafe.Add(ref ring, (at + stride) & wrap);
        ref byte newest = ref Unsafe.Add(ref ring, (at - stride) & wrap);
        Start(in Unsafe.Add(ref ring, at), in second, in newest, 0, out T sum0, out T older0);
        Start(in Unsafe.Add(ref ring, at), in second, in newest, T.Count, out T sum1, out T older1);
        Start(in Unsafe.Add(ref ring, at), in second, in newest, 2 * T.Count, out T sum2, out T older2);
        Start(in Unsafe.Add(ref ring, at), in second, in newest, 3 * T.Count, out T sum3, out T older3);
        for (nint left = blocks.Length; left > 0; left -= step)
        {
            ref byte first = ref Unsafe.Add(ref ring, at);
            ref byte third = ref Unsafe.Add(ref ring, (at + (2 * stride)) & wrap);
            Next(in pixels, in third, ref first, 0, ref sum0, ref older0);
            Next(in pixels, in third, ref first, T.Count, ref sum1, ref older1);
            Next(in pixels, in third, ref first, 2 * T.Count, ref sum2, ref older2);
            if (step == stride)
            {
                Next(in pixels, in third, ref first, 3 * T.Count, ref sum3, ref older3);
            }

            pixels = ref Unsafe.Add(ref pixels, step);
            at = (at + stride) & wrap;
        }

        oldest = (int)(at / stride);
    }

    // P(z) = (z + 1)(z^15 + z + 1), so q[n] = s[n] ^ q[n - 14] ^ q[n - 15], where s is the running sum of the pixels.
    // With s and q[n - 15] in registers, a step reads the ring only once.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Start<T>(in byte first, in byte second, in byte newest, nint column, out T sum, out T older)
        where T : struct, IByteVector<T>
    {
        older = T.Load(in second, column);
        sum = T.Load(in newest, column) ^ older ^ T.Load(in first, column);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Next<T>(in byte pixels, in byte third, ref byte first, nint column, ref T sum, ref T older)
        where T : struct, IByteVector<T>
    {
        if (column % Prefetch.CacheLine == 0)
        {
            Prefetch.Ahead(in pixels, column);
        }

        T newer = T.Load(in third, column);
        sum ^= T.Load(in pixels, column);
        (sum ^ older ^ newer).Store(ref first, column);
        older = newer;
    }
}
