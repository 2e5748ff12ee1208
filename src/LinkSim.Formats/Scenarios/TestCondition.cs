using LinkSim.Formats.Files;
using LinkSim.Formats.Panels;
using LinkSim.Lab;
using LinkSim.Protocol.Dpcd;
using LinkSim.Protocol.Text;

namespace LinkSim.Formats.Scenarios;

/// <summary>How a test must end.</summary>
internal enum TestOutcome
{
    Trained,
    Video,
    GivesUp,

    /// <summary>Trained or given up.</summary>
    Either,
    NoTraining,
}

/// <summary>What must follow the first low pulse on HPD after the link is up.</summary>
internal enum AfterPulse
{
    Anything,
    Retrain,
    KeepLink,
}

/// <summary>The <c>[test]</c> of a scenario: its pass condition, as docs/reference/suite.md describes it.</summary>
internal sealed record TestCondition
{
    /// <summary>The number of a test in the DisplayPort 1.4 link layer compliance test specification.</summary>
    public string? ModelledOn { get; init; }

    /// <summary>What to change in a source that fails, as a sentence.</summary>
    public string Advice { get; init; } = "";

    public SourceFeatures Needs { get; init; }

    public TestAction Action { get; init; }

    public TestOutcome Outcome { get; init; }

    public int? Lanes { get; init; }

    public LinkRate? Rate { get; init; }

    /// <summary>The test shows nothing unless a training has failed on the way.</summary>
    public bool FailsFirst { get; init; }

    public IReadOnlyList<int> Reads { get; init; } = [];

    /// <summary>Bits that some write must set, by address.</summary>
    public IReadOnlyDictionary<int, byte> Sets { get; init; } = new Dictionary<int, byte>();

    public bool ReadsEdid { get; init; }

    public bool ReportsEdidChecksum { get; init; }

    public AfterPulse AfterPulse { get; init; }

    public Picture? Pattern { get; init; }

    public bool LightsBacklight { get; init; }

    public bool PowersDown { get; init; }

    /// <summary>The sink will report an error of self refresh, after which the source must switch that off.</summary>
    public bool EndsSelfRefresh { get; init; }

    /// <summary>Rules, or their families, whose errors are only warnings here.</summary>
    public IReadOnlyList<string> Allow { get; init; } = [];

    /// <summary>Rules, or their families, whose warnings are errors here.</summary>
    public IReadOnlyList<string> Strict { get; init; } = [];

    /// <summary>Where the file names rules.</summary>
    public IReadOnlyList<Setting> RuleNames { get; init; } = [];

    public static TestCondition Read(Setting table)
    {
        table.Only(
            "modelled_on",
            "advice",
            "needs",
            "action",
            "outcome",
            "lanes",
            "rate",
            "fails_first",
            "reads",
            "sets",
            "edid",
            "after_pulse",
            "pattern",
            "backlight",
            "power_down",
            "psr_off",
            "allow",
            "strict"
        );
        IReadOnlyList<Setting> Items(string key) => table[key]?.Items ?? [];
        int? edid = table["edid"]?.Choice("read", "checksum");
        return new TestCondition
        {
            ModelledOn = table["modelled_on"] is { } id ? Words.Printable(id.Text) : null,
            Advice = Words.Printable(table["advice"]?.Text ?? ""),
            Needs = (SourceFeatures)
                Items("needs").Aggregate(0, (bits, each) => bits | (1 << each.Choice(SuiteWords.Features))),
            Action = (TestAction)(table["action"]?.Choice(SuiteWords.Actions) ?? 0),
            Outcome = (TestOutcome)(
                table["outcome"]?.Choice("trained", "video", "gives-up", "either", "no-training") ?? 0
            ),
            Lanes = table["lanes"]?.LaneCount(),
            Rate = table["rate"]?.Rate(),
            FailsFirst = table["fails_first"]?.Flag ?? false,
            Reads = [.. Items("reads").Select(each => each.Read(address => DpcdMap.ParseAddress(address.Text)))],
            Sets = PanelFile.ReadDpcd(table["sets"]),
            ReadsEdid = edid is not null,
            ReportsEdidChecksum = edid == 1,
            AfterPulse = (AfterPulse)(1 + (table["after_pulse"]?.Choice("retrain", "keep-link") ?? -1)),
            Pattern = table["pattern"]?.Read(name => Picture.Pattern(name.Text)),
            LightsBacklight = table["backlight"]?.Flag ?? false,
            PowersDown = table["power_down"]?.Flag ?? false,
            EndsSelfRefresh = table["psr_off"]?.Flag ?? false,
            Allow = [.. Items("allow").Select(each => each.Text)],
            RuleNames = [.. Items("allow"), .. Items("strict")],
            Strict = [.. Items("strict").Select(each => each.Text)],
        };
    }
}
