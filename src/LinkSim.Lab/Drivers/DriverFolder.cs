using LinkSim.Lab.Reports;
using LinkSim.Lab.Results;
using LinkSim.Protocol.Text;

namespace LinkSim.Lab.Drivers;

/// <summary>Where a driver's run is saved as it goes: the test's folder, or a temporary one, since a driver names its own only when it closes.</summary>
internal sealed class DriverFolder : IDisposable
{
    private static readonly HashSet<string> Claimed = [];

    /// <param name="testFolder">Only the first bench to ask for it gets it, in this process or a later one.</param>
    public DriverFolder(string? testFolder)
    {
        lock (Claimed)
        {
            IsTests = testFolder is not null && !File.Exists(Path.Combine(testFolder, OutputFolder.TraceName)) && Claimed.Add(testFolder);
        }

        Location = IsTests && testFolder is not null ? testFolder : ReportFolder.CreateTemporary().FullName;
    }

    public string Location { get; }

    public bool IsTests { get; }

    /// <exception cref="InputException">The folder cannot be written.</exception>
    public void CopyTo(string path)
    {
        var target = new ReportFolder(path);
        if (target.Guard(() => Path.GetRelativePath(Location, path)) == "."
            || SameFile.Is(Path.Combine(Location, OutputFolder.TraceName), target.PathOf(OutputFolder.TraceName)))
        {
            return;
        }

        target.Claim(OutputFolder.Names);
        foreach (string name in OutputFolder.Names.Where(name => File.Exists(Path.Combine(Location, name))))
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
