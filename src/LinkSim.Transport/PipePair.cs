using System.IO.Pipelines;

namespace LinkSim.Transport;

/// <summary>The two pipes between a host and a board.</summary>
internal sealed class PipePair
{
    // Credits bound what a host sends, and a host bounds what it asks for, so neither pipe has to hold a writer back.
    // A reader is resumed on the writer's thread, where it either wakes its own thread or does its work at once.
    public static readonly PipeOptions Options = new(
        readerScheduler: PipeScheduler.Inline,
        writerScheduler: PipeScheduler.Inline,
        pauseWriterThreshold: 0,
        resumeWriterThreshold: 0,
        minimumSegmentSize: 1 << 17,
        useSynchronizationContext: false
    );

    public Pipe ToBoard { get; } = new(Options);

    public Pipe ToHost { get; } = new(Options);
}
