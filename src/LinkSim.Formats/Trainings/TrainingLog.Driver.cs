using LinkSim.Formats.Traces;
using LinkSim.Protocol;
using LinkSim.Protocol.Link;

namespace LinkSim.Formats.Trainings;

// A driver's messages stand in for AUX lines that a log lacks, and add its verdict to those that it has.
internal sealed partial class TrainingLog
{
    // i915 prints the status just before it says what has failed, and also when it merely checks a link.
    private LinkStatus? printedStatus;

    private void Take(in DriverEvent told)
    {
        int repeater = told.Repeater ?? open?.Repeater ?? 0;
        bool standsIn = open is not { IsOnAux: true };
        switch (told.Step, told.Values)
        {
            case (DriverStep.SinkRates, var rates):
                rate.Learn(rates);
                break;
            case (DriverStep.RateCode, [var code]):
                rate.Set((byte)code, null);
                break;
            case (DriverStep.RateIndex, [var index]):
                rate.Set(0, (byte)index);
                break;
            case (DriverStep.Swing or DriverStep.PreEmphasis, [_, ..]) when standsIn:
                TakeLevels(told, receivers[repeater]);
                break;
            case (DriverStep.Pattern, [>= 1 and <= 4 and var number]) when standsIn:
                printedStatus = null;
                SetPattern(told.Time, repeater, number == 4 ? LinkPattern.Tps4 : (LinkPattern)number);
                break;
            case (DriverStep.Status, { Length: LinkStatus.Length } bytes) when standsIn:
                printedStatus = LinkStatus.Parse([.. bytes.Select(value => (byte)value)]);
                AddPrintedStatus(told.Time);
                break;
            case (DriverStep.Recovered, _) when standsIn:
                (open?.Repeater == repeater ? open : Begin(told.Time, repeater)).SaidPhase = TrainingPhase.Equalisation;
                break;
            case (
                DriverStep.RecoveryFailed
                    or DriverStep.RecoveryLost
                    or DriverStep.Equalised
                    or DriverStep.EqualisationFailed
                    or DriverStep.Passed
                    or DriverStep.Failed,
                _
            ):
            case (DriverStep.NotStarted or DriverStep.Aborted or DriverStep.GaveUp, _):
                Conclude(told);
                break;
            case (DriverStep.Begun, _):
                printedStatus = null;
                Begin(told.Time, 0);
                break;
            case (DriverStep.Link, [> 0 and var mbps, var count])
                when Last is not null && LinkConfiguration.IsLaneCount(count):
                (Last.RateMbps, Last.ToldLanes) = (mbps, count);
                break;
            case (DriverStep.Retrying, _):
                Last?.WillRetry = Last.Passed == false;
                break;
        }
    }

    private void TakeLevels(in DriverEvent told, Receiver receiver)
    {
        for (int lane = 0; lane < Lanes; lane++)
        {
            int level = told.Values[Math.Min(lane, told.Values.Length - 1)] & DriveLevel.Max;
            receiver.Levels[lane] =
                told.Step == DriverStep.Swing
                    ? receiver.Levels[lane] with
                    {
                        Swing = level,
                    }
                    : receiver.Levels[lane] with
                    {
                        PreEmphasis = level,
                    };
        }

        receiver.HasLevels = true;
        open?.Levels = LevelsOf(receiver);
    }

    private void AddPrintedStatus(BoardTime time)
    {
        if (open is not null && printedStatus is { } status)
        {
            open.Add(new TrainingRound(time, open.Pattern, open.Levels, status, HasRequests: true));
            printedStatus = null;
        }
    }

    // The message may come before or after the write that ends training, and one failure may be told at several levels.
    private static bool IsAbout(TrainingAttempt latest, in DriverEvent told, bool passed, bool isClosing)
    {
        bool? outcome = latest.End is null ? latest.SaidToPass : latest.Passed;
        if ((told.Repeater ?? latest.Repeater) != latest.Repeater || (outcome ?? passed) != passed)
        {
            return false;
        }

        if (latest.IsConcluded)
        {
            return told.Step == DriverStep.GaveUp;
        }

        // Any other outcome that is told twice is that of two trainings.
        return isClosing
            || latest.SaidToPass is null
            || (latest.SaidToLoseRecovery && told.Step == DriverStep.EqualisationFailed);
    }

    private void Conclude(in DriverEvent told)
    {
        bool passed = told.Step is DriverStep.Equalised or DriverStep.Passed;
        bool isClosing = told.Step is DriverStep.Passed or DriverStep.Failed or DriverStep.GaveUp;
        (int? mbps, int? toldLanes) =
            told.Values is [> 0 and var speed, var count] && LinkConfiguration.IsLaneCount(count)
                ? (speed, count)
                : default((int?, int?));
        TrainingAttempt attempt =
            Last is { } latest && IsAbout(latest, told, passed, isClosing)
                ? latest
                : Begin(told.Time, told.Repeater ?? 0);
        AddPrintedStatus(told.Time);
        (attempt.SaidToPass, attempt.IsConcluded) = (passed, isClosing);
        (attempt.RateMbps, attempt.ToldLanes) = (mbps ?? attempt.RateMbps, toldLanes ?? attempt.ToldLanes);
        attempt.SaidToLoseRecovery |= told.Step == DriverStep.RecoveryLost;
        attempt.CouldNotStart |= told.Step == DriverStep.NotStarted && attempt.RoundCount == 0;
        attempt.WillRetry = false;
        attempt.SaidPhase = told.Step switch
        {
            DriverStep.RecoveryFailed => TrainingPhase.ClockRecovery,
            DriverStep.RecoveryLost or DriverStep.Equalised or DriverStep.EqualisationFailed =>
                TrainingPhase.Equalisation,
            _ => attempt.SaidPhase,
        };
        if (!attempt.IsOnAux)
        {
            receivers[attempt.Repeater].Pattern = LinkPattern.Idle;
            Close(told.Time);
        }
    }
}
