using System.Diagnostics;

namespace LinkSim.Tests.Support;

internal static class Shell
{
    /// <summary>Runs a line as a user would paste it, with <c>linksim</c> as the program under test.</summary>
    public static Outcome Run(string line)
    {
        string program = Path.Combine(AppContext.BaseDirectory, "linksim.dll");
        var start = new ProcessStartInfo("sh", ["-c", $"linksim() {{ dotnet \"$0\" \"$@\"; }}; {line}", program])
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        return Process.Start(start).Finish();
    }
}
