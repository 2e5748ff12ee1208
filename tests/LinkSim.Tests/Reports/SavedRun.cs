using LinkSim.Formats.Pictures;
using LinkSim.Formats.Traces;
using LinkSim.Lab;
using LinkSim.Protocol;
using LinkSim.Protocol.Wire;
using LinkSim.Reports;
using LinkSim.Tests.Boards;
using LinkSim.Tests.Support;

namespace LinkSim.Tests.Reports;

/// <summary>Fills output folders: by a real run, or from a trace and a result that a test makes up.</summary>
internal static class SavedRun
{
    public const string HostileName = "</title><img src=x onerror=alert(1)> $end ]]> &amp; {0}";

    public static Panel Hostile { get; } =
        TinyPanels.Parse(TinyPanels.Text().Replace("Tiny", HostileName, StringComparison.Ordinal));

    public static RunResult Run(TempFolder folder, Panel panel = null, Action<Rig> prepare = null)
    {
        using var rig = new Rig("sim", panel, folder: folder.Path);
        prepare?.Invoke(rig);
        return rig.Run();
    }

    public static void MakeUp(
        TempFolder folder,
        Action<ITraceSink> trace,
        RunResult result = null,
        Frame frame = null,
        Frame expected = null
    )
    {
        using var output = new OutputFolder(folder.Path, new TraceHeader(Hostile, "sim", "<b>scenario"));
        trace?.Invoke(output.Trace);
        output.Trace.Add(new EndEvent(default));
        output.Save(result ?? new RunResult([]), frame, expected);
    }

    public static string Page(this TempFolder folder) => File.ReadAllText(folder["report.html"]);

    public static BoardTime Ms(double milliseconds) => BoardTime.FromMilliseconds(milliseconds);

    public static void Pin(this ITraceSink trace, double milliseconds, Pins pin, bool level) =>
        trace.Add(new PinEvent(Ms(milliseconds), pin, level));

    public static void Aux(this ITraceSink trace, double milliseconds, string request, string reply)
    {
        trace.Add(new AuxEvent(Ms(milliseconds), false, Convert.FromHexString(request)));
        if (reply is not null)
        {
            trace.Add(new AuxEvent(Ms(milliseconds + 0.1), true, Convert.FromHexString(reply)));
        }
    }
}
