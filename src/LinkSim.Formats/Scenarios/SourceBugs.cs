namespace LinkSim.Formats.Scenarios;

/// <summary>Mistakes that real drivers make, which the reference source can be told to make too.</summary>
[Flags]
internal enum SourceBugs : long
{
    None = 0,
    SkipsCapabilities = 1,
    SkipsEdid = 2,
    NoSegmentPointer = 4,
    ReadsEdidOnce = 8,
    NeedsEdid = 16,
    RejectsShortI2c = 32,
    Impatient = 64,
    IgnoresTestRequests = 128,
    RetrainsOnAnyPulse = 256,
    NeverWakes = 512,
    LeavesTrainingOn = 1024,

    /// <summary>Lanes 2 and 3 follow the requests of lanes 0 and 1.</summary>
    MirrorsLanes = 2048,

    /// <summary>Every lane gets the highest swing and the highest pre-emphasis of any, whatever their sum.</summary>
    AddsUpRequests = 4096,

    /// <summary>The link goes off half-way through the frame that the sink is storing.</summary>
    StopsLinkEarly = 1L << 13,

    /// <summary>It takes an entry for done once the frame is out, whatever DPCD 2008h says.</summary>
    TrustsEntry = 1L << 14,

    IgnoresSetupTime = 1L << 15,
    EntersWhileLeaving = 1L << 16,
    ForgetsUpdates = 1L << 17,
    MisplacesUpdates = 1L << 18,
    IgnoresPsrErrors = 1L << 19,
    IgnoresWakeErrors = 1L << 20,

    /// <summary>It sets 170h bit 1, and stops the link all the same.</summary>
    StopsStandbyLink = 1L << 21,

    /// <summary>It sets 170h bit 4 without asking whether the sink bears that.</summary>
    EarlyUpdatePacket = 1L << 22,

    PsrWithVrr = 1L << 23,
    Assumes16Bits = 1L << 24,

    /// <summary>It takes 724h as it reads, even outside the least and the greatest count.</summary>
    TrustsBitCount = 1L << 25,

    IgnoresEnablePin = 1L << 26,
    LuminanceInNits = 1L << 27,
    NoOuiWait = 1L << 28,
    IgnoresRefreshRange = 1L << 29,
    IgnoresRefreshSteps = 1L << 30,
    SegmentsByLanes = 1L << 31,
    AssumesOverlap = 1L << 32,
    ForgetsDscEnable = 1L << 33,
    OneSlice = 1L << 34,
}
