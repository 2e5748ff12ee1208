using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using LinkSim.Protocol.Simd;

namespace LinkSim.Protocol.Link;

// Each 128-bit part of a vector works on its own group of pixels, so one set of shuffles serves every width. Loads and
// stores are whole vectors although groups are shorter; the loops stop while that is still within the line,
// and return the pixels done, which always end on a whole byte in every lane.
internal sealed partial class LinePacker
{
    private const int Zero = 0x80;

    // Unpacking 6 bpc goes in steps that are whole vectors and whole groups of 12 at every width.
    private const int SampleStep = 192,
        SampleBatch = 8 * SampleStep;

    // 8 bpc: four pixels, from R G B R G B ... to link order.
    private readonly Vector128<byte> toLink = Vectors.Part(i => i < 12 ? SampleAt(i, lanes) : Zero);
    private readonly Vector128<byte> fromLink = Vectors.Part(i => i < 12 ? PlaceOfSample(i, lanes) : Zero);

    // 6 and 10 bpc work on 32-bit words that each hold successive bytes of one lane, the first on top.
    private readonly Vector128<byte> wordsToLink = Vectors.Part(i => ByteOfWord(i, lanes, format.Bpc == 6 ? 3 : 4));
    private readonly Vector128<byte> linkToWords = Vectors.Part(i => PlaceOfByte(i, lanes, format.Bpc == 6 ? 3 : 4));
    private readonly Vector128<byte> wordsToSamples = Vectors.Part(i => ByteOfWord(i, lanes, 4));

    // For packing at 6 or 10 bpc.
    private byte[]? tables;

    private static int SampleAt(int place, int lanes) =>
        (3 * ((place / lanes / 3 * lanes) + (place % lanes))) + (place / lanes % 3);

    private static int PlaceOfSample(int sample, int lanes) =>
        (((sample / 3 / lanes * 3) + (sample % 3)) * lanes) + (sample / 3 % lanes);

    private static int ByteOfWord(int place, int lanes, int bytesPerWord) =>
        place >= 4 * bytesPerWord
            ? Zero
            : (4 * ((place / lanes / bytesPerWord * lanes) + (place % lanes))) + 3 - (place / lanes % bytesPerWord);

    private static int PlaceOfByte(int index, int lanes, int bytesPerWord) =>
        3 - (index % 4) >= bytesPerWord
            ? Zero
            : (((index / 4 / lanes * bytesPerWord) + 3 - (index % 4)) * lanes) + (index / 4 % lanes);

    /// <summary>Shuffles groups of 12 bytes, and returns the bytes done.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int Reorder<T>(ReadOnlySpan<byte> source, Span<byte> destination, Vector128<byte> order)
        where T : struct, IByteVector<T>
    {
        ref byte from = ref MemoryMarshal.GetReference(source);
        ref byte to = ref MemoryMarshal.GetReference(destination);
        T indices = T.Repeat(order);
        nint i = 0,
            step = T.Count / 16 * 12;
        for (nint last = Math.Min(source.Length, destination.Length) - T.Count; i <= last; i += step)
        {
            Prefetch.Ahead(in from, i);
            T.LoadTwelves(in from, i).Shuffle(indices).StoreTwelves(ref to, i);
        }

        return (int)i;
    }

    private int Pack<T>(ReadOnlySpan<byte> line, Span<byte> packed)
        where T : struct, IByteVector<T> =>
        format.Bpc switch
        {
            8 => Reorder<T>(line, packed, toLink) / 3,
            6 => T.Count == Bytes512.Count ? Permute6(line, packed) : Pack6<T>(line, packed),
            _ => T.Count == Bytes512.Count ? Permute10(line, packed) : Pack10<T>(line, packed),
        };

    /// <summary>The loops stop short of a line's end, so that goes through a buffer with black after it.</summary>
    private void PackEnd(ReadOnlySpan<byte> end, Span<byte> packed)
    {
        const int Room = 160;
        Span<byte> padded = stackalloc byte[Room];
        Span<byte> made = stackalloc byte[Room];
        end.CopyTo(padded);
        Pack<Bytes128>(padded, made);
        made[..packed.Length].CopyTo(packed);
    }

    // 10 bpc moves its parts one by one, which is slower at 512 bits than at 256.
    private int Unpack<T>(ReadOnlySpan<byte> packed, Span<byte> line)
        where T : struct, IByteVector<T> =>
        format.Bpc switch
        {
            8 => Reorder<T>(packed, line, fromLink) / 3,
            6 => Unpack6<T>(packed, line),
            _ => T.Count > Bytes256.Count ? Unpack10<Bytes256>(packed, line) : Unpack10<T>(packed, line),
        };

