namespace LinkSim.Lab;

/// <summary>How much a finding matters.</summary>
public enum Severity
{
    /// <summary>A recommendation was broken. The run still passes.</summary>
    Warning,

    /// <summary>A requirement was broken, and the run fails.</summary>
    Error,
}
