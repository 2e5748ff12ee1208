using LinkSim.Formats.Traces;
using LinkSim.Judging.Rules;
using LinkSim.Judging.State;
using LinkSim.Lab;
using LinkSim.Protocol;
using LinkSim.Protocol.Dpcd;

namespace LinkSim.Judging.LogRules;

/// <summary>Names the features in use that a log is not judged on, and warns of errors in self refresh.</summary>
internal sealed class LoggedFeatureRule(RunFacts facts, LogState log) : Rule(facts)
{
    private const string PsrError = "psr.error";
    private const int StateMask = 7;

    private static readonly Feature Psr = new("psr", "self refresh (PSR)", 0x170, Mask: 1, DriverStep.PsrOn);
    private static readonly Feature Replay = new("panel-replay", "Panel Replay", 0x1B0, Mask: 1, DriverStep.ReplayOn)
    {
        IsModelled = false,
    };

    private static readonly Feature[] Features =
    [
        Psr,
        Replay,
        new("dsc", "compression (DSC)", 0x160, Mask: 1),
        new("fec", "forward error correction (FEC)", 0x120, Mask: 1) { IsModelled = false },
        new("mst", "several streams (MST)", 0x111, Mask: 1) { IsModelled = false },
        new("mso", "a segmented panel (MSO)", 0x7A4, Mask: 7, DriverStep.Mso),
        new("alpm", "link power management (ALPM)", 0x116, Mask: 1),
    ];

    private static readonly ErrorRegister[] ErrorRegisters =
    [
        new("PSR", PsrAddress.Errors, Mask: 0x07),
        new("ALPM", PsrAddress.AlpmStatus, Mask: 0x05),
        new("Panel Replay", FeatureAddress.ReplayErrors, Mask: 0x0F),
    ];

    private readonly HashSet<Feature> inUse = [];
    private readonly OrderedDictionary<int, string> psrErrors = [];
    private BoardTime firstPsrError;

    /// <summary>The source may switch the main link off between frames.</summary>
    public bool MaySelfRefresh => inUse.Contains(Psr) || inUse.Contains(Replay);

    public bool HasSelfRefreshed { get; private set; }

    public override void Add(ITraceEvent e)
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

        foreach (ErrorRegister register in ErrorRegisters)
        {
            if (exchange.Read(register.Address) is { } errors && (errors & register.Mask) != 0)
            {
                KeepPsrError(register.Of, register.Address, errors, register.Mask);
            }
        }

        TakeState(exchange, Psr, "PSR", PsrAddress.State);
        TakeState(exchange, Replay, "Panel Replay", FeatureAddress.ReplayState);
    }

    private void TakeState(in AuxExchange exchange, Feature feature, string name, int address)
    {
        byte value = exchange.Read(address) ?? 0;
        var state = (PsrState)(value & StateMask);
        if (state == PsrState.Failed)
        {
            KeepPsrError(name, address, value, StateMask);
        }
        else if (state != PsrState.Inactive)
        {
            Use(feature);
        }
    }

    private void Use(Feature feature)
    {
        if (inUse.Add(feature))
        {
            string why = feature.IsModelled ? "which takes the main link to judge" : "which LinkSim does not model";
            Withhold(feature.Rule, $"The log shows {feature.Name} on line {log.Line}, {why}.");
        }

        HasSelfRefreshed |= MaySelfRefresh;
    }

    private void KeepPsrError(string of, int address, byte value, int mask)
    {
        firstPsrError = psrErrors.Count == 0 ? Facts.Now : firstPsrError;
        IEnumerable<DpcdField> fields = DpcdMap.At(address)?.Fields.Where(field => (field.Mask & mask) != 0) ?? [];
        string meaning = string.Join(", ", fields.Select(field => field.Describe(value)).OfType<string>());
        psrErrors.TryAdd(address, $"{of} {meaning} ({address:X}h = {value:X2}) on line {log.Line}");
    }

    /// <summary>In use while a bit of the mask is set, or once the driver has told the step.</summary>
    private sealed record Feature(string Rule, string Name, int Address, int Mask, DriverStep? Step = null)
    {
        public bool IsModelled { get; init; } = true;
    }

    private sealed record ErrorRegister(string Of, int Address, int Mask);
}
