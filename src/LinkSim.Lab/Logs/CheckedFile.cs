using LinkSim.Formats.Dumps;
using LinkSim.Formats.Dumps.Finds;
using LinkSim.Formats.Files;
using LinkSim.Formats.KernelLogs;
using LinkSim.Formats.Traces;
using LinkSim.Judging;
using LinkSim.Protocol.Text;
using LinkSim.Reports;

namespace LinkSim.Lab.Logs;

/// <summary>
/// A saved trace or a kernel log, told apart by content. It is read once and as a stream, so it may be a pipe.
/// </summary>
internal sealed class CheckedFile : IDisposable
{
    private const string Kind = "trace or log";
    private const int HeadBytes = 1 << 16;

    private readonly string path;
    private readonly Stream file;
    private readonly ReadOnlyMemory<byte> head;
    private readonly TraceReader? trace;

    /// <param name="argument">The file, or a folder that <c>--out</c> made.</param>
    /// <param name="channel">The AUX channel of a log that the user chose, if any.</param>
    /// <exception cref="InputException">
    /// It cannot be read, or it is the trace of a run, which has no channels to choose from.
    /// </exception>
    public CheckedFile(string argument, string? channel)
    {
        path = OutputFolder.TraceToRead(argument);
        file = InputFile.Open(path, Kind);
        try
        {
            file = Compressed.Open(file, path);
            (file, head) = Peek(file);
            bool isTrace =
                path != argument
                || (
                    TextLines.Read(head).Select(line => line.Text.Trim()).FirstOrDefault(line => line.Length > 0)
                        is ['{', ..] first
                    && first.Contains("\"linksim\"", StringComparison.Ordinal)
                );
            trace = isTrace ? new TraceReader(file, path) : null;
            Header = trace?.Header
                ?? new TraceHeader(
                    null,
                    KernelLog.Board,
                    null,
                    new LogOrigin(Words.Printable(Path.GetFileName(path)), null)
                );
            Header = channel is null
                ? Header
                : Header with
                {
                    Log = (
                        Header.Log
                        ?? throw new InputException(
                            $"--channel is for kernel logs, but {Words.Quote(path)} is the trace of a run."
                        )
                    ) with
                    {
                        Channel = Words.Printable(channel.Trim()),
                    },
                };
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public TraceHeader Header { get; }

    public bool IsTrace => trace is not null;

    /// <summary>Reads the file to its end, and judges it.</summary>
    /// <param name="interrupt">Ends the reading.</param>
    /// <param name="observers">They see each event too.</param>
    /// <exception cref="InputException">It is damaged, beyond a limit, or neither a trace nor a log.</exception>
    public RunResult Check(CancellationToken interrupt, params ITraceSink?[] observers)
    {
        var judge = IJudge.For(Header);
        var sinks = new TraceFanOut();
        Array.ForEach([new Interruption(interrupt), judge, .. observers], sinks.Attach);
        if (trace is not null)
        {
            trace.Replay(sinks);
        }
        else if (!ReadLog(sinks, interrupt))
        {
            throw new InputException($"The file {Words.Quote(path)} {WhatItIs()}");
        }

        return judge.Result(Header.Board);
    }

    public void Dispose()
    {
        trace?.Dispose();
        file.Dispose();
    }

    /// <summary>The start of a file, and a stream that still has it to come.</summary>
    private (Stream Whole, ReadOnlyMemory<byte> Head) Peek(Stream opened)
    {
        try
        {
            return (ResumedStream.Peek(opened, HeadBytes, out byte[] start), start);
        }
        catch (IOException e)
        {
            throw InputFile.Unreadable(path, Kind, e);
        }
    }

    private string WhatItIs()
    {
        if (head.IsEmpty)
        {
            return $"is empty. {KernelLog.CaptureHint}";
        }

        var dpcd = new DpcdImage();
        var scan = new TextScan(dpcd);
        foreach (TextLine line in TextLines.Read(head))
        {
            scan.Add(line);
        }

        scan.Finish();
        bool isRawDump = DpcdImage.StartsAsCapabilities(head.Span) && head.Span[0] < ' ';
        return isRawDump || !dpcd.IsEmpty || dpcd.DroppedAny
            ? "is a DPCD dump, which shows one moment and no training; 'linksim panel import' makes a panel of it."
            : $"is not a LinkSim trace, and has no DisplayPort lines of a kernel log. {KernelLog.CaptureHint}";
    }

    private bool ReadLog(TraceFanOut sink, CancellationToken interrupt)
    {
        var (rows, scanner) = (new HexLines(), new EdidScanner());
        IEnumerable<TextLine> Lines()
        {
            foreach (TextLine line in TextLines.Read(file, path, KernelLog.Kind, KernelLog.MaxMebibytes))
            {
                interrupt.ThrowIfCancellationRequested();
                scanner.Add(line.Text, rows.Parse(line.Text), line.Number);
                yield return line;
            }
        }

        bool isBinary = head.Length < HeadBytes && FoundEdid.IsBinary(head.Span),
            hasLines = !isBinary && KernelLog.Read(Lines(), path, sink);
        List<FoundEdid> edids = isBinary ? [.. new FoundEdid(head.ToArray()).Split()] : scanner.Finish();
        edids.ForEach(edid => sink.Add(new EdidEvent(default, edid.Line, edid.Bytes, edid.Damage)));
        sink.Add(new EndEvent(default));
        return hasLines || edids.Count > 0;
    }

    private sealed class Interruption(CancellationToken token) : ITraceSink
    {
        public void Add<T>(in T e)
            where T : struct, ITraceEvent => token.ThrowIfCancellationRequested();
    }
}