    // A part takes sixteen pixels, which are four groups of 12 samples, and makes three times four words of them.
    // Each word is four samples of one lane, and is squeezed to three bytes.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Pack6<T>(ReadOnlySpan<byte> line, Span<byte> packed)
        where T : struct, IByteVector<T>
    {
        const int Taken = 48;
        const int Made = 36;
        ref byte from = ref MemoryMarshal.GetReference(line);
        ref byte to = ref MemoryMarshal.GetReference(packed);
        ref byte picks = ref MemoryMarshal.GetArrayDataReference(tables ??= SixBitTables());
        int parts = T.Count / Bytes128.Count;
        nint i = 0;
        for (nint last = line.Length - (parts * Taken) - 4; i <= last; i += parts * Taken)
        {
            ref byte pixels = ref Unsafe.Add(ref from, i);
            Prefetch.Ahead(in pixels, 0);
            Prefetch.Ahead(in pixels, parts * Taken / 2);
            Prefetch.Ahead(in to, 0);
            T group0 = T.LoadParts(in pixels, 0, Taken);
            T group1 = T.LoadParts(in pixels, 12, Taken);
            T group2 = T.LoadParts(in pixels, 24, Taken);
            T group3 = T.LoadParts(in pixels, 36, Taken);
            T first = Squeeze(Pick(group0, in picks, 0) | Pick(group1, in picks, 1));
            T second = Squeeze(Pick(group1, in picks, 2) | Pick(group2, in picks, 3));
            T third = Squeeze(Pick(group2, in picks, 4) | Pick(group3, in picks, 5));

            // The middle store mends what the other two spill, so nothing spills into the next part's bytes.
            Pick(first, in picks, 6).StoreParts(ref to, 0, Made);
            Pick(third, in picks, 7).StoreParts(ref to, Made - Bytes128.Count, Made);
            (Pick(second, in picks, 6) | Pick(third, in picks, 8)).StoreParts(ref to, 12, Made);
            to = ref Unsafe.Add(ref to, parts * Made);
        }

        return (int)(i / 3);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T Pick<T>(T bytes, in byte tables, int table)
        where T : struct, IByteVector<T> => bytes.Shuffle(T.Load(in tables, table * Bytes512.Count));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T Squeeze<T>(T words)
        where T : struct, IByteVector<T>
    {
        T pairs = (words & T.Create32(0xFC00FC00)) | (words.ShiftLeft32(2) & T.Create32(0x03F003F0));
        return (pairs & T.Create32(0xFFF00000)) | (pairs.ShiftLeft32(4) & T.Create32(0x000FFF00));
    }

    private byte[] SixBitTables()
    {
        int Gather(int fourWords, int group, int index)
        {
            int place = (16 * fourWords) + PlaceOfByte(index, lanes, 4);
            return place / 12 == group ? SampleAt(place % 12, lanes) : Zero;
        }

        int Scatter(int place) => place < 0 ? Zero : ByteOfWord(place, lanes, 3);
        Func<int, int>[] rules =
        [
            index => Gather(0, 0, index),
            index => Gather(0, 1, index),
            index => Gather(1, 1, index),
            index => Gather(1, 2, index),
            index => Gather(2, 2, index),
            index => Gather(2, 3, index),
            Scatter,
            place => Scatter(place - 4),
            place => Scatter(place - 12),
        ];
        byte[] bytes = new byte[rules.Length * Bytes512.Count];
        for (int i = 0; i < bytes.Length; i++)
        {
            bytes[i] = (byte)rules[i / Bytes512.Count](i % Bytes128.Count);
        }

        return bytes;
    }

    // The samples are spread in a small buffer, in link order, and then put back in the order of their pixels.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Unpack6<T>(ReadOnlySpan<byte> packed, Span<byte> line)
        where T : struct, IByteVector<T>
    {
        Span<byte> samples = stackalloc byte[SampleBatch + 16];
        ref byte from = ref MemoryMarshal.GetReference(packed);
        ref byte to = ref MemoryMarshal.GetReference(samples);
        T gather = T.Repeat(linkToWords),
            scatter = T.Repeat(wordsToSamples);
        int done = 0,
            total = (line.Length - 24) / SampleStep * SampleStep;
        nint at = 0;
        while (done < total)
        {
            int length = Math.Min(SampleBatch, total - done);
            for (nint i = 0; i < length; i += T.Count, at += T.Count / 16 * 12)
            {
                T squeezed = T.LoadTwelves(in from, at).Shuffle(gather);
                T pairs = (squeezed & T.Create32(0xFFF00000)) | (squeezed.ShiftRight32(4) & T.Create32(0x0000FFF0));
                T words = (pairs & T.Create32(0xFC00FC00)) | (pairs.ShiftRight32(2) & T.Create32(0x00FC00FC));
                words.Shuffle(scatter).Store(ref to, i);
            }

            done += Reorder<T>(samples, line.Slice(done, length + (T.Count / 4)), fromLink);
        }

        return done / 3;
    }

    // Four pixels of a lane make 15 bytes. Word n of them is pixel n moved up by 2n + 2 bits, topped up from the
    // lane's next pixel; the last byte of word 3 is dropped. Multiplying stands in for a shift that differs by word.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Pack10<T>(ReadOnlySpan<byte> line, Span<byte> packed)
        where T : struct, IByteVector<T>
    {
        // Sixteen pixels are whole groups on any lanes, and four parts of 128 bits.
        const int Taken = 64;
        const int Made = 60;
        ref byte from = ref MemoryMarshal.GetReference(line);
        ref byte to = ref MemoryMarshal.GetReference(packed);
        ref byte factors = ref MemoryMarshal.GetArrayDataReference(tables ??= PackingFactors());
        T scatter = T.Repeat(wordsToLink);
        nint next = 4 * lanes;
        nint second = lanes == 1 ? 15 : 16;
        nint third = lanes == 4 ? 32 : 30;
        nint i = 0;
        for (nint last = line.Length - Taken - 16; i <= last; i += Taken, to = ref Unsafe.Add(ref to, Made))
        {
            ref byte pixels = ref Unsafe.Add(ref from, i);
            Prefetch.Ahead(in pixels, 0);
            Prefetch.Ahead(in to, 0);
            Words10<T>(in pixels, in factors, 0, next).Shuffle(scatter).StoreParts(ref to, 0, second);
            if (T.Count == Bytes128.Count)
            {
                Words10<T>(in pixels, in factors, 16, next).Shuffle(scatter).Store(ref to, second);
            }

            Words10<T>(in pixels, in factors, 32, next).Shuffle(scatter).StoreParts(ref to, third, second);
            if (T.Count == Bytes128.Count)
            {
                Words10<T>(in pixels, in factors, 48, next).Shuffle(scatter).Store(ref to, third + second);
            }
        }

        return (int)(i / 4);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T Words10<T>(in byte pixels, in byte factors, nint offset, nint next)
        where T : struct, IByteVector<T>
    {
        T factor = T.Load(in factors, offset);
        T topOfNext = T.Load(in pixels, offset + next).ShiftRight32(22) & T.Create32(0xFF);
        return T.Load(in pixels, offset).Multiply32(factor) | topOfNext.Multiply32(factor).ShiftRight32(8);
    }

    private byte[] PackingFactors()
    {
        byte[] factors = new byte[4 * Bytes128.Count];
        for (int part = 0; part < 4; part++)
        {
            Factors<Bytes128>(part, 2, 2).Store(ref factors[0], part * Bytes128.Count);
        }

        return factors;
    }

    // Pixel n is word n moved down by 2n + 2 bits, under the last byte of the word before it.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Unpack10<T>(ReadOnlySpan<byte> packed, Span<byte> line)
        where T : struct, IByteVector<T>
    {
        nint count = lanes,
            stride = 16 * count,
            packedStride = 15 * count,
            parts = T.Count / 16,
            i = stride,
            at = packedStride;
        if (line.Length < stride)
        {
            return 0;
        }

        // The first group has no bytes before it to load.
        UnpackScalar(packed, line[..(int)stride]);
        ref byte from = ref MemoryMarshal.GetReference(packed);
        ref byte to = ref MemoryMarshal.GetReference(line);
        Span<T> factors = [Factors<T>(0, 6, -2), Factors<T>(1, 6, -2), Factors<T>(2, 6, -2), Factors<T>(3, 6, -2)];
        T gather = T.Repeat(linkToWords);
        for (
            nint last = line.Length - (parts * stride) - 16;
            i <= last;
            i += parts * stride, at += parts * packedStride
        )
        {
            for (nint part = 0; part < count; part++)
            {
                T factor = Unsafe.Add(ref MemoryMarshal.GetReference(factors), part);
                T upper = T.LoadParts(in from, at + (16 * part) - count, packedStride).Shuffle(gather);
                T lowest = T.LoadParts(in from, at + (16 * part), packedStride).Shuffle(gather) & T.Create32(0xFF);
                (
                    (upper.Multiply32(factor) | lowest.Multiply32(factor).ShiftRight32(8)) & T.Create32(0x3FFFFFFF)
                ).StoreParts(ref to, i + (16 * part), stride);
            }
        }

        return (int)(i / 4);
    }

    /// <summary>
    /// For each word of a part, 2 to the power of first + step x (its pixel's place in the lane's four).
    /// </summary>
    private T Factors<T>(int part, int first, int step)
        where T : struct, IByteVector<T>
    {
        Span<uint> factors = stackalloc uint[4];
        for (int word = 0; word < 4; word++)
        {
            factors[word] = 1u << (first + (step * ((((4 * part) + word) >> (lanes >> 1)) & 3)));
        }

        return T.Repeat(Vector128.Create<uint>(factors).AsByte());
    }
}
