using LinkSim.Formats.Traces;
using LinkSim.Judging.Rules;
using LinkSim.Judging.State;
using LinkSim.Lab;
using LinkSim.Protocol;
using LinkSim.Protocol.Dpcd;

namespace LinkSim.Judging.LogRules;

/// <summary>Names the features in use that LinkSim does not model, and warns of the sink's PSR errors.</summary>
internal sealed class LoggedFeatureRule(RunFacts facts, LogState log) : Rule(facts)
{
    private const string PsrError = "psr.error";
    private const int PsrErrorStatus = 0x2006,
        PsrStatus = 0x2008,
        InternalError = 7;

    private static readonly Feature Psr = new("psr", "self refresh (PSR)", 0x170, Mask: 1, DriverStep.PsrOn);
    private static readonly Feature Replay = new("panel-replay", "Panel Replay", 0x1B0, Mask: 1, DriverStep.ReplayOn);

    private static readonly Feature[] Features =
    [
        Psr,
        Replay,
        new("dsc", "compression (DSC)", 0x160, Mask: 1),
        new("fec", "forward error correction (FEC)", 0x120, Mask: 1),
        new("mst", "several streams (MST)", 0x111, Mask: 1),
        new("mso", "a segmented panel (MSO)", 0x7A4, Mask: 7, DriverStep.Mso),
        new("alpm", "link power management (ALPM)", 0x116, Mask: 1),
    ];

    private readonly HashSet<Feature> inUse = [];
    private readonly OrderedDictionary<int, string> psrErrors = [];
    private BoardTime firstPsrError;

    /// <summary>The source may switch the main link off between frames.</summary>
    public bool MaySelfRefresh => inUse.Contains(Psr) || inUse.Contains(Replay);

    public bool HasSelfRefreshed { get; private set; }

    public override void Add<T>(in T e)
    {
        if (e is DriverEvent told)
        {
            Take(told.Step);
        }
        else if (Facts.Exchange is { } exchange)
        {
            Take(exchange);
        }
    }

    public override IEnumerable<Finding> Judge() =>
        psrErrors.Count == 0
            ? []
            : [Warning(PsrError, firstPsrError, $"The sink reports {string.Join(", and ", psrErrors.Values)}.")];

    private void Take(DriverStep step)
    {
        if (step is DriverStep.PsrOff or DriverStep.ReplayOff)
        {
            inUse.Remove(step == DriverStep.PsrOff ? Psr : Replay);
        }
        else if (Array.Find(Features, each => each.Step == step) is { } feature)
        {
            Use(feature);
        }
    }

    private void Take(in AuxExchange exchange)
    {
        foreach (Feature feature in Features)
        {
            int? bits = (exchange.Wrote(feature.Address) ?? exchange.Read(feature.Address)) & feature.Mask;
            if (bits > 0)
            {
                Use(feature);
            }
            else if (bits == 0)
            {
                inUse.Remove(feature);
            }
        }

        if (exchange.Read(PsrErrorStatus) is { } errors && (errors & 7) != 0)
        {
            KeepPsrError(PsrErrorStatus, errors);
        }

        int? state = exchange.Read(PsrStatus) & 7;
        if (state == InternalError)
        {
            KeepPsrError(PsrStatus, InternalError);
        }
        else if (state > 0)
        {
            Use(Psr);
        }
    }

    private void Use(Feature feature)
    {
        if (inUse.Add(feature))
        {
            Withhold(feature.Rule, $"The log shows {feature.Name} on line {log.Line}, which LinkSim does not model.");
        }

        HasSelfRefreshed |= MaySelfRefresh;
    }

    private void KeepPsrError(int address, byte value)
    {
        firstPsrError = psrErrors.Count == 0 ? Facts.Now : firstPsrError;
        string? meaning = DpcdMap.At(address)?.Describe([value]);
        psrErrors.TryAdd(address, $"PSR {meaning} ({address:X}h = {value:X2}) on line {log.Line}");
    }

    /// <summary>In use while a bit of the mask is set, or once the driver has told the step.</summary>
    private sealed record Feature(string Rule, string Name, int Address, int Mask, DriverStep? Step = null);
}
