using System.Text.RegularExpressions;
using LinkSim.Formats.Files;
using LinkSim.Protocol.Text;

namespace LinkSim.Vm.Guests;

/// <summary>Copies the user's files into a guest, with the shared libraries of any programs among them.</summary>
internal sealed partial class AddedFiles(Initramfs files, Workshop workshop)
{
    private const string ProgramFolder = "/usr/local/bin";

    /// <param name="wish">A file, a folder or a program on the PATH, and perhaps <c>=/place/in/the/guest</c>.</param>
    /// <exception cref="InputException">It is not there, or cannot be read.</exception>
    public void Add(string wish)
    {
        int split = Path.Exists(wish) ? -1 : wish.LastIndexOf("=/", StringComparison.Ordinal);
        string given = split < 0 ? wish : wish[..split];
        string source = (Path.Exists(given) ? Path.GetFullPath(given) : Workshop.Find(given))
            ?? throw new InputException($"There is no file, folder or program {Words.Quote(given)} to add.");
        string target = split < 0 ? UsualPlace(source) : Path.GetFullPath(wish[(split + 1)..]);
        if (!Directory.Exists(source))
        {
            AddFile(source, target.EndsWith('/') ? target + Path.GetFileName(source) : target);
            return;
        }

        var search = new EnumerationOptions
        {
            RecurseSubdirectories = true,
            AttributesToSkip = 0,
            MaxRecursionDepth = 32,
        };
        foreach (string path in Directory.EnumerateFiles(source, "*", search).Where(File.Exists))
        {
            AddFile(path, Path.Combine(target, Path.GetRelativePath(source, path)));
        }
    }

    /// <summary>Adds one file, and what it needs if it is a program.</summary>
    public void AddFile(string source, string target)
    {
        byte[] bytes = Read(source);
        files.Add(target, bytes, IsProgram(source));
        if (!bytes.AsSpan().StartsWith("\u007FELF"u8))
        {
            return;
        }

        foreach (Match library in Library().Matches(workshop.Ask("libc-bin", "ldd", source)))
        {
            string path = library.Groups[1].Value;
            if (!files.Has(path))
            {
                files.Add(path, Read(path), isProgram: true);
            }
        }
    }

    private static string UsualPlace(string source) =>
        !Directory.Exists(source) && IsProgram(source) ? $"{ProgramFolder}/{Path.GetFileName(source)}" : source;

    private static bool IsProgram(string path) =>
        !OperatingSystem.IsWindows() && File.GetUnixFileMode(path).HasFlag(UnixFileMode.UserExecute);

    private static byte[] Read(string path) => [.. InputFile.ReadBytes(path, "file", Initramfs.MaxMebibytes)];

    [GeneratedRegex(@"(?:=> |^\s+)(/.*) \(0x", RegexOptions.Multiline)]
    private static partial Regex Library();
}
