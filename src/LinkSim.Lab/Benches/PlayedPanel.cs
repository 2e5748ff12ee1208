using LinkSim.Lab.Boards;
using LinkSim.Protocol.Link;

namespace LinkSim.Lab.Benches;

/// <summary>What is needed to read pictures back from the sink.</summary>
/// <param name="Shape">The panel's segments.</param>
/// <param name="Buffer">Its own buffer, for self refresh.</param>
internal readonly record struct PlayedPanel(StreamShape Shape, PanelBuffer? Buffer);
