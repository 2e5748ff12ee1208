using LinkSim.Formats.Scenarios;
using LinkSim.Lab.Benches;
using LinkSim.Protocol;

namespace LinkSim.Lab.Reference;

/// <summary>
/// Answers low pulses on HPD: reads the sink's status, serves automated test requests, and notes what must follow.
/// </summary>
internal sealed class HotPlugHandler(SourcePort port, LinkManager links, PsrControl psr, SourceSettings settings)
{
    private const byte AutomatedTest = 0x02,
        Ack = 0x01,
        Nak = 0x02,
        ChecksumWritten = 0x04;

    private static readonly BoardTime Glitch = BoardTime.FromMicroseconds(250),
        Unplug = BoardTime.FromMilliseconds(2),
        LongestAbsence = BoardTime.FromMilliseconds(2000);

    private readonly AuxMaster aux = port.AuxMaster;

    /// <summary>The link must be trained again.</summary>
    public bool NeedsTraining { get; private set; }

    /// <summary>The sink no longer takes the stream, so there is no picture to be careful of.</summary>
    public bool LinkIsDown { get; private set; }

    /// <summary>How many falls of HPD have been dealt with.</summary>
    public int Handled { get; private set; }

    public LinkConfiguration? AskedLink { get; private set; }

    /// <summary>A pattern that the sink has asked to be sent from now on.</summary>
    public Picture? AskedPicture { get; private set; }

    /// <summary>Training has just dealt with whatever was needed.</summary>
    public void OnTrained() => (NeedsTraining, LinkIsDown, AskedLink) = (false, false, null);

    /// <summary>The source has found out by itself that the link is down.</summary>
    public void OnLinkDown() => NeedsTraining = LinkIsDown = true;

    /// <summary>Pulses so far need no answer, since the sink has only now been read.</summary>
    public void Dismiss()
    {
        Handled = port.HpdLine.Falls;
        port.HpdLine.TakeLongestPulse();
    }

    /// <summary>Answers any pulse since the last call.</summary>
    public void Poll()
    {
        if (!settings.AnswerIrq || port.HpdLine.Falls == Handled)
        {
            return;
        }

        if (!port.HpdLine.Await(high: true, LongestAbsence))
        {
            Handled = port.HpdLine.Falls;
            throw new LinkException("hpd.absent", $"HPD fell, and was still low {LongestAbsence} later.");
        }

        Handled = port.HpdLine.Falls;
        BoardTime pulse = port.HpdLine.TakeLongestPulse();
        if (pulse > Unplug)
        {
            port.Note($"HPD was low for {pulse}: the panel was unplugged");
            links.Forget();
            links.Discover();
            OnLinkDown();
        }
        else if (pulse >= Glitch)
        {
            AnswerIrq();
        }

        NeedsTraining |= settings.Has(SourceBugs.RetrainsOnAnyPulse);
    }

    /// <summary>
    /// Waits, answering pulses as they come. With <paramref name="stopsForTraining"/> it returns false as soon as
    /// training is needed.
    /// </summary>
    public bool WaitUntil(BoardTime time, bool stopsForTraining) =>
        WaitUntil(time, () => stopsForTraining && NeedsTraining);

    /// <summary>Waits, answering pulses as they come. It returns false as soon as one gives cause to stop.</summary>
    public bool WaitUntil(BoardTime time, Func<bool> stops)
    {
        do
        {
            // A pulse that has already begun is answered at once.
            bool pending = settings.AnswerIrq && port.HpdLine.Falls != Handled,
                watches = settings.AnswerIrq && port.HpdLine.WasHigh;
            BoardTime wait = pending ? BoardTime.Zero : time - port.Time;
            if (watches)
            {
                port.HpdLine.Await(high: false, wait);
            }
            else
            {
                port.Pass(wait);
            }

            Poll();
            if (stops())
            {
                return false;
            }
        } while (port.Time < time);

        return true;
    }

    private void AnswerIrq()
    {
        psr.AnswerIrq();
        byte[] status = aux.Read(DpcdAddress.SinkCount, 2 + LinkStatus.Length);
        bool down =
            !psr.LinkRests
            && links.Trained is { } trained
            && !LinkStatus.Parse(status.AsSpan(2)).IsTrained(trained.Link.Lanes);
        port.Note($"IRQ: the link is {(down ? "down" : psr.LinkRests ? "resting" : "sound")}");
        (NeedsTraining, LinkIsDown) = (NeedsTraining || down, LinkIsDown || down);
        if (status[1] != 0)
        {
            aux.Write(DpcdAddress.IrqVector, status[1]);
        }

        if ((status[1] & AutomatedTest) != 0 && !settings.Has(SourceBugs.IgnoresTestRequests))
        {
            aux.Write(
                DpcdAddress.TestResponse,
                Serve(aux.Read(DpcdAddress.TestRequest, 1 + DpcdAddress.TestPattern - DpcdAddress.TestRequest))
            );
        }
    }

    private byte Serve(byte[] test)
    {
        byte At(int address) => test[address - DpcdAddress.TestRequest];
        var link = new LinkConfiguration(
            At(DpcdAddress.TestLaneCount) & 0x1F,
            new LinkRate(At(DpcdAddress.TestLinkRate))
        );
        switch (test[0])
        {
            case 1 when links.CanTrain(link):
                (NeedsTraining, AskedLink) = (true, link);
                return Ack;
            case 2 when At(DpcdAddress.TestPattern) is >= 1 and <= 3:
                AskedPicture = Picture.Pattern(
                    At(DpcdAddress.TestPattern) switch
                    {
                        1 => "ramp",
                        2 => "lines",
                        _ => "squares",
                    }
                );
                return Ack;
            case 4 when EdidReader.Read(port, settings) is [.., var checksum]:
                aux.Write(DpcdAddress.TestEdidChecksum, checksum);
                return Ack | ChecksumWritten;
            default:
                return Nak;
        }
    }
}
