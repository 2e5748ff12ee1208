using LinkSim.Lab;
using LinkSim.Lab.Boards;
using LinkSim.Protocol;
using LinkSim.Protocol.Link;
using LinkSim.Protocol.Wire;
using LinkSim.Tests.Support;

namespace LinkSim.Tests.Boards;

/// <summary>A bench whose trace is kept, with short ways to talk to its board directly.</summary>
internal sealed class Rig : IDisposable
{
    public Rig(string board, Panel panel = null, string settings = "", string folder = null, long seed = 0) =>
        Bench = Bench.Open(
            panel ?? TinyPanels.Default,
            new BenchOptions
            {
                Board = board,
                Observer = Trace,
                Scenario = Set(settings),
                Seed = seed,
                OutputFolder = folder,
            }
        );

    public Bench Bench { get; }

    public TraceLog Trace { get; } = new();

    public BoardClient Client => Bench.Client;

    /// <summary>A built-in scenario's name, or KEY=VALUE, with semicolons between them.</summary>
    public static Scenario Set(string settings) =>
        settings
            .Split(';', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries)
            .Aggregate(Scenario.Ideal, (scenario, each) =>
                each.Split('=', 2) is [var key, var value] ? scenario.With(key, value) : Scenario.Load(each)
            );

    /// <summary>One request and its reply, both in hex.</summary>
    public string Aux(string request) =>
        Hex(Client.Aux(Convert.FromHexString(request.Replace(" ", "", StringComparison.Ordinal))));

    public string Read(int address, int count = 1) => Hex(Bench.ReadDpcd(address, count));

    public WaitCondition Wait(int microseconds, WaitCondition until = WaitCondition.None) =>
        Client.Wait(BoardTime.FromMicroseconds(microseconds), until);

    public void Transmit(int lanes, LinkRate rate, LinkPattern pattern)
    {
        Client.Write(Register.Pattern, (uint)pattern);
        Client.Write(Register.Link, TransmitterState.LinkWord(new LinkConfiguration(lanes, rate), true, false));
    }

    /// <summary>Sends noise, and returns the result whether or not the source gave up.</summary>
    public RunResult Run(int frames = 3)
    {
        try
        {
            Bench.Send(Picture.Pattern("noise"), frames);
        }
        catch (LinkException) { }

        return Bench.Finish();
    }

    public void Dispose() => Bench.Dispose();

    private static string Hex(byte[] bytes) => string.Join(' ', bytes.Select(value => $"{value:x2}"));
}

internal static class ResultAssertions
{
    public static string Error(this RunResult result, string rule)
    {
        Assert.IsFalse(result.Passed);
        Finding finding = result.Findings.FirstOrDefault(each => each.Rule == rule && each.Severity == Severity.Error);
        Assert.IsNotNull(finding, $"No {rule} in: {result}");
        return finding.Message;
    }

    public static RunResult Clean(this RunResult result)
    {
        Assert.IsEmpty(result.Findings, result.ToString());
        return result;
    }
}
