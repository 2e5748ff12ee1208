using System.Text.Json;
using LinkSim.Formats.Traces;
using LinkSim.Judging.Results;
using LinkSim.Judging.State;
using LinkSim.Protocol;

namespace LinkSim.Lab;

/// <summary>The verdict on a run, and what the sink measured. Null stands for what is not known.</summary>
public sealed class RunResult
{
    internal RunResult(IReadOnlyList<Finding> findings) => Findings = findings;

    /// <summary>Whether all that was meant to happen did, and no finding is an error.</summary>
    public bool Passed => Verdict == Verdict.Pass;

    /// <summary>Pass, fail or incomplete.</summary>
    public Verdict Verdict => Verdicts.Of(Findings);

    /// <summary>The link that the last training brought up, or null if it brought none up.</summary>
    public LinkConfiguration? TrainedLink =>
        (Trained, Lanes, Rate) is (true, { } lanes, { } rate) ? new(lanes, rate) : null;

    /// <summary>Errors first, and causes before their symptoms.</summary>
    public IReadOnlyList<Finding> Findings { get; }

    /// <summary>The 8b/10b errors on all lanes while they were locked.</summary>
    public long? SymbolErrors { get; internal init; }

    /// <summary>The whole frames that the sink received, repeats included.</summary>
    public long FramesReceived { get; internal init; }

    /// <summary>The pictures that the source sent.</summary>
    public long? FramesFresh { get; internal init; }

    /// <summary>The frames whose CRC at the sink was not that of the picture sent.</summary>
    public long? FramesMismatched { get; internal init; }

    /// <summary>The CRC of the last whole picture: a frame that the sink received, or its own buffer.</summary>
    public FrameCrc? LastCrc { get; internal init; }

    internal (long Frames, long Pictures, long Bytes, BoardTime Time)? Late { get; init; }

    /// <summary>What the rules measured, for reports. A long run keeps the first of each rule, and its worst.</summary>
    internal IReadOnlyList<Measurement> Measurements { get; init; } = [];

    /// <summary>The frames from an outside source that were the picture expected.</summary>
    internal long? FramesMatched { get; init; }

    internal string? FrameCounts =>
        FramesFresh is { } fresh
            ? $"{fresh} fresh, {(FramesMismatched is { } wrong ? $"{wrong} mismatched" : "none compared")}"
        : FramesMatched is { } matched ? $"{matched} as expected, {FramesMismatched} mismatched"
        : null;

    internal string? PanelName { get; init; }

    internal string? Board { get; init; }

    internal MeasuredMode? Mode { get; init; }

    /// <summary>This and the four below are null where the run did not use the feature.</summary>
    internal SelfRefreshSummary? SelfRefresh { get; init; }

    internal PacketSummary? Packets { get; init; }

    internal BrightnessSummary? Brightness { get; init; }

    internal FrameRateSummary? FrameRates { get; init; }

    internal CompressionSummary? Compression { get; init; }

    /// <summary>Of the panel, which has 1 without MSO.</summary>
    internal int Segments { get; init; } = 1;

    internal bool IsCut => Findings.Any(finding => finding.Rule == "trace.cut");

    internal bool? Trained { get; init; }

    internal string TrainingState =>
        Trained switch
        {
            true => "trained",
            false => "not trained",
            null => "training not judged",
        };

    internal int? Lanes { get; init; }

    internal LinkRate? Rate { get; init; }

    /// <summary>A log may show a rate that no board runs at.</summary>
    internal int? RateMbps
    {
        get => field ?? Rate?.Mbps;
        init;
    }

    /// <summary>The rules that were put to the test, and held.</summary>
    internal IReadOnlyList<string> Held { get; init; } = [];

    /// <summary>The rules that the trace could not bear out.</summary>
    internal IReadOnlyList<NotJudged> NotJudged { get; init; } = [];

    /// <summary>Null unless the trace is of a kernel log.</summary>
    internal LogResult? Log { get; init; }

    /// <summary>What <c>linksim run --json</c> prints.</summary>
    public string ToJson() => JsonDocuments.Create(Write);

    /// <summary>The verdict and the findings, one to a line.</summary>
    public override string ToString() =>
        string.Join('\n', Findings.Select(finding => finding.ToString()).Prepend(Verdict.Name()));

    private void Write(Utf8JsonWriter json)
    {
        json.WriteString("verdict", Verdict.Name());
        json.WriteString("panel", PanelName);
        json.WriteString("board", Board);
        if (Mode is null)
        {
            json.WriteNull("mode");
        }
        else
        {
            json.WriteStartObject("mode");
            Mode.WriteFields(json);
            json.WriteEndObject();
        }

        json.WriteStartObject("link");
        json.WriteBooleanOrNull("trained", Trained);
        json.WriteNumberOrNull("lanes", Lanes);
        json.WriteNumberOrNull("rateMbps", RateMbps);
        json.WriteNumberOrNull("symbolErrors", SymbolErrors);
        json.WriteEndObject();
        json.WriteStartObject("frames");
        json.WriteNumberOrNull("received", Log is null ? FramesReceived : null);
        json.WriteNumberOrNull("fresh", FramesFresh);
        json.WriteNumberOrNull("mismatched", FramesMismatched);
        json.WriteCrc("lastCrc", LastCrc);
        json.WriteNumberOrNull("late", Late?.Frames);
        json.WriteEndObject();
        WriteFeatures(json);
        json.WriteFindings(Findings);
        json.WriteStrings("held", Held);
        json.WriteObjects("notJudged", NotJudged, each =>
        {
            json.WriteString("rule", each.Rule);
            json.WriteString("reason", each.Reason);
        });
        Log?.WriteFields(json);
    }

    private void WriteFeatures(Utf8JsonWriter json)
    {
        WriteSummary("psr", SelfRefresh);
        WriteSummary("packets", Packets);
        WriteSummary("brightness", Brightness);
        WriteSummary("adaptiveSync", FrameRates);
        WriteSummary("compression", Compression);
        if (Segments > 1)
        {
            json.WriteNumber("segments", Segments);
        }

        void WriteSummary(string name, ISummary? summary)
        {
            if (summary is not null)
            {
                json.WriteStartObject(name);
                summary.WriteFields(json);
                json.WriteEndObject();
            }
        }
    }
}
