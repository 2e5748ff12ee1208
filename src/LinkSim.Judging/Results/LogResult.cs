using System.Text.Json;
using LinkSim.Formats.KernelLogs;
using LinkSim.Formats.Traces;
using LinkSim.Formats.Trainings;
using LinkSim.Judging.State;
using LinkSim.Lab;
using LinkSim.Protocol.Dpcd;
using LinkSim.Protocol.Text;

namespace LinkSim.Judging.Results;

/// <summary>The verdict on one AUX channel of a log.</summary>
internal sealed record ChannelResult(
    LogState Log,
    bool? Trained,
    IReadOnlyList<Finding> Findings,
    IReadOnlyList<NotJudged> NotJudged
)
{
    public IReadOnlyList<string> Held { get; init; } = [];

    public Verdict Verdict => Verdicts.Of(Findings);

    public string Summary =>
        string.Join(
            ", ",
            new[]
            {
                Log.HasAuxLines
                    ? $"{Log.Accesses} AUX {(Log.Accesses == 1 ? "exchange" : "exchanges")}"
                    : "no AUX lines",
                Log.FailedAccesses > 0 ? $"{Log.FailedAccesses} failed" : null,
                Log.Trainings.Count == 0 ? "no training" : Words.Count(Log.Trainings.Count, "training"),
                Verdict == Verdict.Fail ? $"fails {Words.List(BrokenRules, "and")}" : null,
            }.OfType<string>()
        );

    private IEnumerable<string> BrokenRules =>
        Findings.Where(finding => finding.Severity == Severity.Error).Select(finding => finding.Rule);
}

/// <summary>What the result of a kernel log has beyond that of a run.</summary>
/// <param name="File">The log's name.</param>
/// <param name="Channel">The channel that the verdict is on.</param>
/// <param name="Channels">All of them.</param>
/// <param name="Edids">The EDIDs that the log prints.</param>
internal sealed record LogResult(
    string File,
    LogState Channel,
    IReadOnlyList<ChannelResult> Channels,
    IReadOnlyList<LoggedEdid> Edids
)
{
    public string Subject => Channel.Sink.Name is { } name ? $"{name} in {File}" : File;

    public string? Hint =>
        Channels.Any(each => each.Log.HasAuxLines) ? null : $"The log has no AUX lines. {KernelLog.CaptureHint}";

    /// <summary>The channel ends with its lanes unlocked, or its sink silent.</summary>
    public bool LinkWentDown =>
        Channels
            .Where(each => each.Log == Channel)
            .SelectMany(each => each.Findings)
            .Any(finding => finding is { Rule: "link.lost" or "aux.failed", Severity: Severity.Error });

    public IEnumerable<TrainingAttempt> Trainings =>
        Channel.Trainings.Attempts.Head.Concat(Channel.Trainings.Attempts.Tail);

    /// <summary>Its name, and the facts about it, for each thing that the log tells of the sink.</summary>
    public IEnumerable<(string Name, string Value)> Facts
    {
        get
        {
            LoggedSink sink = Channel.Sink;
            string?[] offer =
            [
                sink.Capability(DpcdAddress.Revision) is { } revision ? $"DPCD {revision >> 4}.{revision & 15}" : null,
                sink.MaxLanes is { } lanes ? $"up to {Words.Count(lanes, "lane")}" : null,
                sink.MaxRateMbps is { } mbps ? $"up to {RateCode.Describe(mbps)}" : null,
                sink[DpcdAddress.EdpRevision] is { } edp && sink.IsEmbedded
                    ? DpcdMap.At(DpcdAddress.EdpRevision)?.Describe([edp])
                    : null,
            ];
            (string Name, string Value)[] facts =
            [
                ("Sink", string.Join(", ", offer.OfType<string>())),
                ("Rates", string.Join(", ", sink.RatesMbps.Select(RateCode.Describe))),
                .. sink.Modes.Select(mode => ("Mode", LoggedEdid.Describe(mode))),
                .. Edids.Select(edid => ("EDID", $"{edid}")),
            ];
            return facts.Where(fact => fact.Value.Length > 0);
        }
    }

    public void WriteFields(Utf8JsonWriter json)
    {
        LoggedSink sink = Channel.Sink;
        json.WriteStartObject("log");
        json.WriteString("file", File);
        json.WriteNumberOrNull("channel", Channel.Number > 0 ? Channel.Number : null);
        json.WriteObjects("channels", Channels, each =>
        {
            json.WriteNumber("number", each.Log.Number);
            json.WriteString("name", each.Log.Sink.Name);
            json.WriteString("verdict", each.Verdict.Name());
            json.WriteBooleanOrNull("trained", each.Trained);
            json.WriteNumber("exchanges", each.Log.Accesses);
            json.WriteNumber("failedAccesses", each.Log.FailedAccesses);
            json.WriteNumber("trainings", each.Log.Trainings.Count);
        });
        json.WriteStartObject("sink");
        json.WriteNumberOrNull("lanes", sink.MaxLanes);
        json.WriteNumberOrNull("maxRateMbps", sink.MaxRateMbps);
        json.WriteObjects("modes", sink.Modes, mode => LoggedEdid.WriteFields(json, mode));
        json.WriteEndObject();
        json.WriteObjects("registers", sink.Registers.SelectMany(run => DpcdMap.Split(run.Address, run.Bytes)), part =>
        {
            json.WriteNumber("address", part.Address);
            json.WriteString("name", part.Register?.Name);
            json.WriteString("bytes", Convert.ToHexStringLower(part.Bytes.Span));
            json.WriteString("meaning", part.Register?.Describe(part.Bytes.Span));
        });
        json.WriteObjects("edids", Edids, edid => edid.WriteFields(json));
        json.WriteString("hint", Hint);
        json.WriteEndObject();
        json.WriteObjects("trainings", Trainings, attempt => attempt.WriteFields(json));
    }
}
