using LinkSim.Tests.Support;

namespace LinkSim.Tests.Vm;

/// <summary>The guest that the slow tests boot: Debian's 6.1, with modetest.</summary>
internal static class TestGuest
{
    public const string SmallPanel = "N133BGE-E51";

    public static string Folder
    {
        get
        {
            Surroundings.Slow();
            string folder = Environment.GetEnvironmentVariable("LINKSIM_GUEST");
            Surroundings.Need(
                string.IsNullOrEmpty(folder) ? "Set LINKSIM_GUEST to a guest from 'vm prepare --add modetest'." : null
            );
            return folder;
        }
    }

    /// <summary><c>vm run --json</c> on the smallest panel.</summary>
    public static Outcome Run(params string[] more) =>
        Linksim.Run(["vm", "run", "--guest", Folder, "--panel", SmallPanel, "--json", .. more]);
}
