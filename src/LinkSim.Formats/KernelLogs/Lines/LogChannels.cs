using System.Text.RegularExpressions;
using LinkSim.Formats.Traces;
using LinkSim.Protocol.Text;

namespace LinkSim.Formats.KernelLogs.Lines;

/// <summary>
/// Tells which AUX channel a message is about, and passes its events on behind a <see cref="LogLineEvent"/>. A message
/// may name the channel, its encoder or its connector; one that names none belongs to the channel last in use.
/// </summary>
internal sealed partial class LogChannels(ITraceSink sink, string path)
{
    private readonly List<Channel> channels = [];
    private Channel? current;

    public bool IsEmpty => channels.Count == 0;

    /// <summary>Returns the sink that takes the events of this message.</summary>
    /// <param name="message">The message.</param>
    /// <param name="auxName">The channel that it names, if any.</param>
    /// <param name="isInUse">False for a failure, since drivers try empty connectors between their other work.</param>
    /// <exception cref="InputException">The log has too many channels.</exception>
    public ITraceSink Begin(LogMessage message, string? auxName = null, bool isInUse = true)
    {
        Channel channel = auxName is not null ? ByAuxName(auxName, isInUse) : ByLabels(message);
        current = isInUse ? channel : current;
        Announce(channel, message);
        return sink;
    }

    /// <summary>Lines are missing, and they may have been of any channel.</summary>
    public void MarkGap(LogMessage message)
    {
        foreach (Channel channel in channels.Where(each => !each.EndsInGap))
        {
            Announce(channel, message);
            sink.Add(new LogGapEvent(message.Time));
            channel.EndsInGap = true;
        }
    }

    private void Announce(Channel channel, LogMessage message)
    {
        channel.EndsInGap = false;
        sink.Add(new LogLineEvent(message.Time, message.Line, channel.Number, channel.Name, message.Clock));
    }

    private Channel ByAuxName(string name, bool isInUse)
    {
        if (current?.AuxName == name)
        {
            return current;
        }

        string key = LogMessage.Squeeze(name);
        Channel channel = channels.Find(each => each.AuxKey == key)
            ?? channels.Find(each => each.AuxKey is null && Serves(key, each.Encoder))
            ?? (
                isInUse && current is { AuxKey: null } && (current.Encoder is null || !NamesEncoder(key))
                    ? current
                    : Add()
            );

        // A wrap may have cost one mention a space.
        (channel.AuxKey, channel.AuxName) = (
            key,
            name.Length > (channel.AuxName?.Length ?? 0) ? Words.Printable(name) : channel.AuxName
        );
        return channel;
    }

    private Channel ByLabels(LogMessage message)
    {
        string? connector = Label(Connector(), message);
        string? encoder = Label(Encoder(), message) ?? AmdgpuLinkOf(message);
        bool fitsCurrent =
            current is not null
            && (connector is null || current.Connector is null)
            && (encoder is null || (current.Encoder is null && !NamesEncoder(current.AuxKey)));
        Channel channel = (
            encoder is null ? null : channels.Find(each => Same(each.Encoder, encoder) || Serves(each.AuxKey, encoder))
        )
            ?? (connector is null ? null : channels.Find(each => Same(each.Connector, connector)))
            ?? (fitsCurrent ? current : null)
            ?? Add();
        (channel.Connector, channel.Encoder) = (channel.Connector ?? connector, channel.Encoder ?? encoder);
        return channel;
    }

    private Channel Add()
    {
        channels.Add(
            channels.Count < LogLineEvent.MaxChannels
                ? new Channel(channels.Count + 1)
                : throw new InputException(
                    $"The log {Words.Quote(path)} names more than the limit of {LogLineEvent.MaxChannels} AUX channels."
                )
        );
        return channels[^1];
    }

    private static string? Label(Regex form, LogMessage message) =>
        form.Match(message.Text) is { Success: true } label ? Words.Printable(label.Groups[1].Value.Trim()) : null;

    private static string? AmdgpuLinkOf(LogMessage message) =>
        AmdgpuLink().Match(message.Body) is { Success: true } link ? $"link {link.Groups[1].Value}" : null;

    private static bool Same(string? known, string label) =>
        known is not null && LogMessage.Squeeze(known) == LogMessage.Squeeze(label);

    // i915 calls the channel of encoder "DDI A/PHY A" "AUX A/DDI A/PHY A".
    private static bool Serves(string? auxKey, string? encoder) =>
        encoder is not null && auxKey?.EndsWith("/" + LogMessage.Squeeze(encoder), StringComparison.Ordinal) == true;

    private static bool NamesEncoder(string? auxKey) => auxKey?.Contains("/ddi", StringComparison.Ordinal) == true;

    [GeneratedRegex(@"\[CONNECTOR:(?:[0-9]{1,6}:)?([^\]]{1,40})\]", Forms.LogFields.AnyCase)]
    private static partial Regex Connector();

    [GeneratedRegex(@"\[ENCODER:[0-9]{1,6}:([^\]]{1,40})\]", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex Encoder();

    [GeneratedRegex(@"^(?:beginning|enabling)?link\(?([0-9]{1,2})\)?(?:training|failed)")]
    private static partial Regex AmdgpuLink();

    private sealed class Channel(int number)
    {
        public int Number => number;

        public string? AuxKey { get; set; }

        public string? AuxName { get; set; }

        public string? Connector { get; set; }

        public string? Encoder { get; set; }

        public bool EndsInGap { get; set; }

        public string? Name =>
            (AuxName ?? Encoder) is not { } name ? Connector
            : Connector is null ? name
            : $"{name} ({Connector})";
    }
}
