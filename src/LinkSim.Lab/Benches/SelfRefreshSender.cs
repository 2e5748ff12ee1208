using LinkSim.Formats.Pictures;
using LinkSim.Formats.Traces;
using LinkSim.Protocol.Dpcd;
using LinkSim.Protocol.Packets;

namespace LinkSim.Lab.Benches;

/// <summary>
/// The frames and VSC packets by which a source enters, updates and leaves self refresh. No call takes board time, and
/// each but <see cref="Mean"/> needs the link up. The link itself, and DPCD 170h, are the source's business.
/// </summary>
internal sealed class SelfRefreshSender(VideoPipe video)
{
    private const VscFlags Selective = VscFlags.Selective | VscFlags.FirstLine | VscFlags.LastLine | VscFlags.HasY;

    private PsrConfiguration configuration;

    /// <summary>Changes each packet on its way out, as a source with a fault would.</summary>
    public Func<VscPacket, VscPacket>? Tamper { get; set; }

    /// <summary>The sink has been told to wait a frame after the packet of an entry.</summary>
    public bool EntersWithSecondFrame => configuration.HasFlag(PsrConfiguration.CapturesSecondFrame);

    /// <summary>The packets are of the revision that the source has told the sink to expect.</summary>
    public void Follow(in AuxExchange exchange) =>
        configuration = (PsrConfiguration?)exchange.Wrote(PsrAddress.Configuration) ?? configuration;

    /// <summary>Sends the latest picture again, for the sink to keep.</summary>
    /// <param name="isLast">The idle pattern follows this frame. Otherwise it is repeated.</param>
    public void Enter(bool isLast = true)
    {
        video.Repeat(Packet(VscFlags.Active, video.LatestCrc), once: isLast);
        video.WhileRefreshing = Packet(VscFlags.Active, crc: null);
    }

    /// <summary>Sends one whole frame into the sink's buffer.</summary>
    public void Update(Picture picture)
    {
        video.Store(picture);
        video.Repeat(Packet(VscFlags.Active | VscFlags.UpdatesBuffer, video.LatestCrc), once: true);
    }

    /// <summary>Sends some lines into the sink's buffer. The others are meant to be there already.</summary>
    /// <exception cref="InputException">The lines are not within the picture.</exception>
    public void Update(Picture picture, int top, int lines)
    {
        Canvas canvas = video.Canvas;
        if (top < 0 || lines < 1 || (long)top + lines > canvas.Height)
        {
            throw new InputException(
                $"An update must lie within the picture's {canvas.Height} lines, not be {lines} from line {top}."
            );
        }

        video.Store(picture);
        video.SendLines(top, lines, crc =>
            Packet(VscFlags.Active | VscFlags.UpdatesBuffer | Selective, crc, canvas.Width, top, lines)
        );
    }

    /// <summary>Plays the latest picture again. From now on the frames say that self refresh is inactive.</summary>
    public void Exit()
    {
        video.WhileRefreshing = null;
        video.Repeat(Packet(VscFlags.None, crc: null), once: false);
    }

    /// <summary>The source's own frame buffer has changed, though nothing is sent.</summary>
    public void Mean(Picture picture) => video.Mean(picture);

    private SecondaryPacket Packet(VscFlags flags, FrameCrc? crc, int width = 0, int top = 0, int lines = 0)
    {
        var packet = new VscPacket(
            configuration.HasFlag(PsrConfiguration.Psr2) ? VscPacket.Psr2Revision : VscPacket.Psr1Revision,
            flags | (crc is null ? VscFlags.None : VscFlags.HasCrc),
            crc.GetValueOrDefault(),
            width,
            top,
            lines
        );
        return (Tamper?.Invoke(packet) ?? packet).ToPacket();
    }
}
