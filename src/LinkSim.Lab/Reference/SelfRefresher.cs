using LinkSim.Formats.Pictures;
using LinkSim.Formats.Scenarios;
using LinkSim.Protocol;
using LinkSim.Protocol.Dpcd;
using LinkSim.Protocol.Link;

namespace LinkSim.Lab.Reference;

/// <summary>Interrupts running video by spells of self refresh: entry, rest, perhaps an update, and exit.</summary>
internal sealed class SelfRefresher(
    SourcePort port,
    PsrControl control,
    SelfRefreshOffer offer,
    StreamForm form,
    LinkManager links,
    HotPlugHandler hotPlug,
    SourceSettings settings
)
{
    // The frames that a sink gets for a change of state, beyond those that it has asked for.
    private const int SpareFrames = 2;

    // An update changes about this share of the lines.
    private const int UpdatedShare = 8;

    private static readonly BoardTime PollGap = BoardTime.FromMicroseconds(1500);

    // A long rest is cut into these, so that it can be cancelled.
    private static readonly BoardTime LongestUnwatchedRest = BoardTime.FromMilliseconds(100);

    private VideoTiming timing;
    private int updates;

    private bool IsDisturbed => control.HasFailed || hotPlug.NeedsTraining;

    /// <summary>
    /// Plays one spell. It returns as a frame of live video begins, or else with a link that has to be trained.
    /// </summary>
    /// <param name="playing">The timing of the video.</param>
    /// <param name="toUpdate">The latest picture, if some of its lines are to change. That counts as a picture.</param>
    /// <param name="cancellation">Cuts the rest short.</param>
    public void Play(VideoTiming playing, Picture? toUpdate, CancellationToken cancellation)
    {
        timing = playing;
        if (!settings.Has(SourceBugs.EntersWhileLeaving))
        {
            AwaitResync();
        }

        if (IsDisturbed)
        {
            return;
        }

        control.Enable(PsrOptions.For(offer, timing, form, settings));
        Enter();
        Rest(cancellation);
        if (toUpdate is not null && !IsDisturbed && !cancellation.IsCancellationRequested)
        {
            Update(toUpdate);
            Rest(cancellation);
        }

        Exit();
    }

    /// <summary>
    /// Switches self refresh off under running video, once the sink has left it. It is part of powering down, and so
    /// goes on if AUX has failed.
    /// </summary>
    public void Finish()
    {
        try
        {
            AwaitResync();
        }
        catch (LinkException e)
        {
            port.Remark(e.Rule, Severity.Warning, e.Message);
        }

        if (port.Video.IsOn)
        {
            control.Disable();
        }
    }

    /// <summary>Waits until the sink follows the source's timing again, after an exit.</summary>
    private void AwaitResync()
    {
        if (control.IsOn && port.Video.IsOn)
        {
            AwaitState(PsrState.Inactive, offer.ResyncFrames + SpareFrames);
        }
    }

    private void Enter()
    {
        if (control.Has(PsrConfiguration.CapturesSecondFrame))
        {
            port.SelfRefresh.Enter(isLast: false);
            port.Video.AwaitFlip();
        }

        port.SelfRefresh.Enter();
        AwaitCapture();
    }

    private void Update(Picture latest)
    {
        // Each update lies below the one before, so that in time every line has been part of one.
        int unit = offer.LineGranularity;
        int lines = Math.Min(timing.Height, unit * (1 + (timing.Height / UpdatedShare / unit)));
        int top = lines * (++updates % (timing.Height / lines));
        Picture patch = Picture.Pattern("noise", seed: -updates);
        Picture changed = latest.Frozen(port.Video.NextPicture - 1).Patched(patch, top, lines);
        if (settings.Has(SourceBugs.ForgetsUpdates))
        {
            port.SelfRefresh.Mean(changed);
            return;
        }

        if (!Wake())
        {
            return;
        }

        if (settings.Has(SourceBugs.MisplacesUpdates))
        {
            port.SelfRefresh.Tamper = packet => packet with { Top = packet.Top == 0 ? packet.Height : 0 };
        }

        if (control.Has(PsrConfiguration.Psr2))
        {
            port.SelfRefresh.Update(changed, top, lines);
        }
        else
        {
            port.SelfRefresh.Update(changed);
        }

        port.SelfRefresh.Tamper = null;
        port.Video.Begin();
        AwaitCapture();
    }

    private void Exit()
    {
        if (!Wake())
        {
            return;
        }

        port.SelfRefresh.Exit();
        port.Video.Begin();
        port.Video.AwaitFlip();
    }

    /// <summary>Waits until the sink has stored the frame that has just been queued.</summary>
    private void AwaitCapture()
    {
        port.Video.AwaitFlip();
        if (settings.Has(SourceBugs.StopsLinkEarly))
        {
            port.Pass(timing.FramePeriod * 0.5);
            port.Video.End();
            return;
        }

        port.Video.End();
        port.Video.AwaitEnd();
        if (!settings.Has(SourceBugs.TrustsEntry))
        {
            AwaitState(PsrState.Active, SpareFrames);
        }
    }

    private void AwaitState(PsrState wanted, int frames)
    {
        BoardTime limit = timing.FramePeriod * frames;
        BoardTime deadline = port.Time + limit;
        hotPlug.Poll();
        while (!IsDisturbed && control.ReadState() is var state && state != wanted)
        {
            if (port.Time > deadline)
            {
                control.GiveUp($"the sink was in state {(int)state}, not {(int)wanted}, after {limit}");
                return;
            }

            hotPlug.WaitUntil(port.Time + PollGap, () => IsDisturbed);
        }
    }

    private void Rest(CancellationToken cancellation)
    {
        if (IsDisturbed)
        {
            return;
        }

        if (!control.Has(PsrConfiguration.LinkStaysUp) || settings.Has(SourceBugs.StopsStandbyLink))
        {
            port.Transmitter.Stop();
            control.LinkRests = true;
        }

        BoardTime end = port.Time + settings.Psr.Hold;
        while (port.Time < end && !IsDisturbed && !cancellation.IsCancellationRequested)
        {
            hotPlug.WaitUntil(BoardTime.Min(end, port.Time + LongestUnwatchedRest), () => IsDisturbed);
        }
    }

    /// <summary>Returns whether the link is up.</summary>
    private bool Wake()
    {
        if (control.LinkRests && !hotPlug.LinkIsDown)
        {
            if (!links.Resume(settings.Psr.TrainsOnWake))
            {
                hotPlug.OnLinkDown();
            }

            control.LinkRests = false;
        }

        return !hotPlug.LinkIsDown;
    }
}
