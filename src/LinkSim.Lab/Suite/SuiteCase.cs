namespace LinkSim.Lab.Suite;

/// <summary>One scenario as it is to be played.</summary>
/// <param name="Name">For tables and for its folder.</param>
/// <param name="Origin">What loads it in another process: a built-in name, or a full path.</param>
/// <param name="Scenario">With any settings laid over it.</param>
/// <param name="IsNamed">The user asked for this one, so it is played on any panel.</param>
internal sealed record SuiteCase(string Name, string Origin, Scenario Scenario, bool IsNamed = false);
