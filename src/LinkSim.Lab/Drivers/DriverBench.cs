using LinkSim.Formats.Scenarios;
using LinkSim.Formats.Traces;
using LinkSim.Lab.Benches;
using LinkSim.Lab.Boards;
using LinkSim.Protocol;
using LinkSim.Protocol.AuxChannel;
using LinkSim.Protocol.Datasheets;
using LinkSim.Protocol.Dpcd;
using LinkSim.Protocol.Text;
using LinkSim.Protocol.Wire;

namespace LinkSim.Lab.Drivers;

/// <summary>
/// A board that plays a panel, with its pins, AUX master and transmitter in the hands of someone else's driver. It decides
/// nothing itself: linksim.h gives the contract of each call. A call that cannot be carried out throws an <see cref="InputException"/>.
/// </summary>
internal sealed class DriverBench : IDisposable
{
    public const string TimeLimitRule = "run.time-limit";

    // A driver that polls without ever waiting must still see time pass.
    private const int FreeCalls = 64;

    private static readonly BoardTime PollTime = BoardTime.FromMicroseconds(50);
    private static readonly string[] PinNames = ["vccs", "led_vccs", "led_en", "bist_en", "cabc_en"];

    private readonly DriverFolder folder;
    private readonly Session session;
    private readonly SourcePins pins;
    private RunResult? result;
    private BoardException? boardFailure;
    private int callsWithoutTime;
    private bool outOfTime,
        wasRefused;

