using LinkSim.Tests.Support;

namespace LinkSim.Tests.Cli;

[TestClass]
public sealed class DecimalCommaTests
{
    [TestMethod]
    [DataRow("run --panel N133HCE-GP2 --frames 1")]
    [DataRow("test --filter aux.defer")]
    public void EveryCommandRefusesADecimalComma(string command) =>
        Linksim.Run([.. command.Split(' '), "--set", "channel.loss=19,5dB"]).ExpectRefusal("decimal point", "19.5dB");
}
