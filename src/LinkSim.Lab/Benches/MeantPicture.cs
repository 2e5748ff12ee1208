using LinkSim.Formats.Pictures;
using LinkSim.Formats.Traces;
using LinkSim.Lab.Boards;
using LinkSim.Protocol;

namespace LinkSim.Lab.Benches;

/// <summary>What the source means the panel to show. It keeps the first buffer that stayed wrong.</summary>
internal sealed class MeantPicture
{
    private readonly BoardClient client;
    private readonly PanelBuffer? buffer;
    private Meant? meant;

    public MeantPicture(BoardClient client, PanelBuffer? buffer)
    {
        this.client = client;
        this.buffer = buffer;
        if (buffer is not null)
        {
            client.Waited += Compare;
        }
    }

    /// <summary>A stale or torn picture, beside the one meant.</summary>
    public LastFrame? Stale { get; private set; }

    /// <param name="still">Null for a stream whose picture is not judged.</param>
    /// <param name="canvas">Of the whole panel.</param>
    /// <param name="crc">In link order.</param>
    public void Set(Picture? still, Canvas canvas, FrameCrc crc)
    {
        BoardTime since = meant?.Crc == crc ? meant.Since : client.Now;
        meant = still is null ? null : new Meant(still, canvas, crc, since);
    }

    private void Compare()
    {
        if (Stale is not null || meant is null || buffer is not { IsOnDisplay: true, Shown: { } shown })
        {
            return;
        }

        if (shown.Crc != meant.Crc && client.Now - BoardTime.Max(shown.Since, meant.Since) > ShownEvent.Grace)
        {
            Stale = new LastFrame(shown.Frame, meant.Still.Render(meant.Canvas));
        }
    }

    private sealed record Meant(Picture Still, Canvas Canvas, FrameCrc Crc, BoardTime Since);
}
