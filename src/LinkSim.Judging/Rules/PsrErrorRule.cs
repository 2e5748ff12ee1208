using LinkSim.Formats.Traces;
using LinkSim.Judging.State;
using LinkSim.Protocol.Dpcd;
using LinkSim.Protocol.Packets;

namespace LinkSim.Judging.Rules;

/// <summary>
/// <c>psr.error</c>: the sink reports an error of self refresh. It fails the run only if the trace shows that the
/// source caused it, since a scenario may plant one.
/// </summary>
internal sealed class PsrErrorRule(RunFacts facts) : PsrRule(facts)
{
    private const string Name = "psr.error";

    private FrameCrc? announced,
        sent,
        received;

    public override IEnumerable<Claim> Claims => [Claim(Name, BothLinks, "entry into self refresh")];

    public override void Add(ITraceEvent e)
    {
        switch (e)
        {
            case PacketEvent when Psr.Packet is { } packet:
                announced = packet.Has(VscFlags.HasCrc) ? packet.Crc : null;
                received = null;
                break;
            case FrameSentEvent frame:
                sent = frame.Crc;
                break;
            case FrameReceivedEvent { IsDecoded: true } frame when Psr.IsAsked:
                received = frame.Frame.Crc;
                break;
            case StatusEvent when Psr.IsOn:
                TakeStatus();
                break;
        }
    }

    private void TakeStatus()
    {
        if (Psr.JustStored)
        {
            Exercise(Name);
        }

        if (Psr.NewErrors.HasFlag(PsrErrors.Crc))
        {
            // A frame that was spoilt on its way still has the announced CRC at the source.
            bool isMisstated =
                announced is not null && received is not null && announced != received && announced != sent;
            Tell(
                "a CRC error (2006h bit 0)",
                isMisstated ? $"the packet gave the CRC {announced}, but the lines that followed have {received}" : null
            );
        }

        if (Psr.NewErrors.HasFlag(PsrErrors.Storage))
        {
            bool wasCut = Psr.JustStored && Facts.Transmitter is { Configuration: null };
            Tell("a storage error (2006h bit 1)", wasCut ? "the source stopped the link within the frame" : null);
        }

        if (Psr.NewErrors.HasFlag(PsrErrors.Packet))
        {
            Tell("a damaged VSC packet (2006h bit 2)");
        }

        if (Psr.NewErrors.HasFlag(PsrErrors.Wake))
        {
            Tell("that it did not lock after a wake (200Bh bit 0)");
        }

        if (Psr.JustFailed)
        {
            Tell("an internal error (state 7 in 2008h)");
        }
    }

    private void Tell(string error, string? sourceFault = null) =>
        Count(
            sourceFault is null
                ? Warning(Name, Facts.Now, $"In self refresh the sink reported {error}.")
                : Error(Name, Facts.Now, $"In self refresh the sink reported {error}: {sourceFault}.")
        );
}
