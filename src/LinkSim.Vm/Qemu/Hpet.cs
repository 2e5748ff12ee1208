using LinkSim.Protocol;

namespace LinkSim.Vm.Qemu;

/// <summary>The machine's event timer, which the guest is told to leave alone, as a clock and an alarm.</summary>
internal sealed class Hpet(Qtest bus)
{
    private const long TickNanoseconds = 10;
    private const uint Base = 0xFED00000;
    private const uint Configuration = Base + 0x010;
    private const uint Counter = Base + 0x0F0;
    private const uint AlarmConfiguration = Base + 0x100;
    private const uint AlarmComparator = Base + 0x108;
    private const uint AlarmRoute = Base + 0x110;

    // A second timer falls due with the alarm, and does nothing. While it is pending, an idle guest's clock cannot
    // leap ahead during the alarm.
    private const uint GuardComparator = Base + 0x128;

    private const uint Enable = 1;
    private const uint InterruptByMessage = (1 << 14) | (1 << 2);
    private const ulong FarFuture = 0x7FFF_FFFF_FFFF;

    private bool isRunning;
    private uint routedTo;
    private BoardTime? alarm;

    public BoardTime Read()
    {
        if (!isRunning)
        {
            isRunning = true;
            bus.Write64(FarFuture, AlarmComparator, GuardComparator);
            bus.Write32(AlarmConfiguration, InterruptByMessage);
            bus.Write32(Configuration, Enable);
        }

        return new BoardTime((long)bus.Read64(Counter) * TickNanoseconds);
    }

    public void SetAlarm(BoardTime time, uint address)
    {
        if (address != routedTo)
        {
            routedTo = address;
            bus.Write64((ulong)address << 32, AlarmRoute);
        }

        if (time != alarm)
        {
            alarm = time;
            long ticks = (time.Nanoseconds + TickNanoseconds - 1) / TickNanoseconds;
            bus.Write64((ulong)ticks, AlarmComparator, GuardComparator);
        }
    }
}
