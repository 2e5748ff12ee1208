using System.Numerics;
using LinkSim.Protocol.Simd;

namespace LinkSim.Protocol.Link;

/// <summary>
/// Code groups as they cross the simulated cable: in bit planes, so that 8b/10b is the few dozen gates that it is in
/// hardware, with a symbol in every bit of a vector.
/// </summary>
/// <remarks>
/// Eight vectors of symbols, in link order, make a batch of ten planes, each one vector long. Bit k of byte j of
/// plane n is bit n of the symbol that was byte j of vector k. D10.2, which keeps the disparity, fills the last batch.
/// </remarks>
internal sealed partial class CodeBlock
{
    public const int Planes = 10;

    /// <summary>Where the coders keep the K flags, while planes 0 to 7 hold bytes.</summary>
    public const int ControlPlane = 8;

    /// <summary>D10.2.</summary>
    public const byte NeutralSymbol = 0x4A;

    /// <summary>Enough to keep the coders busy, and within the first cache.</summary>
    public const int UsualCapacity = 4096;

    private const int LongestBatch = 8 * 64;

    private readonly PlanePair storage;
    private readonly int planeBytes;

    public CodeBlock(int capacity, VectorWidth width)
    {
        Width = width;
        Capacity = capacity;
        planeBytes = Vectors.BytesIn(width);
        storage = new PlanePair(BatchesFor(capacity) * Planes * planeBytes);
    }

    public VectorWidth Width { get; }

    public int Capacity { get; }

    public int Length { get; private set; }

    public int BatchSymbols => 8 * planeBytes;

    // Stored, since a call to work it out would make the kernels spill their vectors.
    public int Batches { get; private set; }

    private Span<byte> Bytes => storage.Symbols.Bytes;

    /// <summary>One code group. Bit 0 is sent first.</summary>
    public int this[int index]
    {
        get
        {
            int code = 0;
            for (int plane = 0; plane < Planes; plane++)
            {
                code |= GetBit(index, plane) << plane;
            }

            return code;
        }
        set
        {
            for (int plane = 0; plane < Planes; plane++)
            {
                SetBit(index, plane, (value >> plane) & 1);
            }
        }
    }

    /// <summary>The planes of a batch and of those after it.</summary>
    public Span<byte> From(int batch) => Bytes[(batch * Planes * planeBytes)..];

    /// <summary>Makes it so long, for its planes to be filled.</summary>
    public void Resize(int length)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(length, Capacity);
        Length = length;
        Batches = BatchesFor(length);
    }

    /// <summary>Makes these its content, ready to be encoded in place.</summary>
    public void Put(Symbols symbols)
    {
        PutBytes(symbols.Bytes, NeutralSymbol);
        PutFlags(symbols.Control, ControlPlane, filler: 0);
    }

    /// <summary>Fills <paramref name="symbols"/> from the start of a batch that has been decoded in place.</summary>
    public void Get(int batch, Symbols symbols)
    {
        GetBytes(batch, symbols.Bytes);
        GetFlags(batch, symbols.Control, ControlPlane);
    }

    /// <summary>Puts bytes into planes 0 to 7, and makes their number its length.</summary>
    public void PutBytes(ReadOnlySpan<byte> bytes, byte filler)
    {
        Resize(bytes.Length);
        Put(bytes, plane: null, filler);
    }

    /// <summary>Puts flags, which are FFh or 00h, into one plane.</summary>
    public void PutFlags(ReadOnlySpan<byte> flags, int plane, byte filler) => Put(flags[..Length], plane, filler);

    public void GetBytes(int batch, Span<byte> bytes) => Get(batch, bytes, plane: null);

    public void GetFlags(int batch, Span<byte> flags, int plane) => Get(batch, flags, plane);

    private int BatchesFor(int symbols) => (symbols + BatchSymbols - 1) >> BitOperations.Log2((uint)BatchSymbols);

    private int PlaceOf(int index, int plane) =>
        (((index / BatchSymbols * Planes) + plane) * planeBytes) + (index % planeBytes);

    private int GetBit(int index, int plane) => (Bytes[PlaceOf(index, plane)] >> (index / planeBytes % 8)) & 1;

    private void SetBit(int index, int plane, int bit) =>
        Bytes[PlaceOf(index, plane)] ^= (byte)((GetBit(index, plane) ^ bit) << (index / planeBytes % 8));

    private void Put(ReadOnlySpan<byte> values, int? plane, byte filler)
    {
        int whole = values.Length & -BatchSymbols;
        PutBatches(values[..whole], 0, plane);
        if (whole < values.Length)
        {
            Span<byte> last = (stackalloc byte[LongestBatch])[..BatchSymbols];
            last.Fill(filler);
            values[whole..].CopyTo(last);
            PutBatches(last, BatchesFor(whole), plane);
        }
    }

    private void Get(int batch, Span<byte> values, int? plane)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan((batch * BatchSymbols) + values.Length, Length);
        int whole = values.Length & -BatchSymbols;
        GetBatches(batch, values[..whole], plane);
        if (whole < values.Length)
        {
            Span<byte> last = (stackalloc byte[LongestBatch])[..BatchSymbols];
            GetBatches(batch + BatchesFor(whole), last, plane);
            last[..(values.Length - whole)].CopyTo(values[whole..]);
        }
    }

    private void PutBatches(ReadOnlySpan<byte> values, int batch, int? plane)
    {
        switch (Width)
        {
            case VectorWidth.Bits512:
                Put<Bytes512>(values, From(batch), plane);
                break;
            case VectorWidth.Bits256:
                Put<Bytes256>(values, From(batch), plane);
                break;
            case VectorWidth.Bits128:
                Put<Bytes128>(values, From(batch), plane);
                break;
            default:
                for (int i = 0; i < values.Length; i++)
                {
                    for (int bit = 0; bit < (plane is null ? 8 : 1); bit++)
                    {
                        SetBit((batch * BatchSymbols) + i, plane ?? bit, (values[i] >> bit) & 1);
                    }
                }

                break;
        }
    }

    private void GetBatches(int batch, Span<byte> values, int? plane)
    {
        switch (Width)
        {
            case VectorWidth.Bits512:
                Get<Bytes512>(From(batch), values, plane);
                break;
            case VectorWidth.Bits256:
                Get<Bytes256>(From(batch), values, plane);
                break;
            case VectorWidth.Bits128:
                Get<Bytes128>(From(batch), values, plane);
                break;
            default:
                for (int i = 0; i < values.Length; i++)
                {
                    int index = (batch * BatchSymbols) + i;
                    values[i] = (byte)(plane is { } one ? -GetBit(index, one) : this[index]);
                }

                break;
        }
    }
}
