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
        log.Requests == 0
            ? null
            : new(
                "aux",
                "AUX log",
                Html.Of(
                    $"""
                    <p class="hint">{Words.Count(log.Requests, "request")}: {(
                        isFromLog
                            ? "those that succeeded, since a kernel log hides DEFERs and retries"
                            : $"{log.Unanswered} unanswered, {log.Refused} refused or deferred, {log.Retries} repeated"
                    )}.</p>
                    <p class="search" hidden><input id="search" type="search" aria-label="Search the AUX log" placeholder="Search: TRAINING_PATTERN, 202h, no reply, retry"> <output id="matches"></output></p>
                    <table id="log"><thead><tr><th>Time, ms</th><th>Request</th><th>Reply</th><th>Address</th><th>Register</th><th>Bytes</th><th>Meaning</th></tr></thead>
                    {Html.Each(log.Entries.Head, Entry)}
                    {(
                        log.Entries.Dropped > 0
                            ? Html.Of(
                                $"<tbody class='cut'><tr><td colspan='7'>{log.Entries.Dropped} entries are left out here; aux-channel.pcap has every message.</td></tr></tbody>"
                            )
                            : null
                    )}
                    {Html.Each(log.Entries.Tail, Entry)}
                    </table>
                    """
                )
            );

    private static FormattableString Entry(AuxEntry entry)
    {
        if (entry.Note is { } note)
        {
            return $"<tbody class='note'><tr><td class='number'>{entry.Time.Milliseconds:0.000}</td><td colspan='6'>{note}</td></tr></tbody>\n";
        }

        AuxRequest? request = AuxRequest.Parse(entry.Request);
        Html[] parts = [.. Parts(entry, request)];
        string verb = request is not { } known
            ? (entry.Request.Length == 0 ? "none" : "malformed")
            : $"{(known.IsNative ? "" : "I2C ")}{(known.IsRead ? "read" : known.IsWrite ? "write" : "status")} {known.Length}";
        Html? retry = entry.Try > 1 ? Html.Of($" <span class='tag warning'>retry {entry.Try - 1}</span>") : null;
        string kind =
            entry.IsAcknowledged ? ""
            : entry.Reply.Length == 0 ? "tag error"
            : "tag warning";
        return $"""
            <tbody><tr><td class="number" rowspan="{parts.Length}">{entry.Time.Milliseconds:0.000}</td><td class="value" rowspan="{parts.Length}">{verb}{retry}</td>
            <td rowspan="{parts.Length}"><span class="{kind}">{Outcome(entry.Reply)}</span></td>{parts[
                0
            ]}</tr>{Html.Each(parts.Skip(1), part => $"<tr>{part}</tr>")}</tbody>

            """;
    }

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
        Html.Of(
            $"<td class='code'>{address}</td><td class='code'>{name}</td><td class='bytes'>{string.Join(' ', bytes.ToArray().Select(value => $"{value:x2}"))}</td><td>{meaning}</td>"
        );
}