    public DriverBench(Panel panel, BenchOptions options, BoardTime timeLimit, string? testFolder = null)
    {
        (Panel, TimeLimit, Action) = (panel, timeLimit, options.Scenario.Test?.Action ?? TestAction.None);
        folder = new DriverFolder(testFolder);
        try
        {
            session = new Session(
                panel,
                options.With(folder: folder.Location, observer: options.Observer),
                TraceScope.Driver
            );
            pins = new SourcePins(Client, panel, options.Scenario.Source);
            Transmitter = new DriverTransmitter(Client);
            Client.Record(new OutsideSourceEvent(Client.Now, OnConnector: false, WiredPins.All));
            SinkTables.Load(Client, panel, options.Scenario, options.Seed);
            Client.Write(Register.AuxTimeout, new SourceSettings().AuxTimeoutMicroseconds);

            // A note reaches the disk at once, which shows that the driver got this far.
            Client.Note("The driver has opened the panel");
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public Panel Panel { get; }

    public TestAction Action { get; }

    public BoardTime TimeLimit { get; set; }

    public BoardTime Now => Client.Now;

    public DriverTransmitter Transmitter { get; }

    private BoardClient Client => session.Client;

    /// <summary>Makes one of the driver's calls, within the limit on board time.</summary>
    public T Call<T>(Func<T> call)
    {
        try
        {
            CheckState();
            BoardTime before = Now;
            T value = call();
            callsWithoutTime = Now > before ? 0 : callsWithoutTime + 1;
            if (callsWithoutTime > FreeCalls)
            {
                Client.Wait(PollTime);
            }

            return value;
        }
        catch (InputException e) when (!wasRefused)
        {
            // A driver that ignores the error would otherwise leave no sign of it.
            wasRefused = true;
            Client.Remark("source.call", Severity.Warning, $"A call of the driver's was refused. {e.Message}");
            throw;
        }
        catch (BoardException e) when (boardFailure is null)
        {
            boardFailure = e;
            Client.Remark("board.failed", Severity.Error, e.Message);
            throw;
        }
    }

    public void SetPin(string name, bool level)
    {
        switch (Array.FindIndex(PinNames, each => each.Equals(name, StringComparison.OrdinalIgnoreCase)))
        {
            case 0:
                Ramp(Pins.Vccs10, Pins.Vccs90, level ? PowerStep.T1 : PowerStep.T11, level);
                Transmitter.OnPower(level);
                break;
            case 1:
                Ramp(Pins.LedVccs10, Pins.LedVccs90, level ? PowerStep.TA : PowerStep.TB, level);
                break;
            case var index and > 1:
                pins.Set(
                    index switch
                    {
                        2 => Pins.LedEn,
                        3 => Pins.BistEn,
                        _ => Pins.CabcEn,
                    },
                    level
                );
                break;
            default:
                throw new InputException($"There is no pin called {Words.Quote(name)}; choose {Words.List(PinNames)}.");
        }
    }

    public void SetPwm(uint periodNs, uint highNs)
    {
        const uint Tick = 10,
            ShortestPeriod = 10_000;
        if (highNs > periodNs || periodNs is > 0 and < ShortestPeriod)
        {
            throw new InputException(
                $"PWM needs a period of 0 or at least {ShortestPeriod} ns and a high time within it, not {periodNs} and {highNs} ns."
            );
        }

        if (highNs >= Tick)
        {
            pins.ShapePwm(periodNs / Tick, highNs / Tick);
        }

        pins.Set(Pins.LedPwm, highNs >= Tick);
    }

    public void Declare(int lanes, int rateMbps, int swing, int pattern)
    {
        if (
            !LinkConfiguration.IsLaneCount(lanes)
            || rateMbps < LinkRate.Rbr.Mbps
            || (uint)swing > DriveLevel.Max
            || pattern is < 2 or > 4
        )
        {
            throw new InputException(
                $"Limits are 1, 2 or 4 lanes, a rate such as 2700, swing 0 to 3 and pattern 2 to 4, not {lanes}, {rateMbps}, {swing} and {pattern}."
            );
        }

        Client.Record(new LimitsEvent(Now, new SourceLimits(lanes, rateMbps, swing, pattern)));
    }

    public void Report(bool linkIsUp, string? message)
    {
        const int LongestMessage = 200;

        // The sink's answer to the driver's last step must be in the trace first.
        Client.Wait(BoardTime.Zero);
        Client.Record(
            new BeliefEvent(
                Now,
                linkIsUp,
                message is null ? null : Words.Printable(message[..Math.Min(message.Length, LongestMessage)])
            )
        );
    }

    public bool Hpd() => (Client.Wait(BoardTime.Zero) & WaitCondition.HpdHigh) != 0;

    public void Delay(BoardTime time)
    {
        Wait(time);
        CheckState();
    }

    /// <summary>The longest of the low pulses that have ended since the last call, waiting for one if none has; or zero.</summary>
    public BoardTime AwaitHpdPulse(BoardTime timeout)
    {
        BoardTime deadline = Now + timeout,
            pulse;
        bool high = Hpd();
        while ((pulse = Client.Events.TakeLongestHpdPulse()) == BoardTime.Zero && Now < deadline)
        {
            high =
                (Wait(deadline - Now, high ? WaitCondition.HpdLow : WaitCondition.HpdHigh) & WaitCondition.HpdHigh)
                != 0;
            CheckState();
        }

        return pulse;
    }

    /// <summary>Returns the reply, which is empty if none came.</summary>
    public byte[] Aux(ReadOnlySpan<byte> request)
    {
        byte[] wire = request.ToArray(),
            reply = Client.Aux(wire);
        if (reply.Length > 0 && AuxRequest.Parse(wire) is { IsWellFormed: true } parsed)
        {
            Transmitter.Follow(new AuxExchange(Now, parsed, reply));
        }

        return reply;
    }

    /// <summary>Judges the trace, and saves it in the test's folder and in <paramref name="outFolder"/>.</summary>
    /// <exception cref="BoardException">The board has failed. What there is has been saved.</exception>
    public RunResult Finish(string? outFolder)
    {
        if (result is null)
        {
            bool saves = boardFailure is null && (outFolder is not null || folder.IsTests);
            if (boardFailure is null)
            {
                Client.Sample();
            }

            session.End();
            result = session.Finish(saves ? Transmitter.LastFrame() : null);
        }

        if (outFolder is not null)
        {
            folder.CopyTo(outFolder);
        }

        return boardFailure is null ? result : throw boardFailure;
    }

    public void Dispose()
    {
        session?.Dispose();
        folder.Dispose();
    }

    private WaitCondition Wait(BoardTime time, WaitCondition until = WaitCondition.None) =>
        Client.Wait(BoardTime.Min(time, TimeLimit - Now + BoardTime.FromMicroseconds(1)), until);

    private void Ramp(Pins low, Pins high, PowerStep step, bool level)
    {
        if (((pins.Levels & high) != 0) != level)
        {
            pins.Ramp(level ? low : high, step, level ? high : low, level);
        }
    }

    private void CheckState()
    {
        if (boardFailure is not null)
        {
            throw boardFailure;
        }

        if (outOfTime || Now > TimeLimit)
        {
            string message = FormattableString.Invariant(
                $"The driver was still running after {TimeLimit.Seconds} s of board time; give each of its loops a limit."
            );
            if (!outOfTime)
            {
                // The result is saved now, since a driver that ignores errors will never close.
                outOfTime = true;
                Client.Remark(TimeLimitRule, Severity.Error, message);
                Finish(null);
            }

            throw new LinkException(TimeLimitRule, message);
        }
    }
}
