namespace LinkSim.Lab;

/// <summary>What a scenario asks the source to do once its video runs, as a tester would ask its operator.</summary>
public enum TestAction
{
    /// <summary>Nothing.</summary>
    None,

    /// <summary>Power the panel down, and bring it up again.</summary>
    PowerCycle,

    /// <summary>Write 2 to DPCD 600h, then wake the panel and train it again.</summary>
    Sleep,

    /// <summary>Change to the panel's second mode.</summary>
    SwitchRefresh,
}
