namespace LinkSim.Lab;

/// <summary>What a source switches on the panel's connector, besides the PWM.</summary>
public enum PanelPin
{
    /// <summary>The logic's rail.</summary>
    Vccs,

    /// <summary>The backlight's rail.</summary>
    LedVccs,

    /// <summary>The backlight's enable.</summary>
    LedEn,

    /// <summary>The self test.</summary>
    BistEn,

    /// <summary>Content-adaptive dimming.</summary>
    CabcEn,
}
