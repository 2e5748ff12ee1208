using System.Globalization;
using System.Text;
using System.Text.Json.Nodes;
using LinkSim.Tests.Support;

namespace LinkSim.Tests.Logs;

/// <summary>Writes a made-up kernel log in the form that Linux prints, one millisecond to a line.</summary>
internal sealed class MadeLog
{
    /// <summary>DPCD 1.2, 2 x 2.7 Gb/s, enhanced framing, ASSR.</summary>
    public const string PlainCapabilities = "12 0a 82 01 00 00 01 80 02 00 00 00 00 09 00";

    private readonly List<string> lines = [];
    private string channel = "AUX A/DDI A/PHY A";
    private long microseconds = 12_000_000;

    public IReadOnlyList<string> Lines => lines;

    /// <summary>Two lanes, of which the second needs swing 1 to equalise.</summary>
    public static MadeLog Passing() =>
        new MadeLog()
            .Recover()
            .Read(0x202, "17 00 80 00 10 00")
            .Write(0x103, "00 01")
            .Read(0x202, "77 00 81 00 10 00")
            .Write(0x102, "00");

    public static Outcome Check(string text, params string[] options) => Check(Encoding.UTF8.GetBytes(text), options);

    public static Outcome Check(byte[] content, params string[] options)
    {
        using var folder = new TempFolder();
        return Linksim.Run(["check", folder.Write("dmesg", content), .. options]);
    }

    public static string[] Rules(JsonNode list) =>
        [.. list.AsArray().Select(each => (string)each["rule"] + ((string)each["severity"] == "warning" ? "?" : ""))];

    public MadeLog On(string name)
    {
        channel = name;
        return this;
    }

    /// <summary>Moves the next line's stamp, either way.</summary>
    public MadeLog Shift(long us)
    {
        microseconds += us;
        return this;
    }

    public MadeLog Raw(string line)
    {
        lines.Add(line);
        return this;
    }

    public MadeLog Say(string function, string message)
    {
        microseconds += 1000;
        string seconds = (microseconds / 1e6).ToString("0.000000", CultureInfo.InvariantCulture).PadLeft(12);
        return Raw($"[{seconds}] i915 0000:00:02.0: [drm:{function} [drm_display_helper]] {message}");
    }

    public MadeLog Driver(params string[] messages) =>
        messages.Aggregate(this, (log, message) => log.Say("intel_dp_link_train_phy", message));

    public MadeLog Read(int address, string bytes, int? ret = null, string function = "drm_dp_dpcd_read") =>
        Access(function, address, "->", bytes, ret);

    public MadeLog Write(int address, string bytes) => Access("drm_dp_dpcd_write", address, "<-", bytes, null);

    public MadeLog Begin(string link = "0a 82") => Write(0x100, link).Write(0x102, "21 00 00");

    public MadeLog Recover(string capabilities = PlainCapabilities, string link = "0a 82", string pattern = "22") =>
        Read(0, capabilities).Begin(link).Read(0x202, "11 00 80 00 00 00").Write(0x102, $"{pattern} 00 00");

    public MadeLog Repeat(int times, Func<MadeLog, MadeLog> step) =>
        Enumerable.Range(0, times).Aggregate(this, (log, _) => step(log));

    /// <summary>
    /// Fails unless the findings are exactly these, with "?" after a warning, and the exit code agrees.
    /// </summary>
    public JsonNode Finds(string rules, params string[] options)
    {
        Outcome outcome = Check(ToString(), ["--json", .. options]);
        string[] found = Rules(outcome.Json["findings"] ?? new JsonArray());
        Assert.AreEqual(
            rules,
            string.Join(' ', found.Where(rule => rule != "log.incomplete?")),
            outcome.Json["findings"] + outcome.Error
        );

        // Only a link that is seen to train earns a pass.
        bool fails = found.Any(rule => !rule.EndsWith('?'));
        string verdict =
            fails ? "fail"
            : outcome.Json["link"]["trained"] is null ? "incomplete"
            : "pass";
        Assert.AreEqual(verdict, (string)outcome.Json["verdict"]);
        return outcome
            .Expect(rules.Split(' ', StringSplitOptions.RemoveEmptyEntries).Any(rule => !rule.EndsWith('?')) ? 1 : 0)
            .Json;
    }

    public override string ToString() => string.Concat(lines.Select(line => line + "\n"));

    private MadeLog Access(string function, int address, string arrow, string bytes, int? ret)
    {
        string count = (ret ?? bytes.Split(' ').Length).ToString(CultureInfo.InvariantCulture).PadLeft(3);
        return Say(function, $"{channel}: 0x{address:x5} AUX {arrow} (ret={count}) {bytes}".TrimEnd());
    }
}
