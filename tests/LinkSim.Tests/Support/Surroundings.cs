namespace LinkSim.Tests.Support;

/// <summary>What lies outside the test assembly: the checkout, the corpus and installed tools.</summary>
internal static class Surroundings
{
    public static string Root { get; } = FindRoot(AppContext.BaseDirectory);

    private static bool RunsSlowTests => Environment.GetEnvironmentVariable("LINKSIM_SLOW") == "1";

    /// <summary>A path in the corpus of outside data. Without the corpus the test is skipped.</summary>
    public static string Corpus(string path)
    {
        string folder = Environment.GetEnvironmentVariable("LINKSIM_CORPUS");
        if (string.IsNullOrEmpty(folder))
        {
            Assert.Inconclusive("Set LINKSIM_CORPUS to the corpus folder to run this test.");
        }

        return Path.Combine(folder, path);
    }

    /// <summary>
    /// Fails unless a checked-in file holds what it is generated from. LINKSIM_REGENERATE=1 rewrites it first.
    /// </summary>
    public static void AssertGenerated(string path, Func<string, string> generate)
    {
        string file = Path.Combine(Root, path),
            actual = File.Exists(file) ? File.ReadAllText(file).ReplaceLineEndings("\n") : "",
            expected = generate(actual);
        if (Environment.GetEnvironmentVariable("LINKSIM_REGENERATE") == "1")
        {
            File.WriteAllText(file, expected);
            actual = expected;
        }

        Assert.AreEqual(expected, actual, $"{path} has drifted; run the tests with LINKSIM_REGENERATE=1.");
    }

    /// <summary>
    /// Skips a test whose tool is missing, unless LINKSIM_REQUIRE_TOOLS=1 says that all must be there.
    /// </summary>
    public static void Need(string problem)
    {
        if (problem is not null)
        {
            Assert.AreNotEqual("1", Environment.GetEnvironmentVariable("LINKSIM_REQUIRE_TOOLS"), problem);
            Assert.Inconclusive(problem);
        }
    }

    /// <summary>The rtl board counts as slow, since its model takes long to compile and to run.</summary>
    public static void NeedBoard(string board)
    {
        if (board == "rtl")
        {
            Slow();
            Need(Native.Rtl.ModelBuilder.Problem);
        }
    }

    /// <summary>For a test of both boards: sim, and then rtl if the slow tests are asked for.</summary>
    public static IEnumerable<string> Boards()
    {
        yield return "sim";
        if (RunsSlowTests)
        {
            NeedBoard("rtl");
            yield return "rtl";
        }
    }

    /// <summary>Skips a slow test, unless LINKSIM_SLOW=1 asks for those.</summary>
    public static void Slow()
    {
        if (!RunsSlowTests)
        {
            Assert.Inconclusive("Set LINKSIM_SLOW=1 to run this test, which is slow.");
        }
    }

    private static string FindRoot(string folder) =>
        File.Exists(Path.Combine(folder, "LinkSim.sln")) ? folder : FindRoot(Path.GetDirectoryName(folder));
}
