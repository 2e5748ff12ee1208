using LinkSim.Formats.Files;
using LinkSim.Protocol;
using LinkSim.Protocol.Dpcd;
using LinkSim.Protocol.Edid;
using LinkSim.Protocol.Text;

namespace LinkSim.Formats.Panels;

/// <summary>The keys that offer adaptive sync.</summary>
internal sealed class RefreshKeys
{
    private readonly bool? isOffered;
    private readonly RefreshRange? range;
    private readonly BoardTime? lengthen;
    private readonly BoardTime? shorten;

    public RefreshKeys(Setting table)
    {
        if (table["refresh_range"] is { } given)
        {
            bool isFlag = bool.TryParse(given.ToToml().Trim('"'), out bool flag);
            isOffered = !isFlag || flag;
            range = isFlag ? null : ReadRange(given);
        }

        lengthen = ReadStep(table["refresh_lengthen"]);
        shorten = ReadStep(table["refresh_shorten"]);
    }

    public static string[] Names => ["refresh_range", "refresh_lengthen", "refresh_shorten"];

    public void ApplyTo(IDictionary<int, byte> dpcd)
    {
        if (isOffered is not { } offered)
        {
            return;
        }

        const int Extended = DpcdAddress.ExtendedCapabilities + FeatureAddress.PortCount;
        dpcd.PutBits(FeatureAddress.PortCount, FeatureAddress.CanIgnoreMsaBit, offered);
        dpcd.PutBits(FeatureAddress.SyncFeatures, FeatureAddress.SyncPacketBit, offered);
        if (dpcd.ContainsKey(Extended))
        {
            dpcd.PutBits(Extended, FeatureAddress.CanIgnoreMsaBit, offered);
        }
    }

    /// <summary>On a panel without a range the limits of a step do nothing.</summary>
    public byte[] ApplyTo(byte[] edid, IEnumerable<double> modesHz)
    {
        if (isOffered == false)
        {
            return RefreshRange.RemoveFrom(edid);
        }

        RefreshRange? own = RefreshRange.Of(edid);
        if ((range ?? own ?? (isOffered == true ? Suiting([.. modesHz]) : null)) is not { } wanted)
        {
            return edid;
        }

        wanted = wanted with
        {
            MaxLengthening = Step(lengthen ?? own?.MaxLengthening),
            MaxShortening = Step(shorten ?? own?.MaxShortening),
        };
        return wanted == own ? edid : wanted.WriteTo(edid);
    }

    private static BoardTime? Step(BoardTime? limit) => limit == BoardTime.Zero ? null : limit;

    // Like the commonest real range, 40 to 60 Hz.
    private static RefreshRange Suiting(double[] modesHz)
    {
        int most = (int)Math.Clamp(Math.Round(modesHz.Max()), 2, RefreshRange.MostHz);
        return new RefreshRange((int)Math.Clamp(Math.Min(modesHz.Min(), most * 2 / 3), 1, byte.MaxValue), most);
    }

    private static RefreshRange ReadRange(Setting setting)
    {
        const string Expected = "must be true, false, or the least and the most hertz, as in [48, 120]";
        static int Hertz(Setting end, int most) =>
            (int)
                end.Measure(
                    text => Quantity.TryParse(text, ("", 1), ("Hz", 1)) is { } hz && double.IsInteger(hz) ? hz : null,
                    1,
                    most,
                    $"whole hertz from 1 to {most}"
                );
        RefreshRange read = setting.Items is [var min, var max]
            ? new RefreshRange(Hertz(min, byte.MaxValue), Hertz(max, RefreshRange.MostHz))
            : throw setting.Error(Expected);
        return read.MinHz < read.MaxHz ? read : throw setting.Error(Expected);
    }

    private static BoardTime? ReadStep(Setting? setting)
    {
        BoardTime? step = setting?.Duration();
        long nanoseconds = step?.Nanoseconds ?? 0;
        bool fits =
            nanoseconds % (1000 * RefreshRange.StepMicroseconds) == 0
            && nanoseconds <= 1000 * RefreshRange.MostStepMicroseconds;
        return setting is null || fits
            ? step
            : throw setting.Error($"must be a multiple of 0.25ms up to 63.75ms, as DisplayID has it, not {setting}");
    }
}
