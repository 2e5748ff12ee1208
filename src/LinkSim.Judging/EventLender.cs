using System.Runtime.CompilerServices;
using LinkSim.Formats.Traces;

namespace LinkSim.Judging;

/// <summary>
/// Hands events to the rules as objects, with one box for each type, so that a running stream allocates nothing.
/// Generic methods would do that too, but every run would then begin by compiling one for each rule and type.
/// </summary>
internal sealed class EventLender
{
    private readonly Dictionary<Type, ITraceEvent> boxes = [];

    /// <summary>The object changes with the next event of its type, so keep only a copy of the struct in it.</summary>
    public ITraceEvent Lend<T>(in T e)
        where T : struct, ITraceEvent
    {
        if (!boxes.TryGetValue(typeof(T), out ITraceEvent? box))
        {
            return boxes[typeof(T)] = e;
        }

        Unsafe.Unbox<T>(box) = e;
        return box;
    }
}
