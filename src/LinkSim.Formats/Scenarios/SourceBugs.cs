namespace LinkSim.Formats.Scenarios;

/// <summary>Mistakes that real drivers make, which the reference source can be told to make too.</summary>
[Flags]
internal enum SourceBugs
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
}
