using LinkSim.Emulator.Parts;
using LinkSim.Protocol;
using LinkSim.Protocol.AuxChannel;
using LinkSim.Protocol.Wire;

namespace LinkSim.Emulator.Sink;

/// <summary>The sink's memory, on which faults depend: bits set some time after an access or power-on.</summary>
internal sealed class Latches(RegisterFile registers)
{
    private readonly BoardTime[] setAt = [.. Enumerable.Repeat(BoardTime.Never, Latch.MaxEntries)];

    public void Restart(BoardTime now)
    {
        for (int i = 0; i < setAt.Length; i++)
        {
            setAt[i] = Entry(i).FromPowerOn ? After(i, now) : BoardTime.Never;
        }
    }

    public bool Holds(LatchCondition condition, BoardTime now)
    {
        bool isSet = now >= setAt[(int)condition % Latch.MaxEntries];
        return (condition & (isSet ? LatchCondition.IfClear : LatchCondition.IfSet)) == 0;
    }

    /// <summary>Takes the bytes of a native request that has been carried out, one after the other.</summary>
    public void Take(AuxRequest request, int length, BoardTime now)
    {
        AuxFaultKinds kind = request.IsRead ? AuxFaultKinds.NativeRead : AuxFaultKinds.NativeWrite;
        for (int offset = 0; offset < length; offset++)
        {
            // From the last, so that one byte is no more than one step along a chain.
            for (int i = setAt.Length - 1; i >= 0; i--)
            {
                Latch latch = Entry(i);
                bool isAddressed = (latch.Kinds & kind) != 0 && latch.Address == request.Address + offset;
                bool matches =
                    isAddressed && (request.IsRead || (request.Data.Span[offset] & latch.Mask) == latch.Value);
                if (matches && Holds(latch.Condition, now))
                {
                    setAt[i] = After(i, now);
                }
            }
        }
    }

    private Latch Entry(int index) => Latch.From(registers.From(Register.LatchTable)[(index * Latch.Words)..]);

    private BoardTime After(int index, BoardTime start) =>
        start + BoardTime.FromMicroseconds(Entry(index).DelayMicroseconds);
}
