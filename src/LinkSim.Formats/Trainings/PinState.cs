using LinkSim.Formats.Traces;
using LinkSim.Protocol.Wire;

namespace LinkSim.Formats.Trainings;

/// <summary>The levels of the pins, and which of them the latest event moved.</summary>
internal sealed class PinState
{
    private Pins levels,
        moved,
        changed,
        preset;
    private bool attaching;

    /// <summary>
    /// The pins that the source does not drive. Their events are passed over, and VCCS then counts as up.
    /// </summary>
    public Pins Unwired { get; private set; }

    /// <summary>False unless the trace shows VCCS, and shows it down.</summary>
    public bool IsUnpowered => HasMoved(Pins.Vccs90) && !IsHigh(Pins.Vccs90);

    /// <summary>The pins that have been high since before the trace began.</summary>
    public Pins Preset => preset;

    /// <summary>The pins that the latest event raised.</summary>
    public Pins Risen => changed & levels;

    public bool IsHigh(Pins pin) => (levels & pin) != 0;

    /// <summary>A pin that has not moved may not be wired.</summary>
    public bool HasMoved(Pins pin) => (moved & pin) == pin;

    /// <summary>Whether it has been high since before the trace began.</summary>
    public bool IsPreset(Pins pin) => (preset & pin) != 0;

    public bool Rose(Pins pin) => (changed & levels & pin) != 0;

    public bool Fell(Pins pin) => (changed & ~levels & pin) != 0;

    public void Add(ITraceEvent e)
    {
        Pins flipped = e is PinEvent edge && edge.Level != IsHigh(edge.Pin) ? edge.Pin & ~Unwired : Pins.None;
        if (e is OutsideSourceEvent { OnConnector: true } source)
        {
            Unwired = (Pins.Hpd - 1) & ~source.Wired;
            levels = moved = Unwired & (Pins.Vccs10 | Pins.Vccs90);
        }

        attaching = e is AttachEvent attach ? !attach.Done : attaching;
        changed = attaching ? flipped & (Pins.Hpd | Pins.LedPwm) : flipped;
        levels ^= flipped;
        moved |= flipped;
        preset = (preset | (flipped & ~changed)) & levels;
    }
}
