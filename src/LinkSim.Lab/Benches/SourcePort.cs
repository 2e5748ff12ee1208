using System.Globalization;
using LinkSim.Formats.Scenarios;
using LinkSim.Formats.Traces;
using LinkSim.Lab.Benches;
using LinkSim.Lab.Boards;
using LinkSim.Protocol;
using LinkSim.Protocol.Text;
using LinkSim.Protocol.Wire;

namespace LinkSim.Lab;

/// <summary>
/// All that a source can do to a panel: pins, time, HPD, AUX, the main link and video. It decides nothing itself. What
/// the panel would dislike, such as AUX before power, is done and judged. Use it from one thread at a time.
/// </summary>
/// <remarks>
/// Time is the board's, and on a simulated board it passes only within these calls. A source that polls without ever
/// waiting is charged 50 us a call, from its 65th call in a row. Any call throws an <see cref="InputException"/> if it
/// cannot be carried out, a <see cref="BoardException"/> if the board fails, and a <see cref="LinkException"/> once
/// <see cref="TimeLimit"/> has run out.
/// </remarks>
public sealed partial class SourcePort
{
    internal const string TimeLimitRule = "run.time-limit";

    private const int FreeCalls = 64;

    private static readonly BoardTime PollTime = BoardTime.FromMicroseconds(50);

    // A long wait is cut into these, so that it can be cancelled.
    private static readonly BoardTime LongestUnwatchedWait = BoardTime.FromMilliseconds(100);

    private readonly Session session;
    private readonly BoardClient client;
    private readonly CancellationToken cancellation;
    private BoardTime timeLimit = BoardTime.From(TimeSpan.MaxValue);
    private int callsWithoutTime;
    private bool isInCall;
    private bool isOutOfTime;
    private bool wasRefused;

    internal SourcePort(Session session, Panel panel, BenchOptions options, SourceSettings auxSettings)
    {
        this.session = session;
        client = session.Client;
        cancellation = options.Cancellation;
        Panel = panel;
        Action = options.Scenario.Test?.Action ?? TestAction.None;
        Pins = new SourcePins(client, panel, options.Scenario.Source);
        HpdLine = new HpdLine(client);
        Transmitter = new Transmitter(client);
        Video = new VideoPipe(client, Transmitter, session.Played);
        SelfRefresh = new SelfRefreshSender(Video);
        AuxMaster = new AuxMaster(client, Exchange, auxSettings);
    }

    /// <summary>The panel that the board plays.</summary>
    public Panel Panel { get; }

    /// <summary>What the scenario asks of the source.</summary>
    public TestAction Action { get; }

    /// <summary>The board's time since the bench was opened.</summary>
    public TimeSpan Now => Time.ToTimeSpan();

    /// <summary>
    /// Once <see cref="Now"/> passes this, the run has failed. At first there is none, or 10 s in the suite.
    /// </summary>
    public TimeSpan TimeLimit
    {
        get => timeLimit.ToTimeSpan();
        set =>
            timeLimit =
                value > TimeSpan.Zero
                    ? BoardTime.From(value)
                    : throw new InputException("The time limit must be more than 0.");
    }

    /// <summary>Whether HPD is high.</summary>
    public bool Hpd => Call(HpdLine.Read);

    // LinkSim's own sources use the parts behind the calls above, and so time their steps to the microsecond.
    internal SourcePins Pins { get; }

    internal HpdLine HpdLine { get; }

    internal AuxMaster AuxMaster { get; }

    internal Transmitter Transmitter { get; }

    internal VideoPipe Video { get; }

    internal SelfRefreshSender SelfRefresh { get; }

    internal BoardTime Time => client.Now;

    /// <summary>
    /// Called once, when time has run out. A driver that ignores errors would never finish by itself.
    /// </summary>
    internal Action? OnOutOfTime { get; set; }

    /// <summary>Lets board time pass.</summary>
    public void Delay(TimeSpan time) =>
        Call(() =>
        {
            BoardTime end = Time + BoardTime.From(time);
            do
            {
                Pass(Capped(end - Time));
                CheckState();
            } while (Time < end);
        });

    /// <summary>
    /// Switches a pin. A rail returns after its ramp, which takes 2 ms unless the scenario says otherwise.
    /// </summary>
    public void SetPin(PanelPin pin, bool level) =>
        Call(() =>
        {
            Pins.Switch(pin, level);
            if (pin == PanelPin.Vccs && !level)
            {
                Transmitter.ForgetAnnouncements();
                Video.ForgetSelfRefresh();
            }
        });

    /// <summary>Starts, changes or stops LED_PWM.</summary>
    /// <param name="hertz">From 1 Hz to 100 kHz.</param>
    /// <param name="duty">From 0, which stops it, to 1, which holds it high.</param>
    public void SetPwm(double hertz, double duty) =>
        Call(() =>
        {
            if (hertz is not (>= 1 and <= 1e5) || duty is not (>= 0 and <= 1))
            {
                throw new InputException(
                    FormattableString.Invariant(
                        $"PWM needs 1 to 100000 Hz and a duty of 0 to 1, not {hertz} and {duty}."
                    )
                );
            }

            Pins.SetPwm((uint)Math.Round(1e9 / hertz), (uint)Math.Round(1e9 / hertz * duty));
        });

    /// <summary>Waits for HPD to be high, and returns whether it is.</summary>
    public bool WaitForHpd(TimeSpan timeout) =>
        Call(() =>
        {
            BoardTime end = Time + BoardTime.From(timeout);
            bool isHigh = HpdLine.Read();
            while (!isHigh && Time < end)
            {
                isHigh = HpdLine.Await(high: true, Capped(end - Time));
                CheckState();
            }

            return isHigh;
        });

