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

    // 6 bpc goes in steps that are whole vectors and whole groups of 12 at every width.
    private const int SampleStep = 192,
        SampleBatch = 8 * SampleStep;

    // 8 bpc: four pixels, from R G B R G B ... to link order.
    private readonly Vector128<byte> toLink = Vectors.Part(i => i < 12 ? SampleAt(i, lanes) : Zero);
    private readonly Vector128<byte> fromLink = Vectors.Part(i => i < 12 ? PlaceOfSample(i, lanes) : Zero);

    // 6 and 10 bpc work on 32-bit words that each hold successive bytes of one lane, the first on top.
    private readonly Vector128<byte> wordsToLink = Vectors.Part(i => ByteOfWord(i, lanes, format.Bpc == 6 ? 3 : 4));
    private readonly Vector128<byte> linkToWords = Vectors.Part(i => PlaceOfByte(i, lanes, format.Bpc == 6 ? 3 : 4));
    private readonly Vector128<byte> samplesToWords = Vectors.Part(i => PlaceOfByte(i, lanes, 4));
    private readonly Vector128<byte> wordsToSamples = Vectors.Part(i => ByteOfWord(i, lanes, 4));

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

    // 10 bpc moves its parts one by one, which is slower at 512 bits than at 256.
    private int Pack<T>(ReadOnlySpan<byte> line, Span<byte> packed)
        where T : struct, IByteVector<T> =>
        format.Bpc switch
        {
            8 => Reorder<T>(line, packed, toLink) / 3,
            6 => Pack6<T>(line, packed),
            _ => T.Count > Bytes256.Count ? Pack10<Bytes256>(line, packed) : Pack10<T>(line, packed),
        };

    private int Unpack<T>(ReadOnlySpan<byte> packed, Span<byte> line)
        where T : struct, IByteVector<T> =>
        format.Bpc switch
        {
            8 => Reorder<T>(packed, line, fromLink) / 3,
            6 => Unpack6<T>(packed, line),
            _ => T.Count > Bytes256.Count ? Unpack10<Bytes256>(packed, line) : Unpack10<T>(packed, line),
        };

    // Sixteen pixels are four groups of 12 samples and three words' worth of 16, so the samples are put in link order
    // in a small buffer and then squeezed, four samples of a lane to three bytes.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Pack6<T>(ReadOnlySpan<byte> line, Span<byte> packed)
        where T : struct, IByteVector<T>
    {
        Span<byte> samples = stackalloc byte[SampleBatch + 16];
        ref byte from = ref MemoryMarshal.GetReference(samples);
        ref byte to = ref MemoryMarshal.GetReference(packed);
        T gather = T.Repeat(samplesToWords),
            scatter = T.Repeat(wordsToLink);
        int done = 0,
            total = (line.Length - 24) / SampleStep * SampleStep;
        nint at = 0;
        while (done < total)
        {
            int length = Reorder<T>(
                line.Slice(done, Math.Min(SampleBatch, total - done) + (T.Count / 4)),
                samples,
                toLink
            );
            for (nint i = 0; i < length; i += T.Count, at += T.Count / 16 * 12)
            {
                Prefetch.Ahead(in to, at);
                T words = T.Load(in from, i).Shuffle(gather);
                T pairs = (words & T.Create32(0xFC00FC00)) | (words & T.Create32(0x00FC00FC)).ShiftLeft32(2);
                T squeezed = (pairs & T.Create32(0xFFF00000)) | (pairs & T.Create32(0x0000FFF0)).ShiftLeft32(4);
                squeezed.Shuffle(scatter).StoreTwelves(ref to, at);
            }

            done += length;
        }

        return done / 3;
    }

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
        ref byte from = ref MemoryMarshal.GetReference(line);
        ref byte to = ref MemoryMarshal.GetReference(packed);
        Span<T> factors = [Factors<T>(0, 2, 2), Factors<T>(1, 2, 2), Factors<T>(2, 2, 2), Factors<T>(3, 2, 2)];
        T scatter = T.Repeat(wordsToLink);
        nint count = lanes,
            stride = 16 * count,
            packedStride = 15 * count,
            parts = T.Count / 16,
            i = 0,
            at = 0;
        for (
            nint last = line.Length - (parts * stride) - 16;
            i <= last;
            i += parts * stride, at += parts * packedStride
        )
        {
            Prefetch.Ahead(in from, i);
            Prefetch.Ahead(in from, i + stride);

            // Last first, since the last store of a group spills into the next group.
            for (nint part = count - 1; part >= 0; part--)
            {
                T factor = Unsafe.Add(ref MemoryMarshal.GetReference(factors), part);
                T pixel = T.LoadParts(in from, i + (16 * part), stride);
                T next =
                    T.LoadParts(in from, i + (16 * part) + (4 * count), stride).ShiftRight32(22) & T.Create32(0xFF);
                (pixel.Multiply32(factor) | next.Multiply32(factor).ShiftRight32(8))
                    .Shuffle(scatter)
                    .StoreParts(ref to, at + (16 * part), packedStride);
            }
        }

        return (int)(i / 4);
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
