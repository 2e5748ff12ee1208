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

    /// <summary>
    /// Leave the picture still until the panel refreshes itself, change some lines of it, leave it still for 150 ms,
    /// and go back to video. A source without self refresh does nothing.
    /// </summary>
    SelfRefresh,

    /// <summary>Lower the lit backlight, from half of full brightness or more, to a quarter.</summary>
    Dim,

    /// <summary>Send ten or more frames of differing lengths. A source without adaptive sync does nothing.</summary>
    VaryRefresh,
}
