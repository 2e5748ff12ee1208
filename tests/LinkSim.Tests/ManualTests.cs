using System.Text.RegularExpressions;
using LinkSim.Tests.Support;

namespace LinkSim.Tests;

[TestClass]
public sealed partial class ManualTests
{
    [TestMethod]
    public void EveryLinkLeadsToAFileAndItsHeading()
    {
        string[] pages =
        [
            Path.Combine(Surroundings.Root, "README.md"),
            .. Directory.GetFiles(Path.Combine(Surroundings.Root, "docs"), "*.md", SearchOption.AllDirectories),
        ];
        var links = pages
            .SelectMany(page => Link().Matches(File.ReadAllText(page)), (page, link) => (page, link.Groups[1].Value))
            .ToList();

        Assert.IsGreaterThan(200, links.Count);
        Assert.AreEqual("", string.Join('\n', links.Where(link => !LeadsSomewhere(link.page, link.Value))));
    }

    [TestMethod]
    [DataRow("docs/no-such-page.md")]
    [DataRow("docs/glossary.md#no-such-heading")]
    [DataRow("#no-such-heading")]
    public void ADeadLinkIsNoticed(string link) =>
        Assert.IsFalse(LeadsSomewhere(Path.Combine(Surroundings.Root, "README.md"), link));

    private static bool LeadsSomewhere(string page, string link)
    {
        string[] parts = link.Split('#');
        string target = parts[0] == "" ? page : Path.Combine(Path.GetDirectoryName(page), parts[0]);
        return Path.Exists(target) && (parts.Length == 1 || Anchors(target).Contains(parts[1]));
    }

    private static IEnumerable<string> Anchors(string page) =>
        File.ReadLines(page)
            .Where(line => line.StartsWith('#'))
            .Select(heading => Punctuation().Replace(heading, "").Trim().Replace(' ', '-').ToLowerInvariant());

    [GeneratedRegex(@"\]\((?!https?:)([^)]+)\)")]
    private static partial Regex Link();

    [GeneratedRegex(@"[^\w\- ]")]
    private static partial Regex Punctuation();
}
