using System.Buffers;
using System.IO.Pipelines;
using System.Runtime.InteropServices;
using LinkSim.Protocol.Link;
using LinkSim.Protocol.Wire;
using LinkSim.Transport;
using LinkSim.Transport.Threading;

namespace LinkSim.Native.Rtl;

/// <summary>
/// The gateware under Verilator, driven at its FT601 pins. It runs on the thread that reads from it, and only then, so
/// the host takes no board time and the same commands always give the same trace.
/// </summary>
internal sealed class RtlBoard : PipeReader, IBoard, IConnector
{
    private const int OutputBytes = 1 << 17,
        SymbolsPerFeed = 1024,
        CodesPerFeed = SymbolsPerFeed * LinkConfiguration.MaxLanes;

    private readonly PipePair pipes = new();
    private readonly RtlModel model;
    private readonly PlanePair codes = new(CodesPerFeed);
    private readonly ushort[] words = new ushort[CodesPerFeed];
    private readonly BlockingWait wait = new();
    private readonly Lock gate = new();
    private ICodeSource? source;
    private IOutsideSource? outside;
    private volatile bool stopping;

    public RtlBoard(Waveform? waveform, Action<string>? progress, CancellationToken cancellation)
    {
        model = new RtlModel(ModelBuilder.Library(waveform is not null, progress, cancellation));
        model.Identify(GatewareId.OfCore);
        if (waveform is not null)
        {
            model.Record(waveform);
        }
    }

    public string Name => "rtl";

    public IConnector Connector => this;

    public PipeReader Input => this;

    public PipeWriter Output => pipes.ToBoard.Writer;

    public void Plug(ICodeSource? plugged)
    {
        source = plugged;
        model.Plug(plugged?.Link ?? new LinkConfiguration(1, default));
    }

    public void Plug(IOutsideSource plugged)
    {
        outside = plugged;
        model.SetAlarm(default);
    }

    /// <summary>
    /// Queues a waveform for the connector's AUX pair: the nanoseconds for which it is low, high, low and so on.
    /// </summary>
    public void DriveAux(ReadOnlySpan<uint> runs) => model.DriveAux(runs);

    public void Impair(ConnectorImpairments impairments) => model.Impair(impairments);

    /// <summary>Call it before the board is first used.</summary>
    public RtlBoard With(BoardFaults faults)
    {
        model.Plant(faults);
        return this;
    }

    public void DrivePins(Pins pins) => model.DrivePins((int)pins);

    /// <summary>Blocks, since the model must not run on the thread of whoever writes to it.</summary>
    public override ValueTask<ReadResult> ReadAsync(CancellationToken cancellationToken = default)
    {
        ReadResult output;
        bool idle = false;
        while (!TryRead(out output))
        {
            // An idle board can only be woken by another thread's writing.
            if (idle)
            {
                Take(wait.For(pipes.ToBoard.Reader.ReadAsync(cancellationToken)));
            }
            else if (pipes.ToBoard.Reader.TryRead(out ReadResult input))
            {
                Take(input);
            }

            cancellationToken.ThrowIfCancellationRequested();
            idle = Run();
            wait.For(pipes.ToHost.Writer.FlushAsync(cancellationToken));
        }

        return ValueTask.FromResult(output);
    }

    public override bool TryRead(out ReadResult result)
    {
        if (stopping)
        {
            pipes.ToHost.Reader.CancelPendingRead();
        }

        return pipes.ToHost.Reader.TryRead(out result);
    }

    public override void AdvanceTo(SequencePosition consumed) => pipes.ToHost.Reader.AdvanceTo(consumed);

    public override void AdvanceTo(SequencePosition consumed, SequencePosition examined) =>
        pipes.ToHost.Reader.AdvanceTo(consumed, examined);

    public override void CancelPendingRead()
    {
        stopping = true;
        pipes.ToBoard.Reader.CancelPendingRead();
    }

    public override void Complete(Exception? exception = null) => CancelPendingRead();

    public void Dispose()
    {
        CancelPendingRead();
        lock (gate)
        {
            model.Dispose();
        }
    }

    private void Take(ReadResult input)
    {
        byte[] bytes = ArrayPool<byte>.Shared.Rent((int)input.Buffer.Length);
        ReadOnlySequence<byte> whole = input.Buffer.Slice(0, input.Buffer.Length & ~3);
        whole.CopyTo(bytes);
        lock (gate)
        {
            if (!model.IsClosed)
            {
                model.Write(MemoryMarshal.Cast<byte, uint>(bytes.AsSpan(0, (int)whole.Length)));
            }
        }

        ArrayPool<byte>.Shared.Return(bytes);
        pipes.ToBoard.Reader.AdvanceTo(whole.End, input.Buffer.End);
        stopping |= input.IsCompleted;
    }

    /// <summary>Runs the model for a while, and returns whether it has nothing left to do.</summary>
    private bool Run()
    {
        lock (gate)
        {
            RtlOutcome outcome = stopping ? RtlOutcome.Paused : model.Run();
            if (outcome == RtlOutcome.Output)
            {
                pipes.ToHost.Writer.Advance(model.Read(pipes.ToHost.Writer.GetSpan(OutputBytes)));
            }
            else if (outcome == RtlOutcome.NeedsCodes)
            {
                CodeGroups groups = codes.CodeGroups.Slice(0, SymbolsPerFeed * (source?.Link.Lanes ?? 0));
                int count = source?.Read(groups) ?? 0;
                for (int i = 0; i < count; i++)
                {
                    words[i] = (ushort)groups[i];
                }

                model.Feed(words.AsSpan(0, count));
            }
            else if (outcome == RtlOutcome.SourceIsDue && outside is not null)
            {
                Drive(outside.React(model.Sense()));
            }

            return outcome == RtlOutcome.Idle;
        }
    }

    private void Drive(ConnectorDrive drive)
    {
        DrivePins(drive.Pins);
        model.SetAlarm(drive.Until);
        if (drive.Link != source)
        {
            Plug(drive.Link);
        }

        if (drive.Request is { } request)
        {
            DriveAux(AuxWaveform.Encode(request));
        }
    }
}
