using LinkSim.Formats.Scenarios;
using LinkSim.Lab.Boards;
using LinkSim.Protocol;
using LinkSim.Protocol.Datasheets;
using LinkSim.Protocol.Dpcd;
using LinkSim.Protocol.Wire;

namespace LinkSim.Lab.Reference;

/// <summary>A link that training has reached, and what it took.</summary>
internal sealed record TrainedLink(
    LinkConfiguration Link,
    IReadOnlyList<DriveLevel> Levels,
    bool FellBack,
    BoardTime Started,
    BoardTime Ended
);

/// <summary>Finds out what the sink is, and trains the best link to it that works.</summary>
internal sealed class LinkManager(
    BoardClient client,
    AuxMaster aux,
    PowerSequencer power,
    VideoRequest request,
    SourceSettings settings
)
{
    private static readonly BoardTime LateHpd = BoardTime.FromMilliseconds(1000);

    private SinkOffer? sink;

    public TrainedLink? Trained { get; private set; }

    public bool IsUnread => sink is null;

    public bool OffersAuxBacklight { get; private set; }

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
        byte[] edid = EdidReader.Read(client, aux, settings);
        int revision = offered.Capabilities.Revision;
        client.Note($"Read DPCD {revision >> 4}.{revision & 15} (up to {offered}) and {edid.Length} bytes of EDID");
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

        power.WaitUntil(client.Events.HpdRose + power.Delay(PowerStep.T4));
        var (failures, started) = (new List<string>(), client.Now);
        foreach (
            LinkConfiguration candidate in Candidates(offered)
                .Where(link => asked is null || link == asked)
                .Union(Candidates(offered))
        )
        {
            var trainer = new LinkTrainer(client, aux, offered, settings, candidate);
            if (trainer.Train(power.Delay(PowerStep.T5)) is { } failure)
            {
                failures.Add($"at {candidate}, {failure}");
                client.Note($"Training failed {failures[^1]}");
                continue;
            }

            if (failures.Count > 0)
            {
                client.Remark(
                    "link.fallback",
                    Severity.Warning,
                    $"The link fell back to {candidate}: {string.Join("; ", failures)}."
                );
            }

            client.Note(
                $"Trained at {candidate} ({string.Join("; ", trainer.Levels.Distinct().Count() == 1 ? trainer.Levels.Take(1) : trainer.Levels)})"
            );
            return Trained = new TrainedLink(candidate, trainer.Levels, failures.Count > 0, started, client.Now);
        }

        throw new LinkException(
            "link.training",
            failures.Count > 0
                ? $"Training failed on every link that was tried: {string.Join("; ", failures)}."
                : $"The sink offers at most {offered}, and no link within that{(settings.Limits == SourceLimits.None ? "" : " and the source's limits")} fits {request.Timing}."
        );
    }

    public bool CanTrain(LinkConfiguration link) => Candidates(Discover()).Contains(link);

    /// <summary>Puts the sink to sleep, if a link to it is up, and switches the transmitter off.</summary>
    public void TakeDown()
    {
        if (Trained is not null)
        {
            aux.TryWrite(DpcdAddress.SetPower, 2);
        }

        client.Write(Register.Link, 0);
        Trained = null;
    }

    private IEnumerable<LinkConfiguration> Candidates(SinkOffer offered)
    {
        var links = VideoRequest
            .Below(request.Link, offered.Rates)
            .Where(each =>
                each.Lanes <= offered.Capabilities.MaxLanes
                && client.Capabilities.Supports(each.Rate)
                && settings.Limits.Allows(each)
                && request.Fits(each)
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
        for (BoardTime rose = client.Events.HpdRose; ; rose = client.Events.HpdRose)
        {
            try
            {
                return aux.Read(DpcdAddress.Revision, ReceiverCapabilities.Length);
            }
            catch (LinkException)
            {
                if (settings.Has(SourceBugs.Impatient) || !power.AwaitHpd(LateHpd) || client.Events.HpdRose == rose)
                {
                    throw;
                }
            }
        }
    }
}
