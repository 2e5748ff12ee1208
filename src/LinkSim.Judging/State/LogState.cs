using LinkSim.Formats.KernelLogs;
using LinkSim.Formats.Traces;
using LinkSim.Formats.Trainings;
using LinkSim.Protocol;
using LinkSim.Protocol.AuxChannel;

namespace LinkSim.Judging.State;

/// <summary>What a kernel log has shown of one AUX channel.</summary>
internal sealed class LogState
{
    private const int TrainingsKept = 50;

    private BoardTime? latest;
    private bool isNewLine;
    private long failedLines,
        failedMessages;

    /// <summary>Channels count from 1, in the order of the log.</summary>
    public int Number { get; private set; }

    public string Name => Sink.Name ?? "unnamed";

    public LoggedSink Sink { get; } = new();

    public TrainingLog Trainings { get; } = new(TrainingsKept, TrainingsKept);

    public long Line { get; private set; }

    /// <summary>The exchanges that succeeded.</summary>
    public long Accesses { get; private set; }

    /// <summary>The kernel reports a failed access as an AUX line, as a message, or as both.</summary>
    public long FailedAccesses => Math.Max(failedLines, failedMessages);

    public bool HasAuxLines => Accesses + failedLines > 0;

    /// <summary>Whether anything has come from the sink.</summary>
    public bool SinkAnswered { get; private set; }

    public bool HasTimes { get; private set; }

    /// <summary>
    /// Whether every access has the kernel's own stamp, and each is later than the one before by the time that a
    /// request takes.
    /// </summary>
    public bool TimesAreFine { get; private set; } = true;

    private LogClock Clock { get; set; }

    /// <summary>Whether the event shows that something has come from the sink.</summary>
    public static bool IsAnswer(ITraceEvent e) =>
        e
            is AuxEvent { IsReply: true }
                or DpcdEvent
                or DriverEvent { Step: DriverStep.Status or DriverStep.Recovered }
                or DriverEvent { Step: DriverStep.Equalised or DriverStep.Passed };

    public void Add(ITraceEvent e)
    {
        switch (e)
        {
            case LogLineEvent line:
                Number = line.Channel;
                Line = line.Line;
                Clock = line.Clock;
                isNewLine = true;
                HasTimes |= Clock != LogClock.None;
                break;
            case AuxEvent { IsReply: true }:
                TimesAreFine &= Clock == LogClock.Kernel && !(isNewLine && e.Time - latest < AuxRequest.Duration(0));
                (latest, isNewLine) = (e.Time, false);
                Accesses++;
                break;
            case AuxFailureEvent { Address: not null, Message: null }:
                failedLines++;
                break;
            case AuxFailureEvent:
                failedMessages++;
                break;
        }

        SinkAnswered |= IsAnswer(e);
        Sink.Add(e);
        Trainings.Add(e);
    }
}
