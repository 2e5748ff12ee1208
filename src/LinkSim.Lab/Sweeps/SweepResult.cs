using LinkSim.Protocol;

namespace LinkSim.Lab.Sweeps;

/// <summary>A key and the values that it takes, as the user wrote them.</summary>
internal sealed record SweepAxis(string Key, IReadOnlyList<string> Values);

internal enum SweepOutcome
{
    /// <summary>Trained at the link asked for, with no symbol errors.</summary>
    Clean,

    /// <summary>Trained below the link asked for, with no symbol errors.</summary>
    FellBack,

    /// <summary>Trained, but with symbol errors.</summary>
    Errors,
    Failed,

    /// <summary>The settings do not go together, as with a mode that does not fit the link.</summary>
    Unfit,
}

/// <summary>One training.</summary>
/// <param name="Values">One for each axis.</param>
/// <param name="Outcome">How it went.</param>
/// <param name="Link">What it trained at, if it did.</param>
/// <param name="Swing">The highest level on any lane at the end, if it trained.</param>
/// <param name="PreEmphasis">Likewise.</param>
/// <param name="TrainingTime">From the first link setting to the end of training, fallbacks included.</param>
/// <param name="SymbolErrors">Counted while the link then idled; null if it did not train.</param>
/// <param name="Detail">Why it failed or did not fit; otherwise empty.</param>
internal sealed record SweepCell(
    IReadOnlyList<string> Values,
    SweepOutcome Outcome,
    LinkConfiguration? Link,
    int? Swing,
    int? PreEmphasis,
    BoardTime? TrainingTime,
    long? SymbolErrors,
    string Detail
);

/// <summary>
/// A sweep over one or more axes. The cells are in order, with the last axis changing fastest; an interrupted sweep
/// lacks some.
/// </summary>
internal sealed record SweepResult(
    string Panel,
    string Board,
    string? Scenario,
    BoardTime Dwell,
    IReadOnlyList<SweepAxis> Axes,
    IReadOnlyList<SweepCell> Cells
);
