namespace LinkSim.Protocol.Dpcd;

/// <summary>Changes a DPCD image, in which a byte that is absent is zero.</summary>
internal static class DpcdBits
{
    public static byte At(this IDictionary<int, byte> dpcd, int address) =>
        dpcd.TryGetValue(address, out byte value) ? value : (byte)0;

    /// <summary>Changes only the bits of <paramref name="mask"/>, and adds no byte that would be zero.</summary>
    public static void Put(this IDictionary<int, byte> dpcd, int address, int value, int mask = 0xFF)
    {
        byte next = (byte)((dpcd.At(address) & ~mask) | (value & mask));
        if (next != dpcd.At(address))
        {
            dpcd[address] = next;
        }
    }

    public static void PutBits(this IDictionary<int, byte> dpcd, int address, int bits, bool areSet) =>
        dpcd.Put(address, areSet ? bits : 0, bits);
}
