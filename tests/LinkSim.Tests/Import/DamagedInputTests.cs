using System.Text;
using CsCheck;
using LinkSim.Formats.Import;
using LinkSim.Tests.Support;

namespace LinkSim.Tests.Import;

[TestClass]
public sealed class DamagedInputTests : IDisposable
{
    private static readonly Gen<string> Junk = Gen.OneOf(
        "",
        "",
        "\n",
        "\n*\n",
        " ",
        "0",
        "ff",
        "XX",
        ":",
        "/*",
        "0x",
        "\nffffffff\n",
        "\n7777777 00\n",
        "=\n",
        "\0",
        "\"",
        "skip="
    );

    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [TestMethod]
    [Timeout(120_000)]
    public void ADamagedEdidFormGivesTheBytesOrAWarningOrARefusal()
    {
        string[] forms =
        [
            .. Samples.Forms.Values.Select(form => form(Samples.Extended)),
            Samples.Rows(Samples.Extended, 2, "", at => $"{at:x7} "),
        ];
        int refused = 0;
        Mutations(forms)
            .ForAll(1500, text =>
            {
                Panel panel = TryImport(Encoding.UTF8.GetBytes(text));
                refused += panel is null ? 1 : 0;
                Assert.IsTrue(
                    panel is null || panel.Warnings.Count > 0 || panel.Edid.Span.SequenceEqual(Samples.Extended)
                );
            });
        Assert.IsInRange(200, 1400, refused);
    }

    [TestMethod]
    [Timeout(120_000)]
    public void ADamagedDpcdDumpGivesAPanelOrARefusal()
    {
        string[] forms =
        [
            DpcdImportTests.Debugfs
                + "0010: a4 1f 30 2a 00 00\nModeline \"640x480\": 60 25175 640 656 752 800 480 490 492 525 0x40 0xa\n",
            $"dd if=/dev/drm_dp_aux0 bs=1 skip=$((0x2200)) | od -tx1\n0000000 {DpcdImportTests.Caps} 00\n*\n0000100\n",
            "00000000: 1214 c241 0000 01c0 0200 0000 000b 8000  ...A............\n*\n00000700: 0483 01  ...\n",
            "0000000 1412 41c2 0000 c001 0002 0000 0b00 0000\n*\n0000041\n",
        ];
        int read = 0;
        Mutations(forms).ForAll(800, text => read += TryImport(Encoding.UTF8.GetBytes(text)) is null ? 0 : 1);
        Assert.IsInRange(200, 790, read);
    }

    [TestMethod]
    [Timeout(120_000)]
    public void AnyBytesAfterAHeaderMakeAPanelThatCanBeShown() =>
        Gen.Select(Gen.Int[8, 383], Gen.Byte)
            .Array[1, 60]
            .ForAll(400, changes =>
            {
                byte[] edid = [.. Samples.Extended];
                foreach (var (at, value) in changes)
                {
                    edid[at] = value;
                }

                Assert.AreEqual(
                    Convert.ToHexStringLower(edid),
                    (string)Linksim.Run("panel", "show", folder.Write("edid", edid), "--json").Expect(0).Json["edid"]
                );
            });

    [TestMethod]
    [Timeout(60_000)]
    [DataRow("", "00 ")]
    [DataRow("", "0x00, ")]
    [DataRow("", "a ")]
    [DataRow("", " ")]
    [DataRow("", "{ ")]
    [DataRow("skip=", "bs= ")]
    [DataRow("<data>", "AP///////wA ")]
    [DataRow("HKR,EDID_OVERRIDE,0,1,", " ")]
    [DataRow("hactive = <", " \n")]
    [DataRow("\"1920x1080\"", " ")]
    [DataRow("00ffffffffffff00", "0")]
    [DataRow("00 ff ff ff ff ff ff 00\n", "00 01\n")]
    [DataRow("", "0000000 00 00\n*\n3000000\nx\n")]
    public void EndlessInputIsRefused(string start, string part) =>
        Assert.IsNull(
            TryImport(Encoding.UTF8.GetBytes(start + string.Concat(Enumerable.Repeat(part, 600_000 / part.Length))))
        );

    [TestMethod]
    public void AFileBeyondItsLimitIsRefusedUnread()
    {
        string Sized(byte[] start, long length)
        {
            using var file = File.Create(folder["large"]);
            file.Write(start);
            file.SetLength(length);
            return file.Name;
        }

        Linksim.Run("panel", "show", Sized([], (16 << 20) + 1)).ExpectRefusal("16 MiB");
        Linksim.Run("panel", "show", Sized("format = 1\n"u8.ToArray(), (1 << 20) + 1)).ExpectRefusal("1 MiB");
        Linksim.Run("panel", "show", Sized(Samples.Plain, 4096 + 128)).ExpectRefusal("4096");
        Linksim.Run("panel", "import", Sized([], (4096L << 20) + 1)).ExpectRefusal("4096 MiB");
    }

    private static Gen<string> Mutations(string[] forms) =>
        Gen.Select(Gen.OneOf(forms), Gen.Select(Gen.Double.Unit, Gen.Int[0, 40], Junk).Array[1, 3])
            .Select((form, edits) => edits.Aggregate(form, Edit));

    private static string Edit(string text, (double Place, int Size, string Junk) edit)
    {
        int at = (int)(edit.Place * text.Length);
        return text.Remove(at, Math.Min(edit.Size * edit.Size / 40, text.Length - at)).Insert(at, edit.Junk);
    }

    private Panel TryImport(byte[] content)
    {
        try
        {
            return PanelImport.Read([folder.Write("input", content)], null);
        }
        catch (InputException e)
        {
            // A complaint about a line and a key would be about the panel file that the import itself wrote.
            Assert.DoesNotMatchRegex("\n|^input", e.Message);
            return null;
        }
    }
}
