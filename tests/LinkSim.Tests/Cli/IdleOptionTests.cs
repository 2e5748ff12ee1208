using LinkSim.Tests.Support;

namespace LinkSim.Tests.Cli;

/// <summary>Nothing on a command line is passed over in silence.</summary>
[TestClass]
public sealed class IdleOptionTests : IDisposable
{
    private const string Soak = "soak --db @a.db --plan steady --panel @tiny.toml --iterations 1";

    private readonly TempFolder folder = new();

    public IdleOptionTests() => folder.Write("tiny.toml", TinyPanels.Text());

    public void Dispose() => folder.Dispose();

    [TestMethod]
    [DataRow("test --filter aux.defer --")]
    [DataRow("test --filter aux.defer -- ")]
    [DataRow("test --filter aux.defer --  argument")]
    [DataRow(Soak + " --")]
    [DataRow(Soak + " -- ")]
    public void AnEmptyCommandIsRefused(string line)
    {
        Run(line).ExpectRefusal("no command after --");
        Assert.IsFalse(File.Exists(folder["a.db"]));
    }

    [TestMethod]
    [DataRow("test --scenario aux.defer --panel @tiny.toml", "--wired junk --timeout 1s", "--timeout and --wired have")]
    [DataRow("test --scenario aux.defer --panel @tiny.toml", "--settle 1s -- true", "--settle has")]
    [DataRow(Soak, "--set source.t8=30ms -- true", "source.t8 has")]
    [DataRow(Soak, "--frames 500 --lanes 4 -- true", "--frames and --lanes have")]
    [DataRow(Soak + " --frames 1", "--outage-limit 1s", "--outage-limit has")]
    [DataRow("soak --show-plan", "--iterations 3", "--iterations has")]
    [DataRow("soak --show-plan", "-- true", "The command 'true' has")]
    [DataRow("sweep --panel @tiny.toml --axis lanes=4", "--lanes 2", "--lanes has")]
    [DataRow("sweep --panel @tiny.toml --axis channel.loss=1dB", "--set channel.loss=2dB", "channel.loss has")]
    [DataRow("sweep --panel @tiny.toml --axis seed=1", "-v", "--verbose has")]
    [DataRow("aux read 0 --set source.t1=1ms", "--set source.pwm=1kHz", "source.pwm has")]
    [DataRow("watch --duration 1ms --set sink.t3=50ms", "--set source.t1=1ms", "source.t1 has")]
    [DataRow("run --panel @tiny.toml --frames 1", "--set source.sleep=5ms", "source.sleep has")]
    [DataRow("aux read 0", "--set source.psr=true", "source.psr has")]
    [DataRow("aux read 0", "--set sink.psr_faults=dead", "sink.psr_faults has")]
    [DataRow("aux read 0 --set sink.psr=1 --set sink.psr_resync=3", "--set sink.dsc_slices=2", "sink.dsc_slices has")]
    [DataRow("aux read 0", "--set sink.backlight_kept_bits=9", "sink.backlight_kept_bits has")]
    [DataRow("aux read 0", "--set sink.refresh_shorten=1ms", "sink.refresh_shorten has")]
    [DataRow("run --panel @tiny.toml --frames 1", "--set source.psr_hold=5ms", "source.psr_hold has")]
    [DataRow("panel show N133BGE-E51 --json", "--toml", "--toml has")]
    [DataRow("panel import @edid.txt", "--force", "--force has")]
    [DataRow("boards udev-rule", "--json", "--json has")]
    public void AnOptionWithNoEffectIsWarnedOf(string line, string idle, string subject)
    {
        folder.Write("edid.txt", Convert.ToHexString(Panel.Load("N133BGE-E51").Edid.ToArray()));
        Outcome warned = Run($"{line} {idle}");
        Assert.Contains($"linksim: warning: {subject} no effect", warned.Error);
        Assert.AreNotEqual(2, warned.Code, warned.Error);

        File.Delete(folder["a.db"]);
        // Without it there is no warning, even with a command.
        Assert.DoesNotContain("no effect", Run(line == Soak ? $"{line} -- true" : line).Error);
    }

    [TestMethod]
    public void ASoakPassesTheRampOfARailToACommand()
    {
        Outcome outcome = Run($"{Soak} --set source.t1=30ms -- true");

        Assert.DoesNotContain("no effect", outcome.Error);
        Assert.Contains("--set source.t1=30ms", outcome.Out + outcome.Error);
    }

    private Outcome Run(string line) =>
        Linksim.Run([.. line.Split(' ').Select(word => word is ['@', .. var name] ? folder[name] : word)]);
}
