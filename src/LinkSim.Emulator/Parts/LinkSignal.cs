using LinkSim.Protocol;

namespace LinkSim.Emulator.Parts;

/// <summary>What is electrically present on the main link.</summary>
/// <param name="Link">The lanes in each symbol time, and their rate.</param>
/// <param name="Start">When symbol 0 was sent.</param>
/// <param name="LiveLanes">Bit n is set if anything arrives on lane n.</param>
/// <param name="Drive">A byte for each lane as in DPCD 103h, or null where the source's levels cannot be known.</param>
internal readonly record struct LinkSignal(LinkConfiguration Link, BoardTime Start, int LiveLanes, uint? Drive)
{
    public BoardTime TimeOf(long symbol) => Start + Link.Rate.TimeOf(symbol);
}
