using System.Numerics;
using LinkSim.Lab.Boards;
using LinkSim.Protocol.Text;

namespace LinkSim.Lab.SelfTest;

internal enum PartOutcome
{
    Passed,

    /// <summary>It works, but not as well as it should. The test goes on.</summary>
    Warning,
    Failed,
    NotTested,
}

/// <summary>What was found of one part of a board.</summary>
/// <param name="Outcome">Passed only for what was really tried.</param>
/// <param name="Detail">What was measured, or why nothing was.</param>
/// <param name="Check">What to look at, after a warning or a failure.</param>
internal sealed record PartResult(PartOutcome Outcome, string Detail, string? Check = null)
{
    public string Name { get; init; } = "";

    public static PartResult Passed(string detail) => new(PartOutcome.Passed, detail);

    public static PartResult Warning(string detail, string check) => new(PartOutcome.Warning, detail, check);

    public static PartResult Failed(string detail, string check) => new(PartOutcome.Failed, detail, check);

    public static PartResult NotTested(string reason) => new(PartOutcome.NotTested, reason);
}

/// <summary>Every part, from the host outwards.</summary>
internal sealed record SelfTestResult(string Board, Gateware? Gateware, IReadOnlyList<PartResult> Parts)
{
    public PartResult? Failure => Parts.FirstOrDefault(part => part.Outcome == PartOutcome.Failed);
}

/// <summary>Names the lines of a bus.</summary>
internal static class BusLines
{
    /// <summary>As in "lane 2" or "lanes 0 and 3".</summary>
    public static string Name(string noun, uint mask) =>
        $"{noun}{(BitOperations.IsPow2(mask) ? "" : "s")} {Words.List(Numbers(mask).Select(bit => $"{bit}"), "and")}";

    /// <summary>As in "lane 2 is" or "lanes 0 and 3 are".</summary>
    public static string NameIs(string noun, uint mask) =>
        $"{Name(noun, mask)} {(BitOperations.IsPow2(mask) ? "is" : "are")}";

    public static IEnumerable<int> Numbers(uint mask) => Enumerable.Range(0, 32).Where(bit => (mask >> bit & 1) != 0);
}

/// <summary>Gathers how the lines of a 32-bit bus differ from what was put on them.</summary>
internal sealed class BusErrors
{
    private uint everHigh;
    private uint everLow;

    /// <summary>The lines that were ever wrong.</summary>
    public uint Wrong { get; private set; }

    public void Compare(ReadOnlySpan<uint> expected, ReadOnlySpan<uint> found)
    {
        for (int i = 0; i < expected.Length; i++)
        {
            Wrong |= expected[i] ^ found[i];
            everHigh |= found[i];
            everLow |= ~found[i];
        }
    }

    public string Describe(string noun)
    {
        (uint Lines, string Fault)[] kinds =
        [
            (Wrong & ~everHigh, "stuck low"),
            (Wrong & ~everLow, "stuck high"),
            (Wrong & everHigh & everLow, "sometimes wrong"),
        ];
        return string.Join(
            "; ",
            kinds.Where(kind => kind.Lines != 0).Select(kind => $"{BusLines.NameIs(noun, kind.Lines)} {kind.Fault}")
        );
    }
}
