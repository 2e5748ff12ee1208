using LinkSim.Protocol.AuxChannel;
using LinkSim.Protocol.Dpcd;
using LinkSim.Protocol.Text;
using LinkSim.Reports.Digests;

namespace LinkSim.Reports.Pages;

/// <summary>
/// The AUX log, decoded. Each exchange is a group of rows, one to a register, which the search box shows or hides.
/// </summary>
internal static class AuxSection
{
    public static Section? Create(AuxLog log, bool isFromLog) =>
        log.Requests == 0 ? null : new("aux", "AUX log", Body(log, isFromLog));

    private static Html Body(AuxLog log, bool isFromLog)
    {
        string outcomes = isFromLog
            ? "those that succeeded, since a kernel log hides DEFERs and retries"
            : $"{log.Unanswered} unanswered, {log.Refused} refused or deferred, {log.Retries} repeated";
        string[] headings = ["Time, ms", "Request", "Reply", "Address", "Register", "Bytes", "Meaning"];
        Html? cut =
            log.Entries.Dropped > 0
                ? Html.Of($"<tbody class='cut'><tr><td colspan='7'>{log.Entries.Dropped} entries are left out here; ")
                    .Add($"aux-channel.pcap has every message.</td></tr></tbody>")
                : null;
        Html search = Html.Of($"<input id=\"search\" type=\"search\" aria-label=\"Search the AUX log\" ")
            .Add($"placeholder=\"Search: TRAINING_PATTERN, 202h, no reply, retry\">");
        return Html.Of(
            $"""
            <p class="hint">{Words.Count(log.Requests, "request")}: {outcomes}.</p>
            <p class="search" hidden>{search} <output id="matches"></output></p>
            <table id="log"><thead><tr>{Html.Each(headings, heading => $"<th>{heading}</th>")}</tr></thead>
            {Html.Each(log.Entries.Head, Entry)}
            {cut}
            {Html.Each(log.Entries.Tail, Entry)}
            </table>
            """
        );
    }

    private static FormattableString Entry(AuxEntry entry)
    {
        double time = entry.Time.Milliseconds;
        if (entry.Note is { } note)
        {
            Html cells = Html.Of($"<td class='number'>{time:0.000}</td><td colspan='6'>{note}</td>");
            return $"<tbody class='note'><tr>{cells}</tr></tbody>\n";
        }

        AuxRequest? request = AuxRequest.Parse(entry.Request);
        Html[] parts = [.. Parts(entry, request)];
        string verb = request switch
        {
            { } known => $"{(known.IsNative ? "" : "I2C ")}{Verb(known)} {known.Length}",
            null when entry.Request.Length == 0 => "none",
            null => "malformed",
        };
        Html? retry = entry.Try > 1 ? Html.Of($" <span class='tag warning'>retry {entry.Try - 1}</span>") : null;
        string kind =
            entry.IsAcknowledged ? ""
            : entry.Reply.Length == 0 ? "tag error"
            : "tag warning";
        Html timeCell = Html.Of($"<td class=\"number\" rowspan=\"{parts.Length}\">{time:0.000}</td>");
        Html laterRows = Html.Each(parts.Skip(1), part => $"<tr>{part}</tr>");
        Html outcome = Html.Of($"<span class=\"{kind}\">{Outcome(entry.Reply)}</span>");
        return $"""
            <tbody><tr>{timeCell}<td class="value" rowspan="{parts.Length}">{verb}{retry}</td>
            <td rowspan="{parts.Length}">{outcome}</td>{parts[0]}</tr>{laterRows}</tbody>

            """;
    }

    private static string Verb(AuxRequest request) =>
        request switch
        {
            { IsRead: true } => "read",
            { IsWrite: true } => "write",
            _ => "status",
        };

    private static string Outcome(byte[] reply) =>
        reply.Length == 0
            ? "no reply"
            : (AuxReplyCode)(reply[0] & 0xF0) switch
            {
                AuxReplyCode.Ack => "ACK",
                AuxReplyCode.Nack => "NACK",
                AuxReplyCode.Defer => "DEFER",
                AuxReplyCode.I2cNack => "I2C NACK",
                AuxReplyCode.I2cDefer => "I2C DEFER",
                _ => $"invalid {reply[0]:X2}h",
            };

    private static IEnumerable<Html> Parts(AuxEntry entry, AuxRequest? parsed)
    {
        if (parsed is not { } request)
        {
            return [Part("", "", entry.Request.Length > 0 ? entry.Request : entry.Reply, "")];
        }

        ReadOnlyMemory<byte> data =
            !request.IsRead ? request.Data
            : entry.IsAcknowledged ? entry.Reply.AsMemory(1)
            : default;
        if (!request.IsNative)
        {
            string device = request.Address switch
            {
                AuxRequest.EdidAddress => "EDID",
                AuxRequest.SegmentAddress => "EDID segment",
                _ => "",
            };
            return
            [
                Part(
                    $"{request.Address:X2}h",
                    device,
                    data,
                    (request.Command & AuxCommand.MiddleOfTransaction) == 0 ? "stop"
                        : request.Length == 0 ? "address only"
                        : ""
                ),
            ];
        }

        return data.IsEmpty
            ? [Part($"{request.Address:X3}h", DpcdMap.At(request.Address)?.Name, data, "")]
            : DpcdMap
                .Split(request.Address, data)
                .Select(part =>
                    Part(
                        $"{part.Address:X3}h",
                        part.Register?.Name,
                        part.Bytes,
                        part.Register?.Describe(part.Bytes.Span)
                    )
                );
    }

    private static Html Part(string address, string? name, ReadOnlyMemory<byte> bytes, string? meaning) =>
        Html.Of($"<td class='code'>{address}</td><td class='code'>{name}</td>")
            .Add($"<td class='bytes'>{string.Join(' ', bytes.ToArray().Select(value => $"{value:x2}"))}</td>")
            .Add($"<td>{meaning}</td>");
}
