using System.Text;
using LinkSim.Tests.Support;

namespace LinkSim.Tests.Import;

[TestClass]
public sealed class EdidFormTests : IDisposable
{
    private readonly TempFolder folder = new();

    public static IEnumerable<string> FormNames => Samples.Forms.Keys;

    public void Dispose() => folder.Dispose();

    [TestMethod]
    [DynamicData(nameof(FormNames))]
    public void EveryFormGivesTheBytesHoweverItWasSavedOrMailed(string form)
    {
        foreach (byte[] edid in new[] { Samples.Plain, Samples.With(Samples.Cta), Samples.Extended })
        {
            AssertReadInEveryGuise(edid, Samples.Forms[form](edid));
        }
    }

    [TestMethod]
    [DataRow("xxd")]
    [DataRow("xxd -a")]
    [DataRow("xxd -p")]
    [DataRow("xxd -i")]
    [DataRow("xxd -e")]
    [DataRow("xxd -g1 -u")]
    [DataRow("xxd -g4 -c8")]
    [DataRow("xxd -c32")]
    [DataRow("hexdump")]
    [DataRow("hexdump -v")]
    [DataRow("hexdump -x")]
    [DataRow("hexdump -C")]
    [DataRow("od -tx1")]
    [DataRow("od -x")]
    [DataRow("od -Ax -tx1z")]
    [DataRow("od -Ad -tx1")]
    [DataRow("od -An -v -tx1")]
    public void WhatRealProgramsPrintIsRead(string command)
    {
        AssertReadInEveryGuise(Samples.Plain, Samples.Printed(command, Samples.Plain));
        AssertReadInEveryGuise(Samples.Extended, Samples.Printed(command, Samples.Extended));
    }

    [TestMethod]
    [DataRow("hexdump -C")]
    [DataRow("od -Ax -tx1")]
    [DataRow("betterdisplay")]
    [DataRow("ddcutil")]
    [DataRow("nvidia")]
    public void ARowMayBeWrappedAmongItsBytes(string form)
    {
        string text = Samples.Forms.TryGetValue(form, out var print)
            ? print(Samples.Extended)
            : Samples.Printed(form, Samples.Extended);
        for (int width = 48; width <= 53; width++)
        {
            string wrapped = string.Join(
                '\n',
                text.Split('\n').SelectMany(line => line.Chunk(width)).Select(part => new string(part))
            );
            Seeded.AssertSame(Samples.Extended, Panel.Load(folder.Write("edid", wrapped)).Edid.Span, wrapped);
        }
    }

    [TestMethod]
    public void AddressesThatCountUpAreNoLineNumbers()
    {
        string dump = folder.Write("dpcd", "2200: 14\n2201: 1e\n2202: 82\n2203: 01\n");
        var json = Linksim.Run("panel", "import", dump, "--json").Expect(0).Json;
        Assert.AreEqual((2, 8100), ((int)json["lanes"], (int)json["maxRateMbps"]));
    }

    [TestMethod]
    public void ABinaryIsReadWhateverItsName() =>
        Seeded.AssertSame(Samples.Extended, Panel.Load(folder.Write("panel.toml", Samples.Extended)).Edid.Span);

    [TestMethod]
    public void SeveralEdidsAreListedAndOneCanBeChosen()
    {
        string xrandr = Samples.Forms["xrandr"](Samples.Extended);
        string text = folder.Write(
            "xrandr.txt",
            xrandr + Samples.Forms["xrandr"](Samples.Other).Replace("eDP-1", "DP-2", StringComparison.Ordinal) + xrandr
        );
        Linksim
            .Run("panel", "show", text)
            .ExpectRefusal("2 different EDIDs", "#1 CMN1376 (eDP-1, line 3)", "(DP-2, ", "xrandr.txt#1");
        Linksim.Run("panel", "show", text + "#3").ExpectRefusal("no EDID #3");
        Assert.AreEqual(
            1366,
            (int)Linksim.Run("run", "--panel", text + "#2", "--frames", "1", "--json").Expect(0).Json["mode"]["width"]
        );
        foreach (
            string joined in new[]
            {
                folder.Write("cat", [.. Samples.Extended, .. Samples.Other]),
                folder.Write("hex", Samples.Rows([.. Samples.Extended, .. Samples.Other])),
            }
        )
        {
            Assert.Contains("2 different EDIDs in one dump", Linksim.Run("panel", "show", joined).Expect(0).Error);
            Seeded.AssertSame(Samples.Extended, Panel.Load(joined + "#1").Edid.Span);
            Seeded.AssertSame(Samples.Other, Panel.Load(joined + "#2").Edid.Span);
        }
    }

