using LinkSim.Lab.Rules;
using LinkSim.Lab.Traces;
using LinkSim.Protocol;
using LinkSim.Protocol.Dpcd;

namespace LinkSim.Lab.Reports.Logs;

/// <summary>One reading of the lanes' status, with the levels that the source had announced.</summary>
internal sealed record TrainingRound(BoardTime Time, int Pattern, DriveLevel[] Levels, LinkStatus Status, bool HasRequests);

internal sealed class TrainingAttempt(long number, BoardTime start, int lanes, int rateCode)
{
    public const int MaxRounds = 32;

    public long Number => number;

    public BoardTime Start => start;

    public int Lanes => lanes;

    public int RateCode => rateCode;

    /// <summary>Null if the source never left training.</summary>
    public BoardTime? End { get; set; }

    /// <summary>The first rounds, and the last.</summary>
    public List<TrainingRound> Rounds { get; } = [];

    public long RoundCount { get; set; }

    public bool Trained => Rounds is [.., var last] && last.Status.IsTrained(lanes);
}

/// <summary>Link training as the AUX traffic shows it, so that it serves for any source.</summary>
internal sealed class TrainingLog : ITraceSink
{
    private readonly AuxPairing pairing = new();
    private readonly byte[] settings = new byte[DpcdAddress.DownspreadCtrl - DpcdAddress.LinkBwSet], status = new byte[LinkStatus.Length];
    private readonly RateChoice choice = new();
    private TrainingAttempt? current;
    private long count;

    public HeadAndTail<TrainingAttempt> Attempts { get; } = new(16, 4);

    private int Pattern => Setting(DpcdAddress.TrainingPattern) & 0x0F;

    public void Add<T>(in T e)
        where T : struct, ITraceEvent
    {
        if (e is AuxEvent message && pairing.Take(message) is { } exchange)
        {
            TakeSettings(exchange);
            TakeStatus(exchange);
        }
    }

    private byte Setting(int address) => settings[address - DpcdAddress.LinkBwSet];

    private void TakeSettings(AuxExchange exchange)
    {
        int before = Pattern;
        choice.Take(exchange);
        for (int i = 0; i < settings.Length; i++)
        {
            settings[i] = exchange.Wrote(DpcdAddress.LinkBwSet + i) ?? settings[i];
        }

        if (exchange.Wrote(DpcdAddress.TrainingPattern) is null)
        {
            return;
        }

        int lanes = Math.Clamp(Setting(DpcdAddress.LaneCountSet) & 0x1F, 1, LinkConfiguration.MaxLanes), rate = LinkRate.FromMbps(choice.Mbps ?? 0)?.Code ?? 0;
        if (current is not null && (Pattern == 0 || (Pattern == 1 && (before != 1 || (lanes, rate) != (current.Lanes, current.RateCode)))))
        {
            current.End = exchange.Time;
            current = null;
        }

        if (current is null && Pattern != 0)
        {
            Attempts.Add(current = new TrainingAttempt(++count, exchange.Time, lanes, rate));
        }
    }

    private void TakeStatus(AuxExchange exchange)
    {
        bool read = false, opens = exchange.Read(DpcdAddress.Lane01Status) is not null, requests = exchange.Read(DpcdAddress.AdjustRequest01) is not null;
        for (int i = 0; i < status.Length; i++)
        {
            if (exchange.Read(DpcdAddress.Lane01Status + i) is { } value)
            {
                (status[i], read) = (value, true);
            }
        }

        if (current is not { Rounds: var rounds } || !read)
        {
            return;
        }

        if (opens)
        {
            if (++current.RoundCount > TrainingAttempt.MaxRounds)
            {
                rounds.RemoveAt(rounds.Count - 1);
            }

            DriveLevel[] levels = [.. Enumerable.Range(DpcdAddress.TrainingLane0Set, current.Lanes).Select(address => DriveLevel.FromLaneSet(Setting(address)))];
            rounds.Add(new TrainingRound(exchange.Time, Pattern, levels, LinkStatus.Parse(status), requests));
        }
        else if (rounds is [.., var last])
        {
            // Some sources read the status in pieces.
            rounds[^1] = last with { Status = LinkStatus.Parse(status), HasRequests = last.HasRequests || requests };
        }
    }
}
