using LinkSim.Lab.Pictures;
using LinkSim.Lab.Reports;
using LinkSim.Lab.Traces;

namespace LinkSim.Lab.Results;

/// <summary>The folder of <c>--out</c>. It is claimed before the run, so that a bad path costs no work.</summary>
internal sealed class OutputFolder : IDisposable
{
    public const string ResultName = "result.json", TraceName = "trace.jsonl", FrameName = "frame.png", ExpectedName = "expected.png";

    private readonly ReportFolder folder;

    public OutputFolder(string path, TraceHeader header)
    {
        folder = new ReportFolder(path);

        // What an earlier run left must not pass for this one's.
        folder.Claim([ResultName, FrameName, ExpectedName, .. RunFiles.Names]);
        Trace = new TraceWriter(folder.Guard(() => new FileStream(folder.PathOf(TraceName), FileMode.Create, FileAccess.Write, FileShare.Read, bufferSize: 0)), header);
    }

    /// <summary>Every file that a run may leave.</summary>
    public static IReadOnlyList<string> Names { get; } = [ResultName, TraceName, FrameName, ExpectedName, .. RunFiles.Names];

    public TraceWriter Trace { get; }

    /// <summary>The trace that a user means by a run's folder, or by the file itself.</summary>
    public static string TraceAt(string path) => Directory.Exists(path) ? Path.Combine(path, TraceName) : path;

    /// <param name="result">The verdict.</param>
    /// <param name="frame">The last frame that the sink received, if any.</param>
    /// <param name="expected">The picture that it should have been, if that is known.</param>
    public void Save(RunResult result, Frame? frame, Frame? expected)
    {
        Trace.Dispose();
        folder.WriteText(ResultName, result.ToJson() + "\n");
        FrameDifference? difference = FrameDifference.Between(frame, expected);
        if (frame is not null)
        {
            folder.Write(FrameName, file => PngWriter.Write(frame, file));
        }

        if (expected is not null && difference is { Count: > 0 })
        {
            folder.Write(ExpectedName, file => PngWriter.Write(expected, file));
        }

        if (Trace.Failure is { } failure)
        {
            throw folder.Unwritable(failure);
        }

        RunFiles.Save(folder.PathOf(TraceName), result, frame, difference, folder);
    }

    public void Dispose() => Trace.Dispose();
}
