using LinkSim.Formats.Recordings;
using LinkSim.Formats.Traces;
using LinkSim.Lab.Benches;
using LinkSim.Lab.Boards;
using LinkSim.Protocol;
using LinkSim.Protocol.Link;
using LinkSim.Protocol.Text;
using LinkSim.Protocol.Wire;
using LinkSim.Transport;

namespace LinkSim.Lab.Recordings;

/// <summary>Feeds recorded symbols to a board's sink, through its connector, and judges what the sink saw.</summary>
internal static class RecordingDecoder
{
    /// <param name="path">A .sym or .10b file.</param>
    /// <param name="lanes">How many lanes it interleaves.</param>
    /// <param name="assr">Whether it was scrambled with eDP's alternate seed.</param>
    /// <param name="options">
    /// Its rate gives the pixel clock. Without one the symbols are played at 2.7 Gb/s, and the clock stays unknown.
    /// </param>
    /// <param name="cancellation">Stops early, with a warning.</param>
    public static RunResult Decode(
        string path,
        int lanes,
        bool assr,
        BenchOptions options,
        CancellationToken cancellation
    )
    {
        var link = new LinkConfiguration(LinkConfiguration.CheckLanes(lanes), options.Rate ?? LinkRate.Hbr);
        using var file = new SymbolFile(path, link);
        using var session = Session.Open(null, options, TraceScope.Recording, opened => opened);
        BoardClient client = session.Client;
        IConnector connector = client.Board.Connector
            ?? throw new InputException(
                $"A recording cannot be played into the {client.Board.Name} board; choose sim or rtl."
            );
        var capture = new FrameCapture(client, FramePlan.MaxLineBytes, VideoTiming.MaxActive);
        session.Trace.Add(new RecordingEvent(client.Now, lanes, options.Rate, assr));
        SinkTables.LoadDpcd(
            client,
            new Dictionary<int, byte>
            {
                [DpcdAddress.LinkBwSet] = (byte)link.Rate.Code,
                [DpcdAddress.LaneCountSet] = (byte)lanes,
                [DpcdAddress.EdpConfigurationSet] = (byte)(assr ? 1 : 0),
            }
        );
        SinkTables.LoadLocks(client, link, SinkTables.Ideal);
        client.Write(Register.SinkOptions, (uint)(SinkOptions.ConnectorLink | SinkOptions.Untrained));
        client.Write(Register.Pins, (uint)(Pins.Vccs10 | Pins.Vccs90));
        if (session.Saves)
        {
            capture.Start();
        }

        client.Wait(BoardTime.FromMicroseconds(100));
        connector.Plug(file);
        while (!file.Ended && !cancellation.IsCancellationRequested)
        {
            client.Wait(BoardTime.FromMilliseconds(2));
        }

        if (file.Failure is { } failure)
        {
            throw failure;
        }

        // A board may have read a little ahead of what it has played.
        client.Wait(BoardTime.FromMicroseconds(100));
        client.Write(Register.Pins, 0);
        client.Sample();
        if (!file.Ended)
        {
            client.Remark(
                "run.interrupted",
                Severity.Warning,
                "Decoding was interrupted, so only the start of the recording has been judged."
            );
        }
        else if (file.LeftOverBytes > 0)
        {
            client.Remark(
                "recording.cut",
                Severity.Warning,
                $"The recording ends with {Words.Count(file.LeftOverBytes, "byte")} that make no whole symbol on "
                    + "every lane."
            );
        }

        return session.Finish(() => new LastFrame(capture.Read(lanes), null));
    }
}
