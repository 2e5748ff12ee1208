using LinkSim.Formats.Scenarios;
using LinkSim.Lab.Benches;
using LinkSim.Protocol;
using LinkSim.Protocol.Datasheets;
using LinkSim.Protocol.Dpcd;

namespace LinkSim.Lab.Reference;

/// <summary>A link that training has reached, and what it took.</summary>
internal sealed record TrainedLink(
    LinkConfiguration Link,
    StreamForm Form,
    IReadOnlyList<DriveLevel> Levels,
    bool FellBack,
    BoardTime Started,
    BoardTime Ended
);

/// <summary>Finds out what the sink is, and trains the best link to it that works.</summary>
internal sealed class LinkManager(SourcePort port, PowerSequencer power, VideoRequest request, SourceSettings settings)
{
    private static readonly BoardTime LateHpd = BoardTime.FromMilliseconds(1000);

    private readonly AuxMaster aux = port.AuxMaster;
    private SinkOffer? sink;
    private LinkTrainer? lastTrainer;
    private bool decompresses;

    public TrainedLink? Trained { get; private set; }

    public bool IsUnread => sink is null;

    public bool OffersAuxBacklight { get; private set; }

    public SinkFeatures Features { get; private set; } = new();

    public BacklightChoice Backlight { get; } = new(port, settings, request.Dimming);

    /// <summary>The request, with what the sink itself has said in place of what the firmware knows.</summary>
    private VideoRequest Learnt => request with { Segments = Features.Segments, Compression = Features.Compression };

    /// <summary>The sink has to be read again, as after an unplug or a power cycle.</summary>
    public void Forget() => sink = null;

    public SinkOffer Discover()
    {
        if (sink is { } known)
        {
            return known;
        }

        SinkOffer offered = settings.Has(SourceBugs.SkipsCapabilities)
            ? new SinkOffer(
                new ReceiverCapabilities(
                    0x12,
                    request.Link.Rate,
                    request.Link.Lanes,
                    EnhancedFraming: true,
                    Tps3: true,
                    Assr: false,
                    Interval: 0
                ),
                [],
                false
            )
            : SinkOffer.Read(aux, ReceiverCapabilities.Parse(ReadCapabilities()), settings);
        OffersAuxBacklight = offered.AuxBacklight;
        byte[] edid = EdidReader.Read(port, settings);
        int revision = offered.Capabilities.Revision;
        port.Note($"Read DPCD {revision >> 4}.{revision & 15} (up to {offered}) and {edid.Length} bytes of EDID");
        Features = SinkFeatures.Read(port, edid, request);
        Backlight.Introduce();
        return sink = offered;
    }

    /// <summary>Trains, falling back if it must. A link that the sink has asked for comes first.</summary>
    /// <exception cref="LinkException">None could be trained.</exception>
    public TrainedLink Train(LinkConfiguration? asked = null)
    {
        Trained = null;
        SinkOffer offered = Discover();
        if (!settings.Has(SourceBugs.NeverWakes))
        {
            aux.Write(DpcdAddress.SetPower, 1);
        }

        power.WaitUntil(port.HpdLine.LastRise + power.Delay(PowerStep.T4));
        var (failures, started) = (new List<string>(), port.Time);
        foreach (
            LinkConfiguration candidate in Candidates(offered)
                .Where(link => asked is null || link == asked)
                .Union(Candidates(offered))
        )
        {
            StreamForm form = Learnt.FormOn(candidate);
            Announce(form);
            var trainer = new LinkTrainer(port, offered, settings, candidate)
            {
                FramesVary = Features.Range is not null,
            };
            if (trainer.Train(power.Delay(PowerStep.T5)) is { } failure)
            {
                failures.Add($"at {candidate}, {failure}");
                port.Note($"Training failed {failures[^1]}");
                continue;
            }

            if (failures.Count > 0)
            {
                port.Remark(
                    "link.fallback",
                    Severity.Warning,
                    $"The link fell back to {candidate}: {string.Join("; ", failures)}."
                );
            }

            bool lanesAgree = trainer.Levels.Distinct().Count() == 1;
            string levels = string.Join("; ", lanesAgree ? trainer.Levels.Take(1) : trainer.Levels);
            port.Note($"Trained at {candidate} ({levels})");
            lastTrainer = trainer;
            Trained = new TrainedLink(candidate, form, trainer.Levels, failures.Count > 0, started, port.Time);
            return Trained;
        }

        throw new LinkException(
            "link.training",
            failures.Count > 0
                ? $"Training failed on every link that was tried: {string.Join("; ", failures)}."
                : $"The sink offers at most {offered}, and no link within "
                    + $"that{(settings.Limits == SourceLimits.None ? "" : " and the source's limits")} fits "
                    + $"{request.Timing}."
        );
    }

    /// <summary>
    /// Brings back the link that was stopped for self refresh, by the patterns alone if that is enough. Returns whether
    /// it is up.
    /// </summary>
    public bool Resume(bool alwaysTrains)
    {
        LinkTrainer trainer = lastTrainer ?? throw new InvalidOperationException("No link has been trained.");
        aux.Write(DpcdAddress.SetPower, 1);
        return (!alwaysTrains && trainer.SendPatterns()) || trainer.Train(BoardTime.Zero) is null;
    }

    public bool CanTrain(LinkConfiguration link) => Candidates(Discover()).Contains(link);

    /// <summary>Puts the sink to sleep, if a link to it is up, and switches the transmitter off.</summary>
    public void TakeDown()
    {
        if (Trained is not null)
        {
            aux.TryWrite(DpcdAddress.SetPower, 2);
        }

        port.Transmitter.Stop();
        Trained = null;
    }

    // The sink must know before training whether it is to decompress.
    private void Announce(StreamForm form)
    {
        bool wanted = form.Parameters is not null && !settings.Has(SourceBugs.ForgetsDscEnable);
        if (wanted || decompresses)
        {
            aux.Write(DpcdAddress.DscEnable, (byte)(wanted ? 1 : 0));
            decompresses = wanted;
        }
    }

    private IEnumerable<LinkConfiguration> Candidates(SinkOffer offered)
    {
        var links = VideoRequest
            .Below(request.Link, offered.Rates)
            .Where(each =>
                each.Lanes <= offered.Capabilities.MaxLanes
                && port.Transmitter.Supports(each.Rate)
                && settings.Limits.Allows(each)
                && Learnt.Fits(each)
            );
        return settings.Fallback switch
        {
            Fallback.Lanes => links.OrderByDescending(link => link.Rate.Mbps),
            Fallback.Rising => links.OrderBy(link => link.PayloadMbps),
            Fallback.None => links.Take(1),
            _ => links,
        };
    }

    // HPD can spike at power-on, long before the panel is ready; or come late.
    private byte[] ReadCapabilities()
    {
        for (BoardTime rose = port.HpdLine.LastRise; ; rose = port.HpdLine.LastRise)
        {
            try
            {
                return aux.Read(DpcdAddress.Revision, ReceiverCapabilities.Length);
            }
            catch (LinkException)
            {
                if (settings.Has(SourceBugs.Impatient) || !power.AwaitHpd(LateHpd) || port.HpdLine.LastRise == rose)
                {
                    throw;
                }
            }
        }
    }
}
