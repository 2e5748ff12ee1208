using System.Numerics;

namespace LinkSim.Protocol.Dpcd;

/// <summary>Some bits of a register. A single bit is shown by its name alone, when set.</summary>
internal sealed record DpcdField(int Mask, string Name, Func<int, string>? Format = null)
{
    public string? Describe(int register)
    {
        int value = (register & Mask) >> BitOperations.TrailingZeroCount(Mask);
        return Format is null && BitOperations.IsPow2(Mask)
            ? (value != 0 ? Name : null)
            : $"{Name} {Format?.Invoke(value) ?? $"{value}"}".Trim();
    }
}

/// <summary>A DPCD register of one or more bytes. Its fields lie in the first two, low byte first.</summary>
internal sealed record DpcdRegister(int Address, string Name, params DpcdField[] Fields)
{
    public int Length { get; init; } = 1;

    /// <summary>The bits of each byte that a source can write.</summary>
    public byte Writable { get; init; }

    /// <summary>The bits that a source clears by writing 1.</summary>
    public byte ClearedByOne { get; init; }

    /// <summary>Whether a sink with this DPCD has it. One that does not ignores what is written there.</summary>
    public Predicate<Func<int, byte>> IsIn { get; init; } = _ => true;

    /// <summary>Describes a register that is not made of fields.</summary>
    public Func<byte[], string>? Whole { get; init; }

    /// <summary>The fields in words, or nothing unless all the register's bytes are given.</summary>
    public string Describe(ReadOnlySpan<byte> bytes)
    {
        if (bytes.Length != Length)
        {
            return "";
        }

        int value = bytes[0] | (Length > 1 ? bytes[1] << 8 : 0);
        return Whole?.Invoke(bytes.ToArray())
            ?? string.Join(", ", Fields.Select(field => field.Describe(value)).OfType<string>());
    }
}