    [TestMethod]
    public void WhatIsCutShortIsRefusedWithTheCause()
    {
        void Refused(string text, params string[] words) =>
            Linksim.Run("panel", "show", folder.Write("cut", text)).ExpectRefusal(words);
        string[] driver = Samples.Forms["driver"](Samples.Plain).Split('\n');
        Refused(
            string.Join('\n', Samples.Forms["xrandr"](Samples.Extended).Split('\n')[..12]),
            "cut short",
            "160 bytes"
        );
        Refused(Samples.Forms["ioreg"](Samples.Plain)[..81], "cut short");
        Refused(string.Join('\n', [.. driver[..3], .. driver[4..]]), "after 48 bytes", "00000040 on line 4");
        Refused(
            Samples.Forms["i2cdump"](Samples.Plain).Replace("36 36", "XX XX", StringComparison.Ordinal),
            "after 54 bytes",
            "XX"
        );
        Refused(Samples.Rows(Samples.Extended[..176]) + "*\n" + Samples.Rows(Samples.Extended[240..256]), "cut short");
        Refused("", "is empty");
        Refused("Dear all, the panel stays dark.\n", "holds no EDID");
        Linksim.Run("panel", "show", folder.Write("cut", Samples.Plain[..100])).ExpectRefusal("100 bytes");
    }

    [TestMethod]
    public void AnEdidWithoutAHeaderIsTakenWhereTheKernelNamesIt()
    {
        Panel panel = Panel.Load(folder.Write("dmesg", Samples.Rows(new byte[128], lead: _ => "\t[00] ZERO ")));
        Seeded.AssertSame(new byte[128], panel.Edid.Span);
        Assert.Contains("header", panel.Warnings[0]);
    }

    private void AssertReadInEveryGuise(byte[] edid, string text)
    {
        string mail =
            "On 12 Dec 2025, at 10:42, someone wrote:\n> Here it is, face 2 face:\n>\n"
            + $"> {text.Replace("\n", "\n> ", StringComparison.Ordinal)}\n\nThanks, added.\n-- \n";
        byte[][] guises =
        [
            Encoding.UTF8.GetBytes(text),
            [.. Encoding.Unicode.Preamble, .. Encoding.Unicode.GetBytes(text.ReplaceLineEndings("\r\n"))],
            Encoding.Latin1.GetBytes(
                $"Gr\u00FC\u00DFe\r{text.ReplaceLineEndings("\r").Replace("\t", "    ", StringComparison.Ordinal)}"
            ),
            Encoding.UTF8.GetBytes(mail),
            Encoding.UTF8.GetBytes(
                string.Concat(text.Split('\n').Select((line, i) => $"{95 + i}{(i == 0 ? ':' : '-')}{line}\n"))
            ),
            Encoding.UTF8.GetBytes(string.Concat(text.Split('\n').Select((line, i) => $"{7 + i, 6}\t{line}\n"))),
        ];
        foreach (var (index, guise) in guises.Index())
        {
            Panel panel = Panel.Load(folder.Write("edid", guise));
            Seeded.AssertSame(edid, panel.Edid.Span, $"Guise {index} of\n{text}");
            Assert.IsEmpty(panel.Warnings);
        }
    }
}
