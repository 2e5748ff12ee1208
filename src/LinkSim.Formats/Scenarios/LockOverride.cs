using LinkSim.Formats.Files;
using LinkSim.Protocol.Text;
using LinkSim.Protocol.Wire;

namespace LinkSim.Formats.Scenarios;

/// <summary>
/// A <c>[[sink.lock]]</c>: for some rates, lanes and levels, it replaces what the channel would give.
/// </summary>
internal sealed record LockOverride(
    IReadOnlyList<LinkRate> Rates,
    int Lanes,
    int? SwingBelow,
    int? PreEmphasisBelow,
    double Chance,
    LockEntry? Reach,
    int? AskSwing,
    int? AskPreEmphasis,
    double? BitErrorRate
)
{
    public LockEntry FailsOn { get; init; }

    public static LockOverride Read(Setting table)
    {
        table.Only(
            "rate",
            "lanes",
            "swing_below",
            "pre_emphasis_below",
            "chance",
            "reach",
            "ask_swing",
            "ask_pre_emphasis",
            "ber",
            "fails_on"
        );
        return new LockOverride(
            [.. (table["rate"]?.Items ?? []).Select(SettingValues.Rate)],
            table["lanes"] is { } lanes ? lanes.LaneSet() : 0xF,
            table["swing_below"]?.Integer(1, 4),
            table["pre_emphasis_below"]?.Integer(1, 4),
            table["chance"]?.Measure(Quantity.TryPercent, 0, 100, "from \"0%\" to \"100%\"") / 100 ?? 1,
            table["reach"]?.Choice("nothing", "clock-recovery", "everything") switch
            {
                0 => LockEntry.None,
                1 => LockEntry.ClockRecovery,
                2 => LinkStatus.Locked,
                _ => null,
            },
            table["ask_swing"]?.Level(),
            table["ask_pre_emphasis"]?.Level(),
            table["ber"]?.ErrorRate()
        )
        {
            FailsOn = table["fails_on"].FailureBits(),
        };
    }

    public LaneBehaviour Apply(LaneBehaviour given, LinkRate rate, int lane, DriveLevel level) =>
        (Rates.Count > 0 && !Rates.Contains(rate))
        || (Lanes >> lane & 1) == 0
        || level.Swing >= SwingBelow
        || level.PreEmphasis >= PreEmphasisBelow
            ? given
            : new LaneBehaviour(
                (Reach ?? given.Reach) | FailsOn,
                new DriveLevel(AskSwing ?? given.Request.Swing, AskPreEmphasis ?? given.Request.PreEmphasis),
                BitErrorRate ?? given.BitErrorRate
            );
}
