namespace LinkSim.Protocol.Link;

/// <summary>
/// Something that drives a main link. The board reads it, on a thread of its own, as board time passes.
/// </summary>
internal interface ICodeSource
{
    LinkConfiguration Link { get; }

    /// <summary>
    /// Fills whole symbol times with code groups in link order. Returning fewer means that the signal has ended.
    /// </summary>
    int Read(CodeGroups codes);
}
