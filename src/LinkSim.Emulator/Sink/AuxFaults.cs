using LinkSim.Emulator.Parts;
using LinkSim.Protocol;
using LinkSim.Protocol.AuxChannel;
using LinkSim.Protocol.Wire;

namespace LinkSim.Emulator.Sink;

/// <summary>
/// Counts requests against the AUX fault table. Every entry that matches counts, and the first that hits acts.
/// </summary>
internal sealed class AuxFaults(RegisterFile registers, Latches latches)
{
    private readonly int[] seen = new int[AuxFault.MaxEntries];

    public void Reset() => Array.Clear(seen);

    public (AuxFaultAction Action, byte Value) Match(AuxRequest request, BoardTime now)
    {
        (AuxFaultAction, byte)? hit = null;
        for (int i = 0; i < seen.Length; i++)
        {
            var fault = AuxFault.From(registers.From(Register.AuxFaultTable)[(i * AuxFault.Words)..]);
            if (fault.Matches(request) && latches.Holds(fault.Condition, now))
            {
                hit ??=
                    seen[i] >= fault.Skip && (fault.Count == 0 || seen[i] < fault.Skip + fault.Count)
                        ? (fault.Action, fault.Value)
                        : null;
                seen[i] = seen[i] + 1 == fault.Period ? 0 : Math.Min(seen[i] + 1, 0x1FFFF);
            }
        }

        return hit ?? default;
    }
}
