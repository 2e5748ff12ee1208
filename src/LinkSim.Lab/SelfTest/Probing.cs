using System.Numerics;
using LinkSim.Lab.Boards;
using LinkSim.Protocol.Text;
using LinkSim.Protocol.Wire;

namespace LinkSim.Lab.SelfTest;

/// <summary>Ways of asking a board what it sees.</summary>
internal static class Probing
{
    /// <summary>5 ms at least, in which the transceivers can try twice to change their rate.</summary>
    private const int Tries = 20;

    /// <summary>Why the board cannot show these signals, or null if it can.</summary>
    public static PartResult? Lacks(this BoardClient client, BoardSignals signals, string what) =>
        client.Probe() switch
        {
            null => PartResult.NotTested("this gateware is too old to tell"),
            { } report when !report.Has(signals) => PartResult.NotTested($"this board has no {what}"),
            _ => null,
        };

    public static ProbeReport Look(this BoardClient client, ProbeActions actions = ProbeActions.None) =>
        client.Probe(actions) ?? default;

    /// <summary>The first report that is good, or else the last.</summary>
    public static ProbeReport LookUntil(this BoardClient client, Func<ProbeReport, bool> isGood)
    {
        ProbeReport report = client.Look();
        for (int tried = 1; tried < Tries && !isGood(report); tried++)
        {
            report = client.Look();
        }

        return report;
    }

    /// <summary>The bits of one field, moved down to bit 0.</summary>
    public static uint Field(this BoardSignals signals, BoardSignals field) =>
        (uint)(signals & field) >> BitOperations.TrailingZeroCount((uint)field);

    /// <summary>As in "6 rates from 1.62 Gb/s to 5.4 Gb/s".</summary>
    public static string Rates(this BoardClient client)
    {
        LinkRate[] rates = [.. client.Capabilities.LinkRates];
        return rates is [var lowest, .., var highest]
            ? $"{rates.Length} rates from {lowest} to {highest}"
            : Words.Count(rates.Length, "rate");
    }
}
