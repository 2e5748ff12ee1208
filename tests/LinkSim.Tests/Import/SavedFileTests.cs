using System.Text;
using LinkSim.Lab;
using LinkSim.Tests.Support;

namespace LinkSim.Tests.Import;

[TestClass]
public sealed class SavedFileTests
{
    private const string Faults = """
        format = 1
        [channel]
        loss = "9.5dB"
        [sink]
        edid = "bad-checksum"
        hpd = "wired"
        [source]
        t4 = "0.25ms"
        fallback = "rising"

        """;

    private static readonly Func<string, byte[]>[] Savings =
    [
        text => [.. Encoding.UTF8.Preamble, .. Encoding.UTF8.GetBytes(text)],
        text => [.. Encoding.Unicode.Preamble, .. Encoding.Unicode.GetBytes(text.ReplaceLineEndings("\r\n"))],
        text => [.. Encoding.BigEndianUnicode.Preamble, .. Encoding.BigEndianUnicode.GetBytes(text)],
        Encoding.Unicode.GetBytes,
        text => Encoding.UTF8.GetBytes(text.ToUpperInvariant().ReplaceLineEndings("\r\n")),
        text => Encoding.UTF8.GetBytes(text.ToLowerInvariant()),
    ];

    [TestMethod]
    public void PanelAndScenarioFilesGiveTheSameRunHoweverSavedAndInAnyLocale()
    {
        using var folder = new TempFolder();
        string[] Arguments(Func<string, byte[]> save) =>
            [
                "run",
                "--panel",
                folder.Write("panel", save(TinyPanels.Text())),
                "--scenario",
                folder.Write("scenario", save(Faults)),
                "--frames",
                "2",
                "--json",
            ];
        string clean = Linksim.Run(Arguments(Encoding.UTF8.GetBytes)).Expect(0).Out;
        Assert.Contains("edid.read", clean);
        foreach (Func<string, byte[]> save in Savings)
        {
            Assert.AreEqual(clean, Linksim.Run(Arguments(save)).Expect(0).Out, ignoreCase: true);
        }

        // Turkish has a decimal comma, and an I whose lower case is not i.
        Assert.AreEqual(
            clean,
            Linksim
                .Start(Arguments(Savings[4]), ("LC_ALL", "tr_TR.UTF-8"), ("LANG", "tr_TR.UTF-8"))
                .Finish()
                .Expect(0)
                .Out,
            ignoreCase: true
        );
    }

    [TestMethod]
    public void EveryBuiltInFileMeansTheSameInCapitals()
    {
        using var folder = new TempFolder();
        string Shown(string panel) => Linksim.Run("panel", "show", panel).Expect(0).Out;
        foreach (string name in Panel.BuiltInNames)
        {
            Assert.AreEqual(
                Shown(name),
                Shown(folder.Write("panel", Savings[4](Panel.Load(name).FileText))),
                ignoreCase: true
            );
        }

        string tiny = folder.Write("tiny", TinyPanels.Text());
        string Run(byte[] scenario) =>
            Linksim
                .Run(
                    "run",
                    "--panel",
                    tiny,
                    "--scenario",
                    folder.Write("scenario", scenario),
                    "--frames",
                    "1",
                    "--json"
                )
                .Out;
        foreach (string text in Scenario.BuiltInNames.Select(name => Scenario.Load(name).FileText))
        {
            Assert.AreEqual(Run(Encoding.UTF8.GetBytes(text)), Run(Savings[4](text)), ignoreCase: true);
        }
    }
}
