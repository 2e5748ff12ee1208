namespace LinkSim.Reports.Folders;

/// <summary>The files that a run leaves in its folder.</summary>
internal static class FileNames
{
    public const string Result = "result.json";
    public const string Trace = "trace.jsonl";
    public const string Frame = "frame.png";
    public const string Expected = "expected.png";
    public const string Page = "report.html";
    public const string JUnit = "junit.xml";
    public const string Pins = "pins.vcd";
    public const string Packets = "aux-channel.pcap";
    public const string GuestLog = "guest-dmesg.txt";

    /// <summary>Those that are made from the others.</summary>
    public static IReadOnlyList<string> OfReports { get; } = [Page, JUnit, Pins, Packets, GuestLog];

    public static IReadOnlyList<string> OfRun { get; } = [Result, Trace, Frame, Expected, .. OfReports];
}
