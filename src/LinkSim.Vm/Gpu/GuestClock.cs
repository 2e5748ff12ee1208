using LinkSim.Lab;
using LinkSim.Protocol;
using LinkSim.Vm.Qemu;

namespace LinkSim.Vm.Gpu;

/// <summary>Something that a block will do at a set time.</summary>
internal sealed class Deadline(Action action)
{
    public BoardTime Due { get; set; } = BoardTime.Never;

    public bool IsSet => Due != BoardTime.Never;

    public void Cancel() => Due = BoardTime.Never;

    public void Fire()
    {
        Cancel();
        action();
    }
}

/// <summary>
/// The guest's time on the board's scale. The board follows the guest, and is ahead of it only during an AUX
/// transaction.
/// </summary>
internal sealed class GuestClock(IMachine machine, SourcePort port)
{
    private readonly List<Deadline> deadlines = [];
    private readonly BoardTime origin = machine.ReadClock() - port.Time;

    /// <summary>As of the last <see cref="Advance"/>, or the time of the deadline that is being met.</summary>
    public BoardTime Now { get; private set; } = port.Time;

    /// <summary>When the next deadline falls, on the machine's scale.</summary>
    public BoardTime NextAlarm => Earliest().Due + origin;

    public Deadline Add(Action action)
    {
        deadlines.Add(new Deadline(action));
        return deadlines[^1];
    }

    /// <summary>Brings the GPU and the board up to the guest's time.</summary>
    public void Advance() => RunTo(machine.ReadClock() - origin);

    /// <summary>Meets each deadline up to this time, in order.</summary>
    public void RunTo(BoardTime end)
    {
        for (Deadline next = Earliest(); next.Due <= end; next = Earliest())
        {
            MoveTo(next.Due);
            next.Fire();
        }

        MoveTo(end);
    }

    private Deadline Earliest()
    {
        Deadline earliest = deadlines[0];
        foreach (Deadline each in deadlines)
        {
            earliest = each.Due < earliest.Due ? each : earliest;
        }

        return earliest;
    }

    private void MoveTo(BoardTime time)
    {
        Now = BoardTime.Max(Now, time);
        if (Now - port.Time is { Microseconds: > 0 } gap)
        {
            port.Pass(gap);
        }
    }
}
