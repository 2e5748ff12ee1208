namespace LinkSim.Emulator.Sink;

/// <summary>
/// Holds a lane of the connector to its real signal, as lane_probe.sv does. In a training it is proven only while its
/// last 32768 symbols have had no code error. A source may glitch as it leaves the pattern, so an error on a proven
/// lane counts only once the pattern has come again.
/// </summary>
internal sealed class LaneProbe
{
    private const int CleanSymbols = 32768;
    private const int NearSymbols = 1024;

    private int owed;
    private int sinceMatch;
    private bool doubted;

    /// <summary>The lane is in a training that its code errors can fail.</summary>
    public bool IsProbing { get; set; }

    public bool IsProven => owed <= 0;

    /// <summary>The errors of a training, and of the change to the idle pattern, say nothing about the link.</summary>
    public bool IsInTraining => IsProbing || sinceMatch < NearSymbols;

    /// <summary>For as long as the lane has not yet seen the pattern.</summary>
    public void Restart()
    {
        owed = IsProbing ? CleanSymbols : 0;
        sinceMatch = 0;
        doubted = false;
    }

    public void Take(int symbols, bool matched, bool hadErrors)
    {
        if (!IsProven)
        {
            owed = hadErrors ? CleanSymbols : owed - symbols;
        }
        else if (IsProbing && doubted && matched)
        {
            owed = CleanSymbols;
        }

        doubted = IsProven && (doubted || hadErrors);
        sinceMatch = matched ? 0 : Math.Min(NearSymbols, sinceMatch + symbols);
    }
}
