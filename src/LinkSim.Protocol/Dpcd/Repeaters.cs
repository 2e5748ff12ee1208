namespace LinkSim.Protocol.Dpcd;

/// <summary>
/// Where the training registers of link repeaters are. Repeaters count from 1, and 0 stands for the sink itself.
/// </summary>
internal static class Repeaters
{
    public const int First = 0xF0000,
        Max = 8;

    private const int FirstBlock = First + 0x10,
        BlockLength = 0x50;

    /// <summary>The repeater whose block holds <paramref name="address"/>, or else 0.</summary>
    public static int At(int address) =>
        address is >= FirstBlock and < FirstBlock + (Max * BlockLength)
            ? 1 + ((address - FirstBlock) / BlockLength)
            : 0;

    /// <summary>The training pattern, which the levels of the four lanes follow.</summary>
    public static int Pattern(int repeater) =>
        repeater == 0 ? DpcdAddress.TrainingPattern : FirstBlock + ((repeater - 1) * BlockLength);

    /// <summary>Two bytes of lane status, and the alignment.</summary>
    public static int Status(int repeater) => repeater == 0 ? DpcdAddress.Lane01Status : Pattern(repeater) + 0x20;

    /// <summary>A repeater has no byte like 205h between its status and its requests.</summary>
    public static int Requests(int repeater) => repeater == 0 ? DpcdAddress.AdjustRequest01 : Status(repeater) + 3;
}
