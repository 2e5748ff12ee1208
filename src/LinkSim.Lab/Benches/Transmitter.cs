using LinkSim.Formats.Traces;
using LinkSim.Lab.Boards;
using LinkSim.Protocol.Link;
using LinkSim.Protocol.Wire;

namespace LinkSim.Lab.Benches;

/// <summary>How the stream is framed and scrambled.</summary>
internal readonly record struct Framing(bool Enhanced, bool Assr);

/// <summary>The main link's PHY and pattern generator. Each change takes effect at once, even within a frame.</summary>
internal sealed class Transmitter(BoardClient client)
{
    private uint drive;
    private uint linkWord;
    private Framing announced;
    private Framing? chosen;

    // Equalisation has begun since the transmitter last started, so a restart would cost the sink its lock.
    private bool isSynchronised;

    /// <summary>Null while it is off.</summary>
    public LinkConfiguration? Link { get; private set; }

    public LinkPattern Pattern { get; private set; }

    public bool HasTps4 => client.Capabilities.HasEdp14;

    private uint WantedWord => WordOf(chosen ?? announced);

    public bool Supports(LinkRate rate) => client.Capabilities.Supports(rate);

    /// <summary>Starts it afresh, with the pattern and the levels that it has.</summary>
    /// <param name="link">Its lanes and rate.</param>
    /// <param name="framing">Null keeps what was chosen, or else follows what the sink has been told.</param>
    public void Start(LinkConfiguration link, Framing? framing = null)
    {
        Link = link;
        chosen = framing ?? chosen;
        Restart();
    }

    public void Stop()
    {
        Link = null;
        Restart();
    }

    /// <exception cref="InputException">It would change under a trained link.</exception>
    public void SetFraming(Framing framing)
    {
        if (isSynchronised && WordOf(framing) != linkWord)
        {
            throw new InputException(
                "Framing and ASSR cannot change on a trained link; "
                    + "set them before equalisation, or switch the link off first."
            );
        }

        chosen = framing;
        ApplyFraming();
    }

    /// <summary>Of the lanes from 0 on. The others get the lowest level.</summary>
    public void SetLevels(IReadOnlyList<DriveLevel> levels)
    {
        drive = (uint)levels.Select((level, lane) => (long)level.LaneSet << (8 * lane)).Sum();
        client.Write(Register.Drive, drive);
    }

    public void SetLevel(int lane, DriveLevel level)
    {
        drive = (drive & ~(0xFFu << (8 * lane))) | ((uint)level.LaneSet << (8 * lane));
        client.Write(Register.Drive, drive);
    }

    /// <summary>After video, the idle pattern begins at the end of the frame, and a training pattern at once.</summary>
    public void SetPattern(LinkPattern next)
    {
        Pattern = next;
        client.Write(Register.Pattern, (uint)next);
        if (TrainingPatternSet.IsTraining(next))
        {
            isSynchronised = next != LinkPattern.Tps1;
            ApplyFraming();
        }
    }

    /// <summary>
    /// Until a source chooses its own framing, the transmitter does what the source has told the sink.
    /// </summary>
    public void Follow(in AuxExchange exchange)
    {
        announced = new Framing(
            Enhanced: exchange.Wrote(DpcdAddress.LaneCountSet) is { } lanes ? (lanes & 0x80) != 0 : announced.Enhanced,
            Assr: exchange.Wrote(DpcdAddress.EdpConfigurationSet) is { } set ? (set & 1) != 0 : announced.Assr
        );
        ApplyFraming();
    }

    /// <summary>The sink has lost its power, and with it what it was told.</summary>
    public void ForgetAnnouncements() => announced = default;

    private uint WordOf(Framing framing) =>
        Link is { } on ? TransmitterState.LinkWord(on, framing.Enhanced, framing.Assr) : 0;

    private void ApplyFraming()
    {
        if (!isSynchronised && WantedWord != linkWord)
        {
            Restart();
        }
    }

    private void Restart()
    {
        isSynchronised = false;
        linkWord = WantedWord;
        client.Write(Register.Link, linkWord);
    }
}
