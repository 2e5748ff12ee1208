namespace LinkSim.Vm.Gpu;

/// <summary>Port A's PLL and line drivers, which is where the GPUs differ most.</summary>
internal interface IPhy
{
    /// <summary>The rate that the PLL is set to, or 0.</summary>
    double Mbps { get; }

    /// <summary>Where a lane's level stands in <see cref="Ddi.Levels"/>, or -1 if its settings are unknown.</summary>
    int LevelIndex(int lane);

    /// <summary>
    /// Says what to do when the driver has set new levels, other than through the port's own register.
    /// </summary>
    void OnNewLevels(Action react) { }
}
