using LinkSim.Formats.Traces;
using LinkSim.Judging.State;
using LinkSim.Lab;
using LinkSim.Protocol.Dpcd;
using LinkSim.Protocol.Link;
using LinkSim.Protocol.Packets;

namespace LinkSim.Judging.Rules;

/// <summary>
/// <c>psr.update</c>: a selective update must lie within the picture, on the sink's grid, and have the lines that its
/// packet announces.
/// </summary>
internal sealed class PsrUpdateRule(RunFacts facts) : PsrRule(facts)
{
    private const string Name = "psr.update";

    private VscPacket? announced;

    public override IEnumerable<Claim> Claims => [Claim(Name, BothLinks, "selective update")];

    // Where the region lies in the packet is not confirmed, so another transmitter may rightly put it elsewhere.
    private Severity Weight => Facts.Shows(Evidence.Transmitter) ? Severity.Error : Severity.Warning;

    public override void Add(ITraceEvent e)
    {
        if (Psr.Packet is { } packet)
        {
            announced = Psr.IsAsked && packet.Has(VscFlags.Selective) ? packet : null;
        }
        else if (e is FrameReceivedEvent { Frame.ActiveLines: var lines } && announced is { } update)
        {
            announced = null;
            if (Facts.Attributes is { Attributes: var msa })
            {
                Check(
                    Name,
                    Weight,
                    Mismatch(update) ?? (update.Has(VscFlags.HasY) ? Misfit(update, lines, msa) : null)
                );
            }
        }
    }

    private string? Mismatch(VscPacket update) =>
        !Psr.Has(PsrConfiguration.Psr2)
            ? "A selective update was sent under PSR1; set bit 6 of 170h, or send whole frames."
        : Facts.Offers.SelfRefresh is { NeedsY: true } && !update.Has(VscFlags.HasY)
            ? "A selective update did not give its first line, which the sink requires in 071h bit 4."
        : null;

    private string? Misfit(VscPacket update, int lines, in StreamAttributes msa)
    {
        int width = Facts.Offers.WholeWidth(msa.Width);
        int bottom = update.Top + update.Height;
        // A sink that states no grid requires none. The picture's own edges are always on it.
        SelfRefreshOffer? grid = Facts.Offers.SelfRefresh is { Granularity: true } stated ? stated : null;
        int rows = grid?.LineGranularity ?? 1;
        int columns = grid?.ColumnGranularity ?? 1;
        string? fault =
            update.Height == 0 || bottom > msa.Height || update.Width > width
                ? $"does not lie within the picture of {width}x{msa.Height}"
            : update.Top % rows != 0 || (bottom % rows != 0 && bottom != msa.Height)
                ? $"is not on the grid of {rows} lines that the sink gives in 074h; widen it to that grid"
            : update.Width % columns != 0 && update.Width != width
                ? $"is not on the grid of {columns} pixels that the sink gives in 072h; widen it to that grid"
            : lines != update.Height ? $"was followed by {lines} lines"
            : null;
        return fault is null
            ? null
            : $"A selective update of {update.Width}x{update.Height} from line {update.Top} {fault}.";
    }
}
