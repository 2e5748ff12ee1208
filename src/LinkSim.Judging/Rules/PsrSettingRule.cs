using LinkSim.Formats.Traces;
using LinkSim.Judging.State;
using LinkSim.Lab;
using LinkSim.Protocol.Dpcd;

namespace LinkSim.Judging.Rules;

/// <summary>
/// What a source switches on for self refresh. <c>psr.offered</c>: only what the sink offers, which is a warning until
/// the source enters. <c>psr.early-update</c>, <c>psr.vrr</c> and <c>psr.replay</c> warn of settings that upset panels.
/// </summary>
internal sealed class PsrSettingRule(RunFacts facts) : PsrRule(facts)
{
    private const string Offered = "psr.offered",
        EarlyUpdate = "psr.early-update",
        Vrr = "psr.vrr",
        Replay = "psr.replay";

    private bool hadBoth,
        hadReplay;

    public override IEnumerable<Claim> Claims =>
        [
            .. new[] { Offered, EarlyUpdate, Vrr }.Select(rule => Claim(rule, Evidence.Aux, "self refresh")),
            // No sink here offers Panel Replay, so this is only ever reported.
            new(Replay, Evidence.Aux, null),
        ];

    public override void Add(ITraceEvent e)
    {
        if (Psr.JustAsked)
        {
            Check(Offered, Severity.Error, Unoffered() ?? AlpmIsOff());
        }

        if (Facts.Exchange is not { Request.IsWrite: true } exchange)
        {
            return;
        }

        if (
            Psr.IsOn
            && (exchange.Wrote(PsrAddress.Configuration) ?? exchange.Wrote(PsrAddress.AlpmConfiguration)) is not null
        )
        {
            Check(Offered, Severity.Warning, Unoffered());
            Check(EarlyUpdate, Severity.Warning, EarlyPacket());
        }

        JudgeVrr();
        if (exchange.Wrote(FeatureAddress.ReplayConfiguration) is { } replay)
        {
            JudgeReplay(isOn: (replay & 1) != 0);
        }
    }

    private string? Unoffered() =>
        Facts.Offers.SelfRefresh switch
        {
            null => "Self refresh was switched on in 170h, but the sink offers none; read 070h first.",
            { Version: SelfRefreshOffer.Psr1 } when Psr.Has(PsrConfiguration.Psr2) =>
                "PSR2 was switched on in 170h, but the sink offers only PSR1 in 070h; leave bit 6 clear.",
            { HasAlpm: false } when Psr.Has(PsrConfiguration.Psr2) =>
                "PSR2 was switched on in 170h, but it needs ALPM, which the sink does not offer in 02Eh; use PSR1.",
            { HasAlpm: false } when Facts.Dpcd.Alpm.HasFlag(AlpmConfiguration.On) =>
                "ALPM was switched on in 116h, but the sink does not offer it in 02Eh.",
            _ => null,
        };

    // Drivers write 116h before 170h or after it, so it counts only at an entry.
    private string? AlpmIsOff() =>
        Psr.Has(PsrConfiguration.Psr2) && !Facts.Dpcd.Alpm.HasFlag(AlpmConfiguration.On)
            ? "The source entered PSR2 without ALPM; set bit 0 of 116h first."
            : null;

    private string? EarlyPacket() =>
        Psr.Has(PsrConfiguration.EarlyUpdatePacket) && Facts.Offers.SelfRefresh is not { TakesEarlyUpdatePacket: true }
            ? "170h bit 4 sends an update's packet a line early, which the sink does not allow in 3F0h; "
                + "many panels then misplace the update, so use PSR1."
            : null;

    private void JudgeVrr()
    {
        const string Both =
            "Self refresh is on while 107h bit 7 lets frames vary, which upsets many panels; use one of them.";
        bool hasBoth = Psr.IsOn && Facts.Dpcd.IgnoresMsaTiming;
        if (Psr.IsOn)
        {
            Check(Vrr, Severity.Warning, hasBoth && !hadBoth ? Both : null);
        }

        hadBoth = hasBoth;
    }

    private void JudgeReplay(bool isOn)
    {
        if (isOn && !hadReplay)
        {
            string late =
                Facts.Link.IsUp || Facts.Dpcd.IsTraining ? " It must also be switched on before training." : "";
            Check(
                Replay,
                Severity.Warning,
                $"Panel Replay was switched on in 1B0h, but the sink does not offer it in 0B0h.{late}"
            );
        }

        hadReplay = isOn;
    }
}
