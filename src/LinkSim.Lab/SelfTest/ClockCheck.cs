using LinkSim.Lab.Boards;
using LinkSim.Protocol.Wire;

namespace LinkSim.Lab.SelfTest;

/// <summary>Counts the memory's clock, and the link's at each rate, against the FT601's.</summary>
internal sealed class ClockCheck(BoardClient client)
{
    /// <summary>Five times what a count can be out by at the lowest rate.</summary>
    private const double Tolerance = 0.005;

    private const double UsbMhz = 100;
    private const string Reference = "the transceivers' 135 MHz reference, and their dividers for this rate";
    private const string SystemClock = "the 200 MHz system clock, and the memory controller's settings";

    public PartResult Run()
    {
        if (client.Lacks(BoardSignals.Clocks, "clocks") is { } lack)
        {
            return lack;
        }

        // No register may be written until the link's clock is known to run, since the write would wait for it.
        ProbeReport idle = client.LookUntil(report => report.LinkCount != 0 && Unlocked(report) == 0);
        if (Stopped(idle, "") is { } stopped)
        {
            return stopped;
        }

        // An uncalibrated memory explains a late start, and is the next part's to report.
        if (client.Capabilities.IsUnready && !idle.Low.HasFlag(BoardSignals.Calibrated))
        {
            return PartResult.Failed(
                "the memory or the link's clock works now, but came too late for the core's reset",
                "the power supply; then press the reset button"
            );
        }

        foreach (LinkRate rate in client.Capabilities.LinkRates)
        {
            if (AtRate(rate) is { } failure)
            {
                return failure;
            }
        }

        client.Write(Register.Link, 0);
        return PartResult.Passed(
            $"the memory's is {ProbeReport.Mhz(idle.MemoryCount):0.0} MHz, and the link's is right at {client.Rates()}"
        );
    }

    private static bool IsNear(double ratio) => Math.Abs(ratio - 1) <= Tolerance;

    private static uint Unlocked(ProbeReport report) => (report.Low & report.Wired).Field(BoardSignals.PllLocked);

    private static PartResult? Stopped(ProbeReport report, string when)
    {
        if (Unlocked(report) is not 0 and var lanes)
        {
            return PartResult.Failed($"the PLL of {BusLines.Name("lane", lanes)} is not locked{when}", Reference);
        }

        if (report.LinkCount == 0)
        {
            return PartResult.Failed($"the link's clock has stopped{when}", Reference);
        }

        return report.MemoryCount == 0 ? PartResult.Failed("the memory's clock has stopped", SystemClock) : null;
    }

    private PartResult? AtRate(LinkRate rate)
    {
        double LinkRatio(ProbeReport report) => ProbeReport.Mhz(report.LinkCount) / ProbeReport.LinkMhz(rate);

        client.Write(Register.Link, TransmitterState.LinkWord(new LinkConfiguration(1, rate), false, false));
        ProbeReport report = client.LookUntil(each => IsNear(LinkRatio(each)) && Unlocked(each) == 0);
        if (Stopped(report, $" at {rate}") is { } stopped)
        {
            return stopped;
        }

        double link = LinkRatio(report);
        double memory = ProbeReport.Mhz(report.MemoryCount) / ProbeReport.MemoryMhz;

        // The two come from different oscillators, so if they agree it is the one they are counted against that is out.
        if (!IsNear(link) && !IsNear(memory) && IsNear(link / memory))
        {
            return PartResult.Failed(
                $"the FT601's clock is {UsbMhz / memory:0.0} MHz, not {UsbMhz}",
                "the FT601's configuration, with 'linksim boards configure'"
            );
        }

        if (!IsNear(memory))
        {
            return PartResult.Failed(
                $"the memory's clock is {ProbeReport.Mhz(report.MemoryCount):0.0} MHz, not {ProbeReport.MemoryMhz}",
                SystemClock
            );
        }

        return IsNear(link)
            ? null
            : PartResult.Failed(
                $"the link's clock is {ProbeReport.Mhz(report.LinkCount):0.0} MHz at {rate}, "
                    + $"not {ProbeReport.LinkMhz(rate)}",
                Reference
            );
    }
}
