using LinkSim.Formats.Pictures;
using LinkSim.Formats.Traces;
using LinkSim.Lab;
using LinkSim.Protocol.Text;
using LinkSim.Reports.Digests;
using LinkSim.Reports.Folders;

namespace LinkSim.Reports;

/// <summary>The folder of <c>--out</c>. It is claimed before the run, so that a bad path costs no work.</summary>
internal sealed class OutputFolder : IDisposable
{
    private readonly ReportFolder folder;
    private readonly FileStream traceFile;

    // Outside a command, a bench that is refused must put the folder back itself.
    private readonly OutputChanges? own = OutputChanges.Current is null ? new OutputChanges() : null;

    /// <exception cref="InputException">It cannot be written, or an input or a user's file is in the way.</exception>
    public OutputFolder(string path, TraceHeader header)
    {
        folder = new ReportFolder(path, own);
        try
        {
            folder.Claim(FileNames.OfRun);
            traceFile = folder.Open(FileNames.Trace);
        }
        catch (InputException)
        {
            own?.Undo();
            throw;
        }

        Trace = new TraceWriter(traceFile, header);
    }

    public TraceWriter Trace { get; }

    /// <summary>The trace that a user means by a run's folder, or by the file itself.</summary>
    public static string TraceAt(string path) => Directory.Exists(path) ? Path.Combine(path, FileNames.Trace) : path;

    /// <summary>The same, to be read.</summary>
    /// <exception cref="InputException">It is a folder that holds no single run.</exception>
    public static string TraceToRead(string path)
    {
        string trace = TraceAt(path);
        if (trace == path || File.Exists(trace))
        {
            return trace;
        }

        throw new InputException(
            $"The folder {Words.Quote(path)} has no {FileNames.Trace}. A suite or a soak keeps each run in a folder "
                + "within its own, and a sweep keeps none."
        );
    }

    /// <param name="result">The verdict.</param>
    /// <param name="frame">The last frame that the sink received, if any.</param>
    /// <param name="expected">The picture that it should have been, if that is known.</param>
    public void Save(RunResult result, Frame? frame, Frame? expected)
    {
        try
        {
            WriteFiles(result, frame, expected);
        }
        finally
        {
            // Even if some cannot be written, the run has taken place.
            folder.Keep();
        }
    }

    public void Dispose()
    {
        // A source's first step reaches the disk at once, so an empty trace is of a run that never began.
        bool neverBegan = traceFile is { CanSeek: true, Position: 0 };
        Trace.Dispose();
        traceFile.Dispose();
        if (neverBegan)
        {
            own?.Undo();
        }

        own?.Commit();
    }

    private void WriteFiles(RunResult result, Frame? frame, Frame? expected)
    {
        Trace.Dispose();
        folder.WriteText(FileNames.Result, result.ToJson() + "\n");
        FrameDifference? difference = FrameDifference.Between(frame, expected);
        if (frame is not null)
        {
            folder.Write(FileNames.Frame, file => PngWriter.Write(frame, file));
        }

        if (expected is not null && difference is { Count: > 0 })
        {
            folder.Write(FileNames.Expected, file => PngWriter.Write(expected, file));
        }

        if (Trace.Failure is { } failure)
        {
            OutputChanges.Current?.Commit();
            throw folder.Unwritable(failure);
        }

        RunFiles.Save(folder.PathOf(FileNames.Trace), result, frame, difference, folder);
    }
}
