using LinkSim.Protocol.Dpcd;

namespace LinkSim.Formats.Trainings;

/// <summary>
/// The capabilities at 000h, and their extended copy at 2200h, which replaces them if 00Eh bit 7 is set.
/// </summary>
internal sealed class CapabilityState
{
    private readonly byte?[] basic = new byte?[ReceiverCapabilities.Length],
        extended = new byte?[ReceiverCapabilities.Length];

    /// <summary>Null unless all the bytes of the copy that counts are known.</summary>
    public ReceiverCapabilities? Offered { get; private set; }

    /// <summary>
    /// Takes a byte of the sink's DPCD. Returns whether it contradicts the base capabilities, as another sink's would.
    /// </summary>
    public bool Learn(int address, byte value)
    {
        bool isBasic = address < DpcdAddress.ExtendedCapabilities;
        byte?[] copy = isBasic ? basic : extended;
        int offset = isBasic ? address : address - DpcdAddress.ExtendedCapabilities;
        if ((uint)offset >= copy.Length || copy[offset] == value)
        {
            return false;
        }

        bool differs = isBasic && copy[offset] is not null;
        copy[offset] = value;
        Choose();
        return differs;
    }

    public void ForgetExtended()
    {
        Array.Clear(extended);
        Choose();
    }

    private static ReceiverCapabilities? Parse(byte?[] copy) =>
        Array.IndexOf(copy, null) < 0 && copy[DpcdAddress.MaxLaneCount] != 0
            ? ReceiverCapabilities.Parse([.. copy.OfType<byte>()])
            : null;

    // A sink without extended capabilities reads zeros there, whatever its 00Eh says.
    private void Choose() =>
        Offered =
            basic[DpcdAddress.TrainingInterval] < 0x80 || extended[DpcdAddress.Revision] == 0
                ? Parse(basic)
                : Parse(extended);
}
