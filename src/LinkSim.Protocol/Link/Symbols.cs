using System.Runtime.CompilerServices;

namespace LinkSim.Protocol.Link;

/// <summary>
/// A run of symbols in link order: element t x lanes + n is what lane n carries at symbol time t.
/// The bytes and the K flags lie in separate planes, so that every kernel works on plain byte vectors.
/// </summary>
internal readonly ref struct Symbols(Span<byte> bytes, Span<byte> control)
{
    public const byte IsControl = 0xFF;

    public Span<byte> Bytes { get; } = bytes;

    /// <summary>FFh for a K symbol, 00h for data.</summary>
    public Span<byte> Control { get; } = control[..bytes.Length];

    public int Length => Bytes.Length;

    public static Symbols Allocate(int length) => new(new byte[length], new byte[length]);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Symbols Slice(int start) => new(Bytes[start..], Control[start..]);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Symbols Slice(int start, int length) => new(Bytes.Slice(start, length), Control.Slice(start, length));

    /// <summary>Puts one symbol on every lane at symbol time <paramref name="time"/>.</summary>
    public void Put(int time, int lanes, byte value, bool control)
    {
        Bytes.Slice(time * lanes, lanes).Fill(value);
        Control.Slice(time * lanes, lanes).Fill(control ? IsControl : (byte)0);
    }

    public void CopyTo(Symbols destination)
    {
        Bytes.CopyTo(destination.Bytes);
        Control.CopyTo(destination.Control);
    }
}

/// <summary>
/// A run of 10-bit code groups in link order, as the planes of their two sub-blocks. Bit 0 is sent first.
/// </summary>
internal readonly ref struct CodeGroups(Span<byte> six, Span<byte> four)
{
    /// <summary>Bits a, b, c, d, e, i.</summary>
    public Span<byte> Six { get; } = six;

    /// <summary>Bits f, g, h, j.</summary>
    public Span<byte> Four { get; } = four[..six.Length];

    public int Length => Six.Length;

    public int this[int index]
    {
        get => Six[index] | (Four[index] << 6);
        set
        {
            Six[index] = (byte)(value & 0x3F);
            Four[index] = (byte)((value >> 6) & 0x0F);
        }
    }

    public static CodeGroups Allocate(int length) => new(new byte[length], new byte[length]);

    public CodeGroups Slice(int start) => new(Six[start..], Four[start..]);

    public CodeGroups Slice(int start, int length) => new(Six.Slice(start, length), Four.Slice(start, length));
}
