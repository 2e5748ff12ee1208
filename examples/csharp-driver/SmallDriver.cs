using LinkSim.Lab;

namespace LinkSim.Examples;

/// <summary>A source that powers a panel, reads it, trains the best link that works, and powers down.</summary>
internal sealed class SmallDriver(SourcePort port)
{
    private const int Tries = 5;

    private byte[] capabilities = [];

    public void Run()
    {
        port.SetPin(PanelPin.Vccs, true);
        port.WaitForHpd(TimeSpan.FromMilliseconds(210));
        try
        {
            capabilities = port.ReadDpcd(DpcdAddress.Revision, 15);
            port.ReadEdid();
            port.WriteDpcd(DpcdAddress.SetPower, 1);
            port.WriteDpcd(DpcdAddress.EdpConfigurationSet, (byte)(capabilities[DpcdAddress.EdpConfigurationCap] & 1));
            port.Report(Links().Any(Train));
        }
        finally
        {
            port.SetLink(null);
            port.SetPin(PanelPin.Vccs, false);
        }
    }

    private IEnumerable<LinkConfiguration> Links() =>
        from lanes in (int[])[4, 2, 1]
        from rate in (LinkRate[])[LinkRate.Hbr2, LinkRate.Hbr, LinkRate.Rbr]
        where lanes <= (capabilities[DpcdAddress.MaxLaneCount] & 0x1F)
        where rate.Mbps <= 270 * capabilities[DpcdAddress.MaxLinkRate]
        select new LinkConfiguration(lanes, rate);

    private bool Train(LinkConfiguration link)
    {
        port.WriteDpcd(DpcdAddress.LinkBwSet, (byte)(link.Rate.Mbps / 270), (byte)link.Lanes);
        port.SetLink(link);
        var levels = new DriveLevel[link.Lanes];
        bool trained =
            Phase(TrainingPattern.Tps1, levels, status => status.HasClockRecovery(link.Lanes))
            && Phase(TrainingPattern.Tps2, levels, status => status.IsTrained(link.Lanes));
        port.WriteDpcd(DpcdAddress.TrainingPattern, 0);
        port.SetPattern(TrainingPattern.None);
        return trained;
    }

    private bool Phase(TrainingPattern pattern, DriveLevel[] levels, Func<LinkStatus, bool> isDone)
    {
        port.SetPattern(pattern);
        port.WriteDpcd(DpcdAddress.TrainingPattern, (byte)(0x20 | (int)pattern));
        for (int round = 0; round < Tries; round++)
        {
            for (int lane = 0; lane < levels.Length; lane++)
            {
                port.SetDrive(lane, levels[lane]);
            }

            port.WriteDpcd(DpcdAddress.TrainingLane0Set, [.. levels.Select(level => level.LaneSet)]);
            port.Delay(
                TimeSpan.FromMicroseconds(Math.Max(400, 4000 * (capabilities[DpcdAddress.TrainingInterval] & 0x7F)))
            );
            LinkStatus status = port.ReadLinkStatus();
            if (isDone(status))
            {
                return true;
            }

            for (int lane = 0; lane < levels.Length; lane++)
            {
                var (swing, preEmphasis) = status[lane].Request;
                levels[lane] = new DriveLevel(Math.Min(swing, 3 - preEmphasis), preEmphasis);
            }
        }

        return false;
    }
}
