namespace LinkSim.Lab.Reference;

/// <summary>One of the ways to set a backlight's brightness over AUX.</summary>
internal interface IAuxDimmer
{
    /// <summary>As it would follow "backlight on".</summary>
    string Way { get; }

    /// <summary>Hands the brightness over to AUX, and sets it, before the backlight is enabled.</summary>
    /// <param name="share">Of full brightness, from 0 to 1.</param>
    void Begin(double share);

    /// <summary>Changes the brightness.</summary>
    void Set(double share);
}
