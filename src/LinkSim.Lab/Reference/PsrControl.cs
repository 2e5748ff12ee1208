using LinkSim.Formats.Scenarios;
using LinkSim.Lab.Benches;
using LinkSim.Protocol.Dpcd;

namespace LinkSim.Lab.Reference;

/// <summary>The AUX side of self refresh: switches it on and off at the sink, and reads its state and errors.</summary>
internal sealed class PsrControl(SourcePort port, SourceSettings settings)
{
    private const int StateBits = 0x07;
    private const int ErrorBits = 0x07;
    private const byte WakeErrorBit = 0x01;

    private readonly AuxMaster aux = port.AuxMaster;
    private PsrConfiguration configuration;

    public bool IsOn => Has(PsrConfiguration.On);

    /// <summary>The sink has gone wrong, and is not trusted with self refresh again.</summary>
    public bool HasFailed { get; private set; }

    /// <summary>The source has stopped the link on purpose, so that its status says nothing.</summary>
    public bool LinkRests { get; set; }

    public bool Has(PsrConfiguration option) => (configuration & option) != 0;

    /// <summary>The sink must be out of self refresh.</summary>
    public void Enable(PsrConfiguration options)
    {
        if (configuration == (options | PsrConfiguration.On))
        {
            return;
        }

        if (options.HasFlag(PsrConfiguration.Psr2))
        {
            aux.Write(PsrAddress.AlpmConfiguration, (byte)(AlpmConfiguration.On | AlpmConfiguration.IrqOnLockError));
        }

        // An error from before, as of a frame that an unplug cut short, would be taken for a new one.
        if (aux.Read(PsrAddress.Errors, 1)[0] is var old && (old & ErrorBits) != 0)
        {
            aux.Write(PsrAddress.Errors, old);
        }

        // Later versions of i915 also give the options first.
        aux.Write(PsrAddress.Configuration, (byte)options);
        configuration = options | PsrConfiguration.On;
        aux.Write(PsrAddress.Configuration, (byte)configuration);
        port.Note($"Self refresh on, as PSR{(Has(PsrConfiguration.Psr2) ? 2 : 1)}");
    }

    /// <summary>It is part of powering down, and so goes on if AUX has failed.</summary>
    public void Disable()
    {
        if (!IsOn)
        {
            return;
        }

        aux.TryWrite(PsrAddress.Configuration, 0);
        if (Has(PsrConfiguration.Psr2))
        {
            aux.TryWrite(PsrAddress.AlpmConfiguration, 0);
        }

        configuration = PsrConfiguration.None;
        LinkRests = false;
    }

    public PsrState ReadState() => (PsrState)(aux.Read(PsrAddress.State, 1)[0] & StateBits);

    public void GiveUp(string cause)
    {
        if (!HasFailed && !settings.Has(SourceBugs.IgnoresPsrErrors))
        {
            HasFailed = true;
            port.Remark("source.psr", Severity.Warning, $"The source gave up on self refresh, since {cause}.");
        }
    }

    /// <summary>Reads the errors, and clears them by writing them back.</summary>
    public void AnswerIrq()
    {
        if (!IsOn || settings.Has(SourceBugs.IgnoresPsrErrors))
        {
            return;
        }

        byte[] status = aux.Read(PsrAddress.Errors, 1 + PsrAddress.State - PsrAddress.Errors);
        if ((status[0] & ErrorBits) != 0)
        {
            aux.Write(PsrAddress.Errors, status[0]);
            GiveUp($"the sink reported the error {status[0]:X2}h in 2006h");
        }

        if ((PsrState)(status[^1] & StateBits) == PsrState.Failed)
        {
            GiveUp("the sink reported an internal error in 2008h");
        }

        bool watchesWakes = Has(PsrConfiguration.Psr2) && !settings.Has(SourceBugs.IgnoresWakeErrors);
        if (watchesWakes && (aux.Read(PsrAddress.AlpmStatus, 1)[0] & WakeErrorBit) != 0)
        {
            aux.Write(PsrAddress.AlpmStatus, WakeErrorBit);
            GiveUp("the sink reported in 200Bh that it did not lock in time after a wake");
        }
    }
}
