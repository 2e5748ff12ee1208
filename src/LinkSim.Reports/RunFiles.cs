using LinkSim.Formats.Files;
using LinkSim.Formats.Pictures;
using LinkSim.Formats.Traces;
using LinkSim.Judging;
using LinkSim.Lab;
using LinkSim.Protocol.Link;
using LinkSim.Reports.Digests;
using LinkSim.Reports.Exports;
using LinkSim.Reports.Folders;
using LinkSim.Reports.Pages;

namespace LinkSim.Reports;

/// <summary>Makes the files that present a run, by replaying its trace as a stream.</summary>
internal static class RunFiles
{
    /// <summary>Makes the folder that sums up a suite or a soak, and clears earlier results from it.</summary>
    public static void ClaimSummary(string path) =>
        new ReportFolder(path).Claim([FileNames.Result, FileNames.JUnit, FileNames.Page]);

    public static void Save(
        string tracePath,
        RunResult result,
        Frame? frame,
        FrameDifference? difference,
        ReportFolder folder
    )
    {
        using var reader = new TraceReader(tracePath);
        var sections = new RunSections(reader.Header, result);
        folder.Write(FileNames.Pins, pins => folder.Write(FileNames.Packets, packets =>
            {
                using var vcd = new VcdWriter(pins, reader.Header, result);
                var pcap = new PcapWriter(packets);
                var all = new TraceFanOut();
                Array.ForEach<ITraceSink?>([.. sections.Digests, vcd, pcap, new GarbageLimit()], all.Attach);
                reader.Replay(result.Log is { } log ? new ChannelFilter(log.Channel.Number, all) : all);
                vcd.Finish();
                pcap.Finish();
            }));
        folder.Write(FileNames.JUnit, file => JUnitWriter.Write(file, reader.Header, result));
        bool hasKernelLog = reader.Header.Scope.Shows.HasFlag(Evidence.KernelLog);
        Section?[] shown =
        [
            .. sections.Finish(frame, difference),
            hasKernelLog ? SaveKernelLog(tracePath, folder) : null,
        ];
        folder.WriteText(FileNames.Page, RunPage.Create(reader.Header, result, shown));
    }

    /// <summary>
    /// Judges a saved run again, and writes its files beside the trace or in <paramref name="outFolder"/>.
    /// </summary>
    /// <param name="path">A run folder or a trace.</param>
    /// <param name="outFolder">Where to write, or null.</param>
    /// <exception cref="InputException">
    /// The trace or a picture beside it cannot be read, or the files cannot be written.
    /// </exception>
    public static (string Page, RunResult Result) Remake(string path, string? outFolder)
    {
        string trace = OutputFolder.TraceToRead(path);
        RunResult result;
        using (var reader = new TraceReader(trace))
        {
            var judge = IJudge.For(reader.Header);
            reader.Replay(judge);
            result = judge.Result(reader.Header.Board);
        }

        string beside = Path.GetDirectoryName(trace) is { Length: > 0 } parent ? parent : ".";
        Frame? frame = ReadFrame(Path.Combine(beside, FileNames.Frame), result),
            expected = ReadFrame(Path.Combine(beside, FileNames.Expected), result);
        var folder = new ReportFolder(outFolder ?? beside);
        if (outFolder is null || SameFile.Is(trace, folder.PathOf(Path.GetFileName(trace))))
        {
            folder.Refresh(FileNames.OfReports);
        }
        else
        {
            string[] pictures = [FileNames.Frame, FileNames.Expected];
            OutputChanges.Current?.Protect(pictures.Select(name => Path.Combine(beside, name)));
            folder.Claim(FileNames.OfReports);
        }

        Save(trace, result, frame, FrameDifference.Between(frame, expected), folder);
        return (folder.PathOf(FileNames.Page), result);
    }

    private static Section? SaveKernelLog(string tracePath, ReportFolder folder)
    {
        Section? section = null;
        folder.Write(FileNames.GuestLog, file =>
        {
            using var reader = new TraceReader(tracePath);
            using var log = new StreamWriter(file, leaveOpen: true);
            var timeline = new KernelTimeline(log);
            reader.Replay(timeline);
            section = KernelSection.Create(timeline);
        });
        return section;
    }

    private static Frame? ReadFrame(string path, RunResult result)
    {
        if (!File.Exists(path))
        {
            return null;
        }

        var picture = ImageFile.Read(path);
        ImageHeader header = ImageHeader
            .Read(InputFile.ReadBytes(path, "picture", ImageFile.MaxMebibytes))
            .GetValueOrDefault();

        // A 6 bpc frame is saved with 8 bits a sample.
        var canvas = new Canvas(
            (int)header.Width,
            (int)header.Height,
            new PixelFormat(
                header.Deep ? 10
                : result.Mode?.Bpc == 6 ? 6
                : 8
            )
        );
        var frame = new Frame(canvas.Width, canvas.Height, canvas.Format);
        for (int y = 0; y < frame.Height; y++)
        {
            picture.Draw(frame.Line(y), canvas, 0, y);
        }

        return frame;
    }
}
