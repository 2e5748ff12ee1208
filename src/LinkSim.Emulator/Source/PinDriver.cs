using LinkSim.Emulator.Parts;
using LinkSim.Protocol;
using LinkSim.Protocol.Wire;

namespace LinkSim.Emulator.Source;

/// <summary>The pins that the board's source drives, with the PWM generator behind LED_PWM.</summary>
internal sealed class PinDriver(RegisterFile registers)
{
    private const int NanosecondsPerTick = 10;

    private Pins wanted;
    private bool pwmHigh;

    public BoardTime NextEdge { get; private set; } = BoardTime.Never;

    public Pins Levels => (wanted & ~Pins.LedPwm) | (pwmHigh ? Pins.LedPwm : Pins.None);

    /// <summary>Takes up the Pins register. The generator starts with its high time.</summary>
    public void Update(BoardTime now)
    {
        Pins before = wanted;
        wanted = (Pins)registers[Register.Pins] & (Pins.Hpd - 1);
        if (((wanted ^ before) & Pins.LedPwm) != 0)
        {
            pwmHigh = false;
            NextEdge = (wanted & Pins.LedPwm) != 0 ? now : BoardTime.Never;
            AdvanceTo(now);
        }
    }

    public void AdvanceTo(BoardTime now)
    {
        if (now >= NextEdge)
        {
            pwmHigh = !pwmHigh || registers[Register.PwmLow] == 0;
            NextEdge += new BoardTime(
                NanosecondsPerTick * (long)Math.Max(1, registers[pwmHigh ? Register.PwmHigh : Register.PwmLow])
            );
        }
    }
}
