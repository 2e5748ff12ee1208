using LinkSim.Protocol.Link;
using LinkSim.Protocol.Packets;

namespace LinkSim.Lab;

// Packets, adaptive sync, segments, compression and self refresh. Telling the sink of each, in its DPCD, is a
// separate step.
public sealed partial class SourcePort
{
    private StreamShape shape;
    private double leastHz;
    private VideoTiming? latestTiming;

    /// <summary>
    /// Puts a secondary packet into every frame from the next on, in place of any of its type. A frame carries four
    /// types at most. The parity is added.
    /// </summary>
    /// <param name="packet">HB0 to HB3, and 1 to 128 bytes of payload, which is padded to a multiple of 16.</param>
    public void SetPacket(params ReadOnlySpan<byte> packet)
    {
        byte[] bytes = packet.ToArray();
        Call(() => Video.SetPacket(new SecondaryPacket(bytes)));
    }

    /// <summary>Takes away all packets, the PPS too, from the next frame on.</summary>
    public void ClearPackets() =>
        Call(() =>
        {
            foreach (PacketType type in Video.PacketTypes)
            {
                Video.RemovePacket(type);
            }
        });

    /// <summary>
    /// Makes each frame wait in blanking until <see cref="StartVideo"/> gives the next picture. The mode's own rate is
    /// the fastest.
    /// </summary>
    /// <param name="minHz">The slowest, at which the picture is repeated. 0 turns adaptive sync off.</param>
    public void SetAdaptiveSync(double minHz) =>
        Call(() =>
        {
            leastHz = minHz is 0 or (>= 1 and <= 1000)
                ? minHz
                : throw new InputException(
                    FormattableString.Invariant($"The slowest rate must be 1 to 1000 Hz, or 0 for off, not {minHz}.")
                );
            ApplyAdaptiveSync();
        });

    /// <summary>
    /// Splits the lanes into links for MSO, from the next start of video. Modes and pictures stay those of the whole
    /// panel.
    /// </summary>
    /// <param name="count">1, 2 or 4.</param>
    /// <param name="overlap">The pixels that each segment has beyond its share, up to 8.</param>
    public void SetSegments(int count, int overlap = 0) =>
        Call(() =>
        {
            if (!LinkConfiguration.IsLaneCount(count) || (uint)overlap > StreamShape.MaxOverlap)
            {
                throw new InputException(
                    $"There are 1, 2 or 4 segments, overlapping by up to {StreamShape.MaxOverlap} pixels, "
                        + $"not {count} and {overlap}."
                );
            }

            shape = shape with { Segments = count, Overlap = count == 1 ? 0 : overlap };
        });

    /// <summary>
    /// Sends chunks in place of pixels, from the next start of video, and the PPS in every frame. The chunks hold
    /// filler, so the picture is not judged.
    /// </summary>
    /// <param name="pps">Its 128 bytes, or none to turn compression off.</param>
    public void SetCompression(ReadOnlySpan<byte> pps)
    {
        byte[] bytes = pps.ToArray();
        Call(() =>
        {
            if (bytes.Length == 0)
            {
                Video.RemovePacket(PacketType.PictureParameters);
                shape = shape with { Chunking = null };
                return;
            }

            var chunking = Chunking.Of(bytes);
            Video.SetPacket(SecondaryPacket.OfPictureParameters(bytes));
            shape = shape with { Chunking = chunking };
        });
    }

    /// <summary>
    /// Sends the latest picture once more for the sink to keep, or twice if bit 3 of DPCD 170h has been set. It returns
    /// when that is done, with the idle pattern on the link.
    /// </summary>
    public void EnterSelfRefresh() =>
        SendOnce(() =>
        {
            if (SelfRefresh.EntersWithSecondFrame)
            {
                SelfRefresh.Enter(isLast: false);
                Video.Begin();
                Video.AwaitFlip();
            }

            SelfRefresh.Enter();
        });

    /// <summary>Sends one whole frame into the sink's buffer, and returns when that is done.</summary>
    public void UpdateSelfRefresh(Picture picture)
    {
        ArgumentNullException.ThrowIfNull(picture);
        SendOnce(() => SelfRefresh.Update(picture));
    }

    /// <summary>A selective update, for PSR2. It returns when the lines have been sent.</summary>
    /// <param name="picture">All that the panel should then show.</param>
    /// <param name="top">The first line to send.</param>
    /// <param name="lines">How many.</param>
    public void UpdateSelfRefresh(Picture picture, int top, int lines)
    {
        ArgumentNullException.ThrowIfNull(picture);
        SendOnce(() => SelfRefresh.Update(picture, top, lines));
    }

    /// <summary>Starts video again with the latest picture, and packets that end self refresh.</summary>
    public void ExitSelfRefresh() =>
        Call(() =>
        {
            RequireLatestPicture();
            SelfRefresh.Exit();
            Video.Begin();
        });

    /// <summary>
    /// Tells the judge that the source's own frame buffer now holds this picture. Nothing is sent, so a panel in self
    /// refresh is stale until the source does something about it.
    /// </summary>
    public void IntendPicture(Picture picture)
    {
        ArgumentNullException.ThrowIfNull(picture);
        Call(() =>
        {
            if (latestTiming is null)
            {
                throw new InputException("No picture has been sent yet; start video first.");
            }

            SelfRefresh.Mean(picture);
        });
    }

    private void SendOnce(Action queue) =>
        Call(() =>
        {
            RequireLatestPicture();
            queue();
            Video.Begin();
            Video.AwaitFlip();
            Video.End();
            Video.AwaitEnd();
        });

    private void RequireLatestPicture()
    {
        RequireTrainingEnded();
        if (!Video.CanRepeat)
        {
            throw new InputException("No picture has been sent on these lanes yet; start video first.");
        }
    }

    private void ApplyAdaptiveSync()
    {
        if (latestTiming is { } timing)
        {
            Video.SetLongestFrame(leastHz == 0 ? 0 : (int)(timing.Vertical.Total * timing.RefreshHz / leastHz));
        }
    }
}
