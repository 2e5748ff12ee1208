using System.Text.RegularExpressions;
using LinkSim.Formats.Traces;
using LinkSim.Judging.State;

namespace LinkSim.Judging.Rules;

/// <summary><c>kernel.*</c>: a guest's kernel must not warn, crash or hang.</summary>
internal sealed partial class KernelRule(RunFacts facts) : Rule(facts)
{
    public const string Hang = "kernel.hang";
    public const string Oops = "kernel.oops";
    public const string Probe = "kernel.probe";
    public const string Modeset = "kernel.modeset";
    public const string Unmodelled = "gpu.unmodelled";
    public const string Unused = "gpu.unused";
    private const string Warned = "kernel.warning";

    private bool hasLog;

    public override IEnumerable<Claim> Claims =>
        [
            .. Claim.Each(
                [Warned, Oops, Hang],
                Evidence.KernelLog,
                Facts.Shows(Evidence.KernelLog) ? "kernel log" : null
            ),
            .. Claim.Each([Probe, Modeset], Evidence.KernelLog, null),
        ];

    // The kernel may yet go wrong while the driver is taken down.
    public override IEnumerable<string> Exercised => Facts.HasEnded && hasLog ? [Warned, Oops, Hang] : [];

    /// <summary>The rule that a line of a kernel's log breaks, if any.</summary>
    public static string? BrokenBy(string line) =>
        HangLine().IsMatch(line) ? Hang
        : OopsLine().IsMatch(line) ? Oops
        : line.StartsWith("WARNING: ", StringComparison.Ordinal) ? Warned
        : null;

    public override void Add(ITraceEvent e)
    {
        if (e is not KernelEvent line)
        {
            return;
        }

        hasLog = true;
        if (BrokenBy(line.Text) is { } rule && IsFirstBreach(rule))
        {
            string verb = rule switch
            {
                Hang => "reported a hang",
                Oops => "crashed",
                _ => "warned",
            };
            Report(Error(rule, line.LoggedAt, $"The kernel {verb}: {line.Text.TrimEnd('.')}."));
        }
    }

    [GeneratedRegex(@"^(INFO: task .* blocked for more|watchdog: BUG: soft lockup|rcu: INFO: .* stall)")]
    private static partial Regex HangLine();

    [GeneratedRegex(@"^(BUG: |Oops: |kernel BUG at |general protection fault|divide error: |UBSAN: |Kernel panic - )")]
    private static partial Regex OopsLine();
}
