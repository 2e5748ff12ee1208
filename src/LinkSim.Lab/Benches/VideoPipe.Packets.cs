using LinkSim.Formats.Pictures;
using LinkSim.Formats.Traces;
using LinkSim.Lab.Boards;
using LinkSim.Protocol;
using LinkSim.Protocol.Packets;

namespace LinkSim.Lab.Benches;

// Packets, frames of varying length, and the single frames that self refresh is made of.
internal sealed partial class VideoPipe
{
    /// <summary>From an entry to its exit, the VSC packet of frames that are no update.</summary>
    public SecondaryPacket? WhileRefreshing { get; set; }

    public IReadOnlyList<PacketType> PacketTypes => settings.PacketTypes;

    /// <summary>Whether a picture has been stored that the link, as it is now, can play again.</summary>
    public bool CanRepeat => mode?.Uploader.Latest is not null && mode.Lanes == transmitter.Link?.Lanes;

    /// <summary>Of the latest picture, unless it is compressed.</summary>
    public FrameCrc? LatestCrc => Current.Order.IsCompressed ? null : Latest.Info.Crc;

    private StoredPicture Latest =>
        Current.Uploader.Latest ?? throw new InvalidOperationException("No picture has been sent.");

    /// <summary>It goes into every frame from the next on, in place of any of its type.</summary>
    public void SetPacket(SecondaryPacket packet) => RepeatIf(settings.SetPacket(packet));

    public void RemovePacket(PacketType type) => RepeatIf(settings.RemovePacket(type));

    /// <summary>Each frame waits in blanking for the next to be given, until it has so many lines. 0 is off.</summary>
    public void SetLongestFrame(int totalLines)
    {
        bool changes = settings.LongestFrame != totalLines;
        settings.LongestFrame = totalLines;
        AllowForLongestFrame();
        RepeatIf(changes);
    }

    /// <summary>Makes this the latest picture, and the one meant. Nothing is sent yet.</summary>
    public void Store(Picture picture)
    {
        lastPicture = picture;
        Current.Uploader.Store(Current.Order.Split(picture));
        MeanLatest();
    }

    /// <summary>Makes the latest picture that of the next frame. That ends any waiting in blanking.</summary>
    /// <param name="vsc">For this and later frames, or null to leave it as it is.</param>
    /// <param name="once">The idle pattern follows that frame.</param>
    public void Repeat(SecondaryPacket? vsc = null, bool once = false)
    {
        Prepare(vsc, once);

        // A source that leaves self refresh may choose its packet before it has woken the link.
        if (CanRepeat)
        {
            client.Replace(Latest.Info, Latest.LineList);
        }
    }

    /// <summary>Sends some lines of the picture that has just been stored, as one short frame.</summary>
    /// <param name="top">The first.</param>
    /// <param name="lines">How many.</param>
    /// <param name="announce">Makes the VSC packet, given the CRC of those lines.</param>
    public void SendLines(int top, int lines, Func<FrameCrc?, SecondaryPacket> announce)
    {
        LinkOrder order = Current.Order;
        FrameCrc? crc = LatestStill is { } still ? order.Split(still).Crc(order.Sent, top, lines) : null;
        uint lineList = Current.Uploader.Window(Latest, top, lines);
        settings.SetPacket(announce(crc));
        settings.Apply(once: true, lines);
        client.Replace(
            crc is { } known ? Latest.Info with { Crc = known, Content = FrameContent.Update } : Latest.Info,
            lineList
        );
    }

    /// <summary>Records that the panel should show a picture, though it has not been sent.</summary>
    public void Mean(Picture picture)
    {
        if (!Current.Order.IsCompressed)
        {
            Picture still = picture.Frozen(NextPicture);
            FrameCrc crc = CrcOf(still);
            meant.Set(still, Canvas, crc);
            client.Record(new MeantEvent(client.Now, NextPicture, crc));
        }
    }

    /// <summary>The sink has left self refresh by other means than a packet, such as losing its power.</summary>
    public void ForgetSelfRefresh()
    {
        if (WhileRefreshing is not null)
        {
            WhileRefreshing = null;
            settings.RemovePacket(PacketType.Vsc);
        }
    }

    private Picture? LatestStill => Current.Order.IsCompressed ? null : lastPicture?.Frozen(Latest.Info.Number);

    private void MeanLatest()
    {
        meant.Set(LatestStill, Canvas, Latest.Info.Crc);

        // At other times the frame that follows says so.
        if (WhileRefreshing is not null && LatestCrc is { } crc)
        {
            client.Record(new MeantEvent(client.Now, Latest.Info.Number, crc));
        }
    }

    private void Prepare(SecondaryPacket? vsc, bool once)
    {
        if (vsc is not null)
        {
            settings.SetPacket(vsc);
        }

        settings.Apply(once);
    }

    private void RepeatIf(bool hasChanged)
    {
        if (hasChanged && IsOn && CanRepeat && WhileRefreshing is null)
        {
            Repeat();
        }
    }

    private void AllowForLongestFrame()
    {
        if (mode is not null)
        {
            double stretch = Math.Max(1, (double)settings.LongestFrame / timing.Vertical.Total);
            longestPeriod = BoardTime.Max(
                longestPeriod,
                stretch > 1 ? timing.FramePeriod * stretch : timing.FramePeriod
            );
            mode.Uploader.Allow(longestPeriod);
        }
    }
}
