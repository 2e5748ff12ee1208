using System.Text.Json;
using LinkSim.Formats.Traces;
using LinkSim.Protocol.Dpcd;
using LinkSim.Protocol.Link;
using LinkSim.Protocol.Text;

namespace LinkSim.Formats.Trainings;

/// <summary>Tells an attempt at training in words, and in JSON.</summary>
internal static class TrainingStory
{
    public static string Target(this TrainingAttempt attempt) =>
        attempt.Repeater == 0 ? "the sink" : $"repeater {attempt.Repeater}";

    /// <summary>As in "2 x 2.7 Gb/s (rate table entry 3)".</summary>
    public static string Link(this TrainingAttempt attempt) =>
        (attempt.Lanes, attempt.RateMbps) switch
        {
            ({ } lanes, { } mbps) => $"{lanes} x {RateCode.Describe(mbps)}",
            ({ } lanes, null) => $"{Words.Count(lanes, "lane")} at an unknown rate",
            (null, { } mbps) => $"an unknown number of lanes at {RateCode.Describe(mbps)}",
            _ => "an unknown link",
        } + (attempt.RateIndex is { } index ? $" (rate table entry {index})" : "");

    /// <summary>As in "failed in equalisation: lane 0 did not equalise".</summary>
    public static string Outcome(this TrainingAttempt attempt)
    {
        string phase = attempt.Phase switch
        {
            TrainingPhase.ClockRecovery => " in clock recovery",
            TrainingPhase.Equalisation => " in equalisation",
            _ => "",
        };
        string pattern = attempt.Pattern is { } known ? $" with {TrainingRound.NameOf(known)}" : "";
        string levels = attempt.Levels is { } set ? $" at {ByLane(attempt.Width, lane => $"{set[lane]}")}" : "";
        return attempt.Passed switch
        {
            true => $"passed{pattern}{levels}",
            false when attempt.CouldNotStart =>
                $"could not start{(attempt.AuxFailure is { } access ? $": {access}" : "")}",
            false => $"failed{phase}{pattern}{levels}{(Cause(attempt) is { } cause ? $": {cause}" : "")}",
            null => $"was last seen{phase}{pattern}{levels}, and its outcome is not in the log",
        };
    }

    /// <summary>One value if all lanes have it, and else each value with its lanes.</summary>
    public static string ByLane(int lanes, Func<int, string> describe) =>
        Enumerable.Range(0, lanes).GroupBy(describe).ToList() switch
        {
            [var all] => all.Key,
            var groups => string.Join("; ", groups.Select(group => $"{group.Key} on {LaneList(group)}")),
        };

    public static void WriteFields(this TrainingAttempt attempt, Utf8JsonWriter json)
    {
        bool failed = attempt.Passed == false;
        json.WriteNumber("number", attempt.Number);
        json.WriteNumberOrNull("line", attempt.Line);
        json.WriteNumberOrNull("repeater", attempt.Repeater == 0 ? null : attempt.Repeater);
        json.WriteNumberOrNull("lanes", attempt.Lanes);
        json.WriteNumberOrNull("rateMbps", attempt.RateMbps);
        json.WriteNumberOrNull("rateIndex", attempt.RateIndex);
        json.WriteString(
            "outcome",
            attempt.Passed switch
            {
                true => "pass",
                false => "fail",
                null => null,
            }
        );
        json.WriteString(
            "failedIn",
            !failed
                ? null
                : attempt.Phase switch
                {
                    TrainingPhase.ClockRecovery => "clock-recovery",
                    TrainingPhase.Equalisation => "equalisation",
                    _ => null,
                }
        );
        json.WriteBoolean("lostClockRecovery", failed && attempt.LostRecovery);
        json.WriteLanes("failedLanes", failed ? [.. attempt.LanesLacking.Select(lane => (long)lane)] : []);
        WriteSettings(json, attempt.Width, attempt.Pattern, attempt.Levels);
        json.WriteString("story", attempt.Outcome());
        json.WriteNumber("roundCount", attempt.RoundCount);
        json.WriteObjects("rounds", attempt.Rounds, round =>
        {
            WriteSettings(json, attempt.Width, round.Pattern, round.Levels);
            WriteLanes(json, "lock", attempt.Width, lane => (int)round.Status.Lane(lane));
            json.WriteBoolean("aligned", round.Status.Aligned);
            WriteLanes(
                json,
                "askedSwing",
                attempt.Width,
                round.HasRequests ? lane => round.Status.Request(lane).Swing : null
            );
            WriteLanes(
                json,
                "askedPreEmphasis",
                attempt.Width,
                round.HasRequests ? lane => round.Status.Request(lane).PreEmphasis : null
            );
        });
    }

    private static string? Cause(TrainingAttempt attempt)
    {
        if (attempt.AuxFailure is { } failure)
        {
            return failure;
        }

        string lanes = LaneList(attempt.LanesLacking);
        bool any = attempt.LanesLacking.Any();
        if (attempt.LostRecovery)
        {
            return any ? $"clock recovery was lost on {lanes}" : "clock recovery was lost";
        }

        bool wasRecovering = attempt.Phase == TrainingPhase.ClockRecovery;
        if (any)
        {
            return wasRecovering ? $"{lanes} had no clock recovery" : $"{lanes} did not equalise";
        }

        return attempt.LastStatus switch
        {
            null => null,
            _ when wasRecovering => "the source stopped although every lane had clock recovery",
            { Aligned: true } => null,
            _ => "the lanes did not align",
        };
    }

    public static string LaneList(IEnumerable<int> lanes) =>
        $"{(lanes.Count() == 1 ? "lane" : "lanes")} {Words.List(lanes.Select(lane => $"{lane}"), "and")}";

    private static void WriteSettings(Utf8JsonWriter json, int lanes, LinkPattern? pattern, DriveLevel[]? levels)
    {
        json.WriteString("pattern", pattern?.ToString().ToLowerInvariant());
        WriteLanes(json, "swing", lanes, levels is null ? null : lane => levels[lane].Swing);
        WriteLanes(json, "preEmphasis", lanes, levels is null ? null : lane => levels[lane].PreEmphasis);
    }

    private static void WriteLanes(Utf8JsonWriter json, string name, int lanes, Func<int, long>? value)
    {
        if (value is null)
        {
            json.WriteNull(name);
        }
        else
        {
            json.WriteLanes(name, [.. Enumerable.Range(0, lanes).Select(value)]);
        }
    }
}
