using LinkSim.Formats.Traces;
using LinkSim.Protocol;
using LinkSim.Protocol.AuxChannel;
using LinkSim.Protocol.Dpcd;
using LinkSim.Protocol.Text;

namespace LinkSim.Host.Output;

/// <summary>
/// Decoded AUX traffic as it comes. A run of I2C transfers is one line, and polling shows only when its answer changes.
/// </summary>
internal sealed class LiveAux(LiveScreen screen)
{
    private const int MaxRemembered = 256,
        FieldsWidth = 96;

    private readonly Dictionary<(AuxCommand, int), string> shown = [];
    private readonly Dictionary<string, string> meanings = [];
    private (BoardTime Time, AuxRequest Request)? unanswered;
    private (BoardTime End, long Bytes, long Transfers) i2c;

    public void OnRequest(BoardTime time, AuxRequest? request)
    {
        ShowSilence();
        unanswered = request is { } known ? (time, known) : null;
    }

    public void OnExchange(in AuxExchange exchange)
    {
        unanswered = null;
        AuxRequest request = exchange.Request;
        if (
            !request.IsNative
            && request.Address is AuxRequest.EdidAddress or AuxRequest.SegmentAddress
            && exchange.Code == AuxReplyCode.Ack
        )
        {
            i2c = (exchange.Time, i2c.Bytes + (request.IsRead ? exchange.Data.Length : 0), i2c.Transfers + 1);
        }
        else if (!request.IsNative || exchange.Code != AuxReplyCode.Ack)
        {
            Show(exchange.Time, request, $"{exchange}");
        }
        else
        {
            ShowDpcd(exchange);
        }
    }

    /// <summary>Shows what has been held back since before <paramref name="time"/>.</summary>
    public void Flush(BoardTime time)
    {
        if (i2c.End <= time)
        {
            ShowEdid();
        }

        if (unanswered?.Time <= time)
        {
            ShowSilence();
        }
    }

    /// <summary>After a change of state, the same access is news again.</summary>
    public void Forget() => shown.Clear();

    public void ShowEdid()
    {
        if (i2c.Transfers > 0)
        {
            screen.Print(
                i2c.End,
                $"  AUX read EDID: {Words.Count(i2c.Bytes, "byte")} in {Words.Count(i2c.Transfers, "transfer")}"
            );
            i2c = default;
        }
    }

    // Of several registers, only those are spelt out whose meaning has changed, or is not that of zero at first.
    private void ShowDpcd(in AuxExchange exchange)
    {
        var parts = DpcdMap.Split(exchange.Request.Address, exchange.Data).ToList();
        List<string> lines = [];
        string only = "";
        foreach (var part in parts)
        {
            if (part.Register is not { } register || register.Describe(part.Bytes.Span) is not { Length: > 0 } meaning)
            {
                continue;
            }

            bool isNews = meanings.TryGetValue(register.Name, out string? before)
                ? meaning != before
                : part.Bytes.Span.ContainsAnyExcept((byte)0);
            (meanings[register.Name], only) = (meaning, parts.Count == 1 ? $" ({meaning})" : "");
            if (isNews && parts.Count > 1)
            {
                string field = $"{register.Name}: {meaning}";
                lines =
                    lines is [.. var full, var last] && last.Length + field.Length < FieldsWidth
                        ? [.. full, $"{last} | {field}"]
                        : [.. lines, field];
            }
        }

        if (Show(exchange.Time, exchange.Request, $"{exchange}{only}"))
        {
            lines.ForEach(line => screen.Print(null, $"      {line}"));
        }
    }

    private void ShowSilence()
    {
        if (unanswered is var (time, request))
        {
            string bus = request.IsNative ? "" : "I2C ";
            string action = request.IsRead ? "read" : "write";
            Show(time, request, $"{bus}{action} {request.Address:X3}h: no reply");
            unanswered = null;
        }
    }

    private bool Show(BoardTime time, in AuxRequest request, string text)
    {
        if (shown.Count >= MaxRemembered)
        {
            Forget();
        }

        if (shown.GetValueOrDefault((request.Command, request.Address)) == text)
        {
            return false;
        }

        shown[(request.Command, request.Address)] = text;
        ShowEdid();
        screen.Print(time, $"  AUX {text}");
        return true;
    }
}
