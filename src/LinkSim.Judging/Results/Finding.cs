namespace LinkSim.Lab;

/// <summary>Something that a rule found.</summary>
public sealed class Finding
{
    internal Finding(string rule, Severity severity, long? timeUs, string message) =>
        (Rule, Severity, TimeUs, Message) = (rule, severity, timeUs, message);

    /// <summary>The rule's name, such as <c>frame.crc</c>.</summary>
    public string Rule { get; }

    /// <summary>Whether it fails the run.</summary>
    public Severity Severity { get; }

    /// <summary>The board's time in microseconds, if it is known.</summary>
    public long? TimeUs { get; }

    /// <summary>The value that the rule measured, with its unit, if it has one.</summary>
    public string? Measured { get; internal init; }

    /// <summary>The limit that the value broke, in words.</summary>
    public string? Limit { get; internal init; }

    /// <summary>What was found, for a person to read. The wording may change from one release to the next.</summary>
    public string Message { get; }

    /// <summary>It tells of something that was meant to happen and did not, so the run cannot pass.</summary>
    internal bool LeavesIncomplete { get; init; }

    /// <summary>The rule and the message.</summary>
    public override string ToString() => $"{Rule}: {Message}";

    /// <summary>Whether its rule is one of these, or of a family among them.</summary>
    internal bool IsAmong(IEnumerable<string> names) =>
        names.Any(name =>
            Rule.Equals(name, StringComparison.OrdinalIgnoreCase)
            || Rule.StartsWith(name + '.', StringComparison.OrdinalIgnoreCase)
        );

    internal Finding With(Severity? severity = null, string? message = null) =>
        new(Rule, severity ?? Severity, TimeUs, message ?? Message)
        {
            Measured = Measured,
            Limit = Limit,
            LeavesIncomplete = LeavesIncomplete,
        };
}
