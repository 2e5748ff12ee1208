using System.Diagnostics;
using System.Net;
using System.Text.RegularExpressions;
using LinkSim.Tests.Support;

namespace LinkSim.Tests.Reports;

[TestClass]
public sealed class BrowserTests
{
    [TestMethod]
    public void TheSearchFiltersTheLogAndAHostileNameStaysText()
    {
        using var folder = new TempFolder();
        SavedRun.Run(folder, SavedRun.Hostile);
        var (_, dom, log) = Load($"{new Uri(folder["report.html"]).AbsoluteUri}#search=training_pattern+tps1");

        string[] entries = dom[dom.IndexOf("<table id=\"log\"", StringComparison.Ordinal)..].Split("<tbody")[1..];
        string shown = entries.Single(entry =>
            !entry[..entry.IndexOf('>', StringComparison.Ordinal)].Contains("hidden", StringComparison.Ordinal)
        );
        Assert.Contains("TRAINING_PATTERN_SET", shown);
        Assert.Contains($">1 of {entries.Length} entries<", dom);
        Assert.AreEqual(
            $"{SavedRun.HostileName} on sim",
            WebUtility.HtmlDecode(Regex.Match(dom, "<h1>([^<]*)</h1>").Groups[1].Value)
        );
        Assert.DoesNotContain("<img", dom);
        Assert.Contains("default-src 'none'", dom);
        Assert.DoesNotContain("Content Security Policy", log);
    }

    private static Outcome Load(string address)
    {
        string chromium = (
            from folder in (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator)
            from name in (string[])["chromium", "chromium-browser", "google-chrome"]
            select Path.Combine(folder, name)
        ).FirstOrDefault(File.Exists);
        Surroundings.Need(chromium is null ? "Chromium is not on the PATH." : null);
        using var profile = new TempFolder();
        string[] arguments =
        [
            "--headless",
            "--disable-gpu",
            "--disable-quic",
            "--no-first-run",
            "--disable-background-networking",
            "--disable-component-update",
            "--disable-sync",
            "--host-resolver-rules=MAP * ~NOTFOUND",
            $"--user-data-dir={profile.Path}",
            .. Environment.IsPrivilegedProcess ? ["--no-sandbox"] : Array.Empty<string>(),
            "--enable-logging=stderr",
            "--dump-dom",
            address,
        ];
        Process process = Process.Start(
            new ProcessStartInfo(chromium, arguments) { RedirectStandardOutput = true, RedirectStandardError = true }
        );
        using var patience = new CancellationTokenSource(TimeSpan.FromMinutes(2));
        using CancellationTokenRegistration stop = patience.Token.Register(() => process.Kill(entireProcessTree: true));
        return process.Finish().Expect(0);
    }
}
