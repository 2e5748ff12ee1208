using System.IO.Pipelines;
using LinkSim.Protocol;
using LinkSim.Protocol.Link;
using LinkSim.Protocol.Wire;

namespace LinkSim.Transport;

/// <summary>A board: a byte stream that speaks the wire protocol. Disposing it ends its threads.</summary>
internal interface IBoard : IDuplexPipe, IDisposable
{
    /// <summary>As given to <c>--board</c>.</summary>
    string Name { get; }

    /// <summary>Null on a board whose connector is a physical one.</summary>
    IConnector? Connector { get; }

    /// <summary>
    /// How long it may leave a Ping unanswered. Null on a board within this process, which needs no watching.
    /// </summary>
    TimeSpan? Patience => null;
}

/// <summary>The place where a GPU would be plugged in.</summary>
internal interface IConnector
{
    /// <summary>Drives the main link from now on. Call it only while the board has no command to carry out.</summary>
    void Plug(ICodeSource source);

    /// <summary>
    /// The same for a whole source, with AUX, HPD and the pins. <see cref="SinkOptions"/> say which of them the sink
    /// heeds.
    /// </summary>
    void Plug(IOutsideSource source);
}

/// <summary>A source that stands where a GPU would. The board runs it, on any thread, as board time passes.</summary>
internal interface IOutsideSource
{
    /// <summary>
    /// Called at once, and then whenever the time that it named has come, HPD has moved or an AUX reply has ended.
    /// </summary>
    ConnectorDrive React(in ConnectorSense sense);
}

/// <summary>What a source sees on the connector.</summary>
/// <param name="Now">The board's time.</param>
/// <param name="Hpd">The level of HPD.</param>
/// <param name="Reply">The AUX reply that has just ended, if one has.</param>
internal readonly record struct ConnectorSense(BoardTime Now, bool Hpd, byte[]? Reply);

/// <summary>What a source puts on the connector.</summary>
/// <param name="Pins">The levels of the rails and the other pins.</param>
/// <param name="Link">
/// Null while the main link is off. Another object than before starts a new signal, with its own rate and lanes.
/// </param>
/// <param name="Request">An AUX request to begin now, once any earlier one has ended.</param>
/// <param name="Until">When to be called again at the latest, which must be later than now.</param>
internal readonly record struct ConnectorDrive(Pins Pins, ICodeSource? Link, byte[]? Request, BoardTime Until);
