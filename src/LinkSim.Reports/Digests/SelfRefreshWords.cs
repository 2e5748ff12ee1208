using LinkSim.Protocol.Dpcd;
using LinkSim.Protocol.Text;
using LinkSim.Protocol.Wire;

namespace LinkSim.Reports.Digests;

/// <summary>What reports and live views call the sink's states and errors.</summary>
internal static class SelfRefreshWords
{
    private static readonly (PsrErrors Error, string Name)[] Errors =
    [
        (PsrErrors.Crc, "a CRC error"),
        (PsrErrors.Storage, "a storage error"),
        (PsrErrors.Packet, "a damaged VSC packet"),
        (PsrErrors.Wake, "no lock after a wake"),
    ];

    public static string Of(PsrState state) =>
        state switch
        {
            PsrState.Inactive => "inactive",
            PsrState.Entering => "entering",
            PsrState.Active => "active",
            PsrState.Updating => "updating",
            PsrState.Leaving => "leaving",
            _ => "failed",
        };

    public static string Of(PsrErrors errors) =>
        Words.List(Errors.Where(each => errors.HasFlag(each.Error)).Select(each => each.Name), "and");

    /// <summary>A sentence for a new state, and one for new errors.</summary>
    public static IEnumerable<string> OfChange(SinkStatus before, SinkStatus after)
    {
        if (after.State() != before.State())
        {
            yield return $"Self refresh: {Of(after.State())}";
        }

        if ((after.Errors() & ~before.Errors()) is var raised and not PsrErrors.None)
        {
            yield return $"The sink flags {Of(raised)}";
        }
    }
}
