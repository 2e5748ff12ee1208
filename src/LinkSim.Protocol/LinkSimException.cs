namespace LinkSim;

/// <summary>A failure that LinkSim can explain in one sentence.</summary>
public abstract class LinkSimException : Exception
{
    private protected LinkSimException(string message, Exception? cause)
        : base(message, cause) { }
}

/// <summary>A name, value or file cannot be used. The program exits with 2.</summary>
public sealed class InputException : LinkSimException
{
    internal InputException(string message, Exception? cause = null)
        : base(message, cause) { }
}

/// <summary>The board or its connection failed. The program exits with 3.</summary>
public sealed class BoardException : LinkSimException
{
    internal BoardException(string message, Exception? cause = null)
        : base(message, cause) { }
}

/// <summary>The link under test failed, so that the source cannot go on. The program exits with 1.</summary>
public sealed class LinkException : LinkSimException
{
    internal LinkException(string rule, string message)
        : base(message, null)
    {
        Rule = rule;
    }

    /// <summary>The rule under which the failure is reported, such as <c>link.training</c>.</summary>
    public string Rule { get; }
}
