using LinkSim.Protocol;

namespace LinkSim.Formats.Traces;

/// <summary>What a trace can show. A rule asks for these, and never where a trace came from.</summary>
[Flags]
internal enum Evidence
{
    None = 0,

    /// <summary>The rails, the other pins and HPD.</summary>
    Pins = 1,

    /// <summary>The DPCD accesses that succeeded.</summary>
    Aux = 2,

    /// <summary>Every AUX message as it was on the wire, DEFERs and retries included.</summary>
    AuxRetries = 4,

    /// <summary>No access came before the trace's start, and none is left out.</summary>
    AllAccesses = 8,

    /// <summary>Times are those of the board's clock.</summary>
    ExactTimes = 16,

    /// <summary>What the sink made of the main link.</summary>
    MainLink = 32,

    /// <summary>What the source really sent on the main link.</summary>
    Transmitter = 64,

    /// <summary>The source remarks on each of its own failures.</summary>
    SourceFailures = 128,

    /// <summary>The trace ends when the source is done, and not at some moment in its work.</summary>
    SourceEnd = 256,

    /// <summary>The log of the kernel that the source runs in.</summary>
    KernelLog = 512,
}

/// <summary>What was meant to happen, besides the run's end and whatever its scenario asks.</summary>
[Flags]
internal enum Goals
{
    None = 0,

    /// <summary>A source makes itself heard on AUX.</summary>
    Source = 1,

    /// <summary>A whole frame arrives.</summary>
    Video = 2,
}

/// <summary>What a trace can show, and what was meant to happen in it.</summary>
internal readonly record struct TraceScope(Evidence Shows, Goals Meant = Goals.None)
{
    /// <summary>By bit number in <see cref="Evidence"/>.</summary>
    public static readonly string[] EvidenceNames =
    [
        "pins",
        "aux",
        "aux-retries",
        "all-accesses",
        "exact-times",
        "main-link",
        "transmitter",
        "source-failures",
        "source-end",
        "kernel-log",
    ];

    /// <summary>By bit number in <see cref="Goals"/>.</summary>
    public static readonly string[] GoalNames = ["source", "video"];

    private const Evidence AtTheSink =
        Evidence.Pins
        | Evidence.Aux
        | Evidence.AuxRetries
        | Evidence.AllAccesses
        | Evidence.ExactTimes
        | Evidence.MainLink;

    /// <summary>How far a board's time stamp may be off.</summary>
    public static BoardTime Jitter => BoardTime.FromMicroseconds(5);

    /// <summary>Someone else's code, which drives the board's transmitter.</summary>
    public static TraceScope Driver => new(AtTheSink | Evidence.Transmitter | Evidence.SourceEnd);

    public static TraceScope Reference => new(Driver.Shows | Evidence.SourceFailures);

    public static TraceScope Connector => new(AtTheSink, Goals.Source | Goals.Video);

    public static TraceScope Recording => new(Evidence.MainLink | Evidence.ExactTimes, Goals.Video);

    public static TraceScope Log => new(Evidence.Aux);

    /// <summary>Why a rule that needs this cannot be judged, or null if it can.</summary>
    public string? Lack(Evidence needs)
    {
        Evidence missing = needs & ~Shows;
        return missing switch
        {
            Evidence.None => null,
            _ when missing.HasFlag(Evidence.Aux) => "The trace does not show the AUX channel.",
            _ when missing.HasFlag(Evidence.Pins) => "The trace does not show the pins.",
            _ when missing.HasFlag(Evidence.MainLink) => "The trace does not show the main link.",
            _ when missing.HasFlag(Evidence.AuxRetries) => "The trace hides DEFERs and retries.",
            _ when missing.HasFlag(Evidence.Transmitter) => "Only the board's own transmitter tells what it sends.",
            _ when missing.HasFlag(Evidence.ExactTimes) => "The trace's times are not exact enough.",
            _ when missing.HasFlag(Evidence.SourceFailures) => "Only the reference source says how that went.",
            _ => "The trace may leave out part of what the source did.",
        };
    }
}