    /// <summary>
    /// The HPD interrupt: how long HPD was low, for the longest pulse that has ended since the last call. If none has,
    /// it waits for one, and returns zero after the time-out. Under 0.25 ms is a glitch, up to 2 ms an IRQ, and more
    /// an unplug.
    /// </summary>
    public TimeSpan WaitForHpdPulse(TimeSpan timeout) =>
        Call(() =>
        {
            BoardTime end = Time + BoardTime.From(timeout);
            bool isHigh = HpdLine.Read();
            BoardTime pulse = HpdLine.TakeLongestPulse();
            while (pulse == BoardTime.Zero && Time < end)
            {
                isHigh = HpdLine.Await(!isHigh, Capped(end - Time));
                CheckState();
                pulse = HpdLine.TakeLongestPulse();
            }

            return pulse.ToTimeSpan();
        });

    /// <summary>
    /// Declares the most that the PHY can do. A scenario that needs more is then incomplete, not failed.
    /// </summary>
    /// <param name="link">Its most lanes, and its top rate.</param>
    /// <param name="swing">Its top swing, 0 to 3.</param>
    /// <param name="pattern">Its highest pattern, TPS2 to TPS4.</param>
    public void DeclareLimits(LinkConfiguration link, int swing, TrainingPattern pattern) =>
        DeclareLimits(new SourceLimits(link.Lanes, link.Rate.Mbps, swing, (int)pattern));

    /// <summary>
    /// Tells what the source believes of its last training. It is an error if the sink saw otherwise.
    /// </summary>
    /// <param name="linkIsUp">Whether it succeeded.</param>
    /// <param name="message">Goes into the finding.</param>
    public void Report(bool linkIsUp, string? message = null) =>
        Call(() =>
        {
            const int LongestMessage = 200;

            // The sink's answer to the source's last step must be in the trace first.
            Pass(BoardTime.Zero);
            string? words = message is null
                ? null
                : Words.Printable(message[..Math.Min(message.Length, LongestMessage)]);
            client.Record(new BeliefEvent(Time, linkIsUp, words));
        });

    internal void DeclareLimits(SourceLimits limits) =>
        Call(() =>
        {
            var (lanes, mbps, swing, pattern) = limits;
            if (
                !LinkConfiguration.IsLaneCount(lanes)
                || mbps < LinkRate.Rbr.Mbps
                || (uint)swing > DriveLevel.Max
                || pattern is < 2 or > 4
            )
            {
                throw new InputException(
                    "Limits are 1, 2 or 4 lanes, a rate such as 2700, swing 0 to 3 and pattern 2 to 4, "
                        + $"not {lanes}, {mbps}, {swing} and {pattern}."
                );
            }

            client.Record(new LimitsEvent(Time, limits));
        });

    internal void Pass(BoardTime time) => client.Wait(time);

    internal void Note(string text) => client.Note(text);

    internal void Remark(string rule, Severity severity, string message) => client.Remark(rule, severity, message);

    internal void Record<T>(in T e)
        where T : struct, ITraceEvent => client.Record(e);

    /// <summary>Puts the sink's counters into the trace.</summary>
    internal SinkCounters Sample() => client.Sample();

    /// <summary>Makes one of a user's calls, within the limit on board time.</summary>
    /// <remarks>Calls within it are its steps, so the limit is checked and polling is charged only once.</remarks>
    internal T Call<T>(Func<T> call)
    {
        if (isInCall)
        {
            return call();
        }

        CheckState();
        session.RequireOpen(this);
        isInCall = true;
        try
        {
            return session.Recorded(() => Charged(call));
        }
        catch (InputException e) when (!wasRefused)
        {
            // A source that ignores the error would otherwise leave no sign of it.
            wasRefused = true;
            Remark("source.call", Severity.Warning, $"A call of the driver's was refused. {e.Message}");
            throw;
        }
        finally
        {
            isInCall = false;
        }
    }

    internal void Call(Action call) =>
        Call(() =>
        {
            call();
            return true;
        });

    internal void ThrowIfCancelled()
    {
        if (cancellation.IsCancellationRequested)
        {
            Remark("run.interrupted", Severity.Warning, "The run was cancelled, so only its start has been judged.");
            cancellation.ThrowIfCancellationRequested();
        }
    }

    private T Charged<T>(Func<T> call)
    {
        BoardTime before = Time;
        T value = call();
        callsWithoutTime = Time > before ? 0 : callsWithoutTime + 1;
        if (callsWithoutTime > FreeCalls)
        {
            Pass(PollTime);
        }

        return value;
    }

    private BoardTime Capped(BoardTime wait)
    {
        BoardTime allowed = BoardTime.Min(wait, timeLimit - Time + BoardTime.FromMicroseconds(1));
        return BoardTime.Min(
            allowed,
            cancellation.CanBeCanceled ? LongestUnwatchedWait : BoardTime.FromMilliseconds(3.6e6)
        );
    }

    private void CheckState()
    {
        if (session.Failure is { } failure)
        {
            throw failure;
        }

        ThrowIfCancelled();
        if (!isOutOfTime && Time <= timeLimit)
        {
            return;
        }

        string seconds = timeLimit.Seconds.ToString(CultureInfo.InvariantCulture);
        string message =
            $"The driver was still running after {seconds} s of board time; give each of its loops a limit.";
        if (!isOutOfTime)
        {
            isOutOfTime = true;
            Remark(TimeLimitRule, Severity.Error, message);
            OnOutOfTime?.Invoke();
        }

        throw new LinkException(TimeLimitRule, message);
    }
}
