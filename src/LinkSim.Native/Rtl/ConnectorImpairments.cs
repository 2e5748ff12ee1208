namespace LinkSim.Native.Rtl;

/// <summary>What a real source and cable add on the connector, laid out as in hdl/sim/connector_model.h.</summary>
/// <param name="SpreadPpm">The link's clock slows by up to so much, in a triangle.</param>
/// <param name="SpreadHertz">How often it does so.</param>
/// <param name="SpikeNanoseconds">The width of the spikes that come on AUX every 1 to 5 us.</param>
/// <param name="ChatterNanoseconds">For how long AUX is noise after each edge.</param>
internal readonly record struct ConnectorImpairments(
    int SpreadPpm,
    int SpreadHertz,
    int SpikeNanoseconds,
    int ChatterNanoseconds
);
