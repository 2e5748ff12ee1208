using LinkSim.Formats.Files;
using LinkSim.Protocol.Dpcd;

namespace LinkSim.Formats.Panels;

/// <summary>The keys that offer self refresh.</summary>
internal sealed class SelfRefreshKeys(Setting table)
{
    private const int ObeysSetPower = 0x80;

    private readonly int? version = table["psr"]?.Choice("0", "1", "2");
    private readonly int? setup = table["psr_setup"] is { } given ? ReadSetup(given) : null;
    private readonly int? resync = table["psr_resync"]?.Integer(0, SelfRefreshOffer.MaxResyncFrames);
    private readonly int? lines = table["psr_granularity"]?.Integer(1, byte.MaxValue);
    private readonly bool? early = table["psr_early_update"]?.Flag;

    public static string[] Names => ["psr", "psr_setup", "psr_resync", "psr_granularity", "psr_early_update"];

    public bool Offers => version > 0;

    /// <summary>On a sink without self refresh the keys other than <c>psr</c> do nothing.</summary>
    public void ApplyTo(IDictionary<int, byte> dpcd)
    {
        if (version == 0)
        {
            dpcd.Put(DpcdAddress.PsrSupport, 0);
        }

        SelfRefreshOffer? offer = SelfRefreshOffer.Read(dpcd.At);
        if (Offers)
        {
            bool isPsr2 = version == 2;
            offer = (offer ?? new SelfRefreshOffer()) with
            {
                Version = isPsr2 ? SelfRefreshOffer.Psr2WithY : SelfRefreshOffer.Psr1,
                NeedsY = isPsr2,
                HasAlpm = isPsr2,
            };
            dpcd.PutBits(DpcdAddress.EdpGeneralCap, ObeysSetPower, true);
            OfferSettings.RaiseRevision(dpcd, isPsr2 ? "1.4a" : "1.3");
        }

        if (offer is null || Array.TrueForAll(Names, name => table[name] is null))
        {
            return;
        }

        offer = offer with
        {
            SetupMicroseconds = setup ?? offer.SetupMicroseconds,
            ResyncFrames = resync ?? offer.ResyncFrames,
            Granularity = lines is not null || offer.Granularity,
            LineGranularity = lines ?? offer.LineGranularity,
            EarlyUpdate = early is { } allowed ? (allowed ? 1 : 0) : offer.EarlyUpdate,
        };
        offer.WriteTo(dpcd);
    }

    private static int ReadSetup(Setting setting)
    {
        const int Most = SelfRefreshOffer.MaxSetupMicroseconds;
        const int Step = SelfRefreshOffer.SetupStepMicroseconds;
        long nanoseconds = setting.Duration().Nanoseconds;
        return nanoseconds <= Most * 1000 && nanoseconds % (Step * 1000) == 0
            ? (int)(nanoseconds / 1000)
            : throw setting.Error($"must be a multiple of {Step}us up to {Most}us, as DPCD 071h has it, not {setting}");
    }
}
