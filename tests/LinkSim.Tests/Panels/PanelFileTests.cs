using System.Text;
using System.Text.RegularExpressions;
using CsCheck;
using LinkSim.Tests.Support;

namespace LinkSim.Tests.Panels;

[TestClass]
public sealed class PanelFileTests
{
    private static readonly string Clean = Panel.Load("N133HCG-G52").FileText;

    [TestMethod]
    public void HowAFileWasSavedMakesNoDifference()
    {
        using var folder = new TempFolder();
        string crlf = Clean.ReplaceLineEndings("\r\n"),
            expected = Linksim.Run("panel", "show", "N133HCG-G52").Expect(0).Out;
        byte[][] forms =
        [
            [.. Encoding.UTF8.Preamble, .. Encoding.UTF8.GetBytes(crlf)],
            [.. Encoding.Unicode.Preamble, .. Encoding.Unicode.GetBytes(crlf)],
            Encoding.BigEndianUnicode.GetBytes(Clean),
            Encoding.UTF8.GetBytes(Clean.ReplaceLineEndings("\r")),
            Encoding.UTF8.GetBytes(Regex.Replace(Clean, @"(?m)^\[*\w+(\]+| =)", key => key.Value.ToUpperInvariant())),
        ];
        Assert.AreSequenceEqual(
            forms.Select(_ => expected),
            forms.Select(form => Linksim.Run("panel", "show", folder.Write("panel.toml", form)).Expect(0).Out)
        );
    }

    [TestMethod]
    [DataRow("lanes = 2", "lane = 2", "line 5: lane is not a known key; the nearest is lanes.")]
    [DataRow("lanes = 2", "lanes = 3", "line 5: lanes must be 1, 2 or 4, not 3.")]
    [DataRow("lanes = 2", "", "tiny.toml: the file needs a value for lanes.")]
    [DataRow("lanes = 2", "lanes = 2\nLANES = 4", "line 6: LANES is given twice.")]
    [DataRow("lanes = 2", "lanes = = 2", "line 5: this is not valid TOML")]
    [DataRow("format = 1", "format = 2", "reads only format 1; upgrade LinkSim.")]
    [DataRow("max_rate = 2.7", "max_rate = 3", "line 6: max_rate is wrong. The link rate '3' is not supported")]
    [DataRow(" 00 aa\n", "\n", "edid has 126 bytes")]
    [DataRow("h_total = 2250", "h_total = 1900", "mode.h_total must be a whole number from 1921 to 65535, not 1900.")]
    [DataRow("refresh = 48", "refresh = 75", "within 1 Hz of the 48 Hz")]
    [DataRow("typ = 2250", "typ = 2300", "typ between its min and max")]
    [DataRow("\"80ms\"", "80", "power.t8.min must be a time up to 60s with its unit")]
    [DataRow("[backlight]", "[dpcd]\n0x7ff = \"00 00\"\n[backlight]", "reaches 800h")]
    public void AMistakeIsNamedWithItsLine(string right, string wrong, string message) =>
        Assert.Contains(
            message,
            Assert
                .ThrowsExactly<InputException>(() =>
                    TinyPanels.Parse(Clean.Replace(right, wrong, StringComparison.Ordinal))
                )
                .Message
        );

    [TestMethod]
    public void WithoutModesThoseOfTheEdidAreUsed() =>
        Assert.AreSequenceEqual(
            Panel.Load("N133HCG-G52").Modes.Select(mode => mode.Timing),
            TinyPanels.Parse(Clean.Split("[[mode]]")[0]).Modes.Select(mode => mode.Timing)
        );

    [TestMethod]
    public void ADamagedFileIsReadOrRefusedButNeverCrashes()
    {
        int refused = 0;
        Gen.Select(
                Gen.Int[0, Clean.Length - 9],
                Gen.Int[0, 8],
                Gen.OneOf(
                    "",
                    "\"",
                    "[",
                    "]]",
                    "{",
                    "=",
                    ".",
                    "\n",
                    "-1",
                    "9999999999999999999999",
                    "nan",
                    "1979-05-27",
                    "\0"
                )
            )
            .ForAll(1500, test =>
            {
                try
                {
                    var (at, removed, inserted) = test;
                    TinyPanels.Parse(Clean.Remove(at, removed).Insert(at, inserted));
                }
                catch (InputException e)
                {
                    Assert.MatchesRegex("^tiny.toml[^\n]*$", e.Message);
                    refused++;
                }
            });
        Assert.IsGreaterThan(500, refused);
    }

    [TestMethod]
    [DataRow("a = ", "[")]
    [DataRow("a = ", "{b=")]
    [DataRow("a", ".a")]
    public void EndlessNestingIsRefused(string start, string level) =>
        Assert.ThrowsExactly<InputException>(() =>
            TinyPanels.Parse(start + string.Concat(Enumerable.Repeat(level, 100_000)) + " = 1")
        );

    [TestMethod]
    public void TheManualsExampleRuns()
    {
        using var folder = new TempFolder();
        string example = Regex
            .Match(
                File.ReadAllText(Path.Combine(Surroundings.Root, "docs/reference/panels.md")),
                "(?s)```toml\n(.*?)```"
            )
            .Groups[1]
            .Value;
        Assert.AreEqual(
            "pass",
            (string)
                Linksim.Run("run", "--panel", folder.Write("mine.toml", example), "--frames", "1", "--json").Json[
                    "verdict"
                ]
        );
    }
}
