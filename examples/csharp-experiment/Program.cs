// Trains a link over a lossy cable with an algorithm of its own: it ignores what the sink asks for, tries every drive
// level, and counts the errors at each.
using LinkSim;
using LinkSim.Lab;

var link = new LinkConfiguration(2, LinkRate.Hbr);
var options = new BenchOptions { Scenario = Scenario.Ideal.With("channel.loss", "24dB") };
using var bench = ManualBench.Open(Panel.Load("N133HCE-GP2"), options);
SourcePort port = bench.Port;

port.SetPin(PanelPin.Vccs, true);
port.WaitForHpd(TimeSpan.FromMilliseconds(200));
for (int swing = 0; swing <= 3; swing++)
{
    for (int preEmphasis = 0; swing + preEmphasis <= 3; preEmphasis++)
    {
        var level = new DriveLevel(swing, preEmphasis);
        Console.WriteLine($"{level}: {Try(level)}");
    }
}

string Try(DriveLevel level)
{
    port.WriteDpcd(DpcdAddress.LinkBwSet, (byte)(link.Rate.Mbps / 270), (byte)link.Lanes);
    port.SetLink(link);
    port.SetDrive(0, level);
    port.SetDrive(1, level);
    bool recovered = Send(TrainingPattern.Tps1, level).HasClockRecovery(link.Lanes);
    bool trained = recovered && Send(TrainingPattern.Tps2, level).IsTrained(link.Lanes);
    port.WriteDpcd(DpcdAddress.TrainingPattern, 0);
    port.SetPattern(TrainingPattern.None);
    long before = port.ReadSymbolErrors().Sum();
    port.Delay(TimeSpan.FromMilliseconds(100));
    long errors = port.ReadSymbolErrors().Sum() - before;
    return trained ? $"trained; errors in 100 ms: {errors}"
        : recovered ? "not equalised"
        : "no clock recovery";
}

LinkStatus Send(TrainingPattern pattern, DriveLevel level)
{
    port.SetPattern(pattern);
    port.WriteDpcd(DpcdAddress.TrainingPattern, (byte)(0x20 | (int)pattern), level.LaneSet, level.LaneSet);
    port.Delay(TimeSpan.FromMicroseconds(400));
    return port.ReadLinkStatus();
}
