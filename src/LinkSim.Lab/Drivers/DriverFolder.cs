using LinkSim.Formats.Files;
using LinkSim.Reports.Folders;

namespace LinkSim.Lab.Drivers;

/// <summary>
/// Where a driver's run is saved as it goes: the test's folder, or a temporary one, since a driver names its own only
/// when it closes.
/// </summary>
internal sealed class DriverFolder : IDisposable
{
    private static readonly HashSet<string> Claimed = [];

    /// <param name="testFolder">Only the first bench to ask for it gets it, in this process or a later one.</param>
    public DriverFolder(string? testFolder)
    {
        lock (Claimed)
        {
            IsTests =
                testFolder is not null
                && !File.Exists(Path.Combine(testFolder, FileNames.Trace))
                && Claimed.Add(testFolder);
        }

        Location = IsTests && testFolder is not null ? testFolder : ReportFolder.CreateTemporary().FullName;
    }

    public string Location { get; }

    public bool IsTests { get; }

    /// <exception cref="InputException">The folder cannot be written.</exception>
    public void CopyTo(string path)
    {
        var target = new ReportFolder(path);
        if (
            target.Guard(() => Path.GetRelativePath(Location, path)) == "."
            || SameFile.Is(Path.Combine(Location, FileNames.Trace), target.PathOf(FileNames.Trace))
        )
        {
            return;
        }

        target.Claim(FileNames.OfRun);
        foreach (string name in FileNames.OfRun.Where(name => File.Exists(Path.Combine(Location, name))))
        {
            target.Write(name, file =>
            {
                using FileStream saved = File.OpenRead(Path.Combine(Location, name));
                saved.CopyTo(file);
            });
        }
    }

    public void Dispose()
    {
        if (!IsTests && Directory.Exists(Location))
        {
            Directory.Delete(Location, recursive: true);
        }
    }
}
