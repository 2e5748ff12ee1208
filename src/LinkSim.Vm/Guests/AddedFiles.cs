using System.Text;
using System.Text.RegularExpressions;
using LinkSim.Formats.Files;
using LinkSim.Protocol.Text;

namespace LinkSim.Vm.Guests;

/// <summary>Copies the user's files into a guest, with the shared libraries of any programs among them.</summary>
internal sealed partial class AddedFiles(Initramfs files, Workshop workshop)
{
    private const string ProgramFolder = "/usr/local/bin";

    // What the guest is made of, and what it mounts other things over.
    private static readonly string[] Taken =
    [
        "/init",
        "/bin/busybox",
        "/bin/linksim-agent",
        "/modules",
        "/dev",
        "/proc",
        "/sys",
    ];

    private readonly Dictionary<string, string> libraries = [];
    private readonly Dictionary<string, string> usersOfMissingLibraries = [];
    private readonly HashSet<string> names = [];

    /// <param name="wishes">Files, folders or programs on the PATH, each perhaps with <c>=/its/place</c>.</param>
    /// <exception cref="InputException">One is missing, unreadable, or of no use in the guest.</exception>
    public void Add(IEnumerable<string> wishes)
    {
        foreach (string wish in wishes)
        {
            Add(wish);
        }

        // The user may have added a library that this machine's loader does not find.
        if (usersOfMissingLibraries.Keys.FirstOrDefault(name => !names.Contains(name)) is { } library)
        {
            string program = usersOfMissingLibraries[library];
            throw new InputException(
                $"{Words.Quote(program)} needs {Words.Quote(library)}, which was not found; "
                    + "install it, or name its folder in LD_LIBRARY_PATH."
            );
        }
    }

    /// <summary>Adds one file, and what it needs if it is a program.</summary>
    public void AddFile(string source, string target)
    {
        byte[] bytes = Read(source);
        files.Add(target, bytes, IsProgram(source));
        names.Add(Path.GetFileName(target));
        if (bytes.AsSpan().StartsWith("\u007FELF"u8))
        {
            AddLibraries(source);
        }
    }

    private static string UsualPlace(string source) =>
        !Directory.Exists(source) && IsProgram(source) ? $"{ProgramFolder}/{Path.GetFileName(source)}" : source;

    private static bool IsProgram(string path) =>
        !OperatingSystem.IsWindows() && File.GetUnixFileMode(path).HasFlag(UnixFileMode.UserExecute);

    private static byte[] Read(string path) => [.. InputFile.ReadBytes(path, "file", Initramfs.MaxMebibytes)];

    private static string Free(string target) =>
        Taken.FirstOrDefault(each => $"{target}/".StartsWith($"{each}/", StringComparison.Ordinal)) is { } taken
            ? throw new InputException($"The guest needs {taken} for itself; choose another place with PATH=/PLACE.")
            : target;

    // "name => /path (0x...)", or for the loader just "/path (0x...)".
    [GeneratedRegex(@"^\t(?:(?<name>.+) => )?(?<path>/.*) \(0x", RegexOptions.Multiline)]
    private static partial Regex Library();

    [GeneratedRegex(@"^\t(.+) => not found", RegexOptions.Multiline)]
    private static partial Regex MissingLibrary();

    private void Add(string wish)
    {
        int split = Path.Exists(wish) ? -1 : wish.LastIndexOf("=/", StringComparison.Ordinal);
        string given = split < 0 ? wish : wish[..split];
        string source = (Path.Exists(given) ? Path.GetFullPath(given) : Workshop.Find(given))
            ?? throw new InputException($"There is no file, folder or program {Words.Quote(given)} to add.");
        string target = split < 0 ? UsualPlace(source) : Path.GetFullPath(wish[(split + 1)..]);
        if (!Directory.Exists(source) && target.EndsWith('/'))
        {
            target += Path.GetFileName(source);
        }

        // .NET cannot tell a pipe from a file, and would wait for ever to open one. Nor does it see loops of links.
        byte[] listing = workshop.Run("findutils", "find", "-L", source, "-printf", @"%y%P\0");
        string[] entries = Encoding.UTF8.GetString(listing).Split('\0', StringSplitOptions.RemoveEmptyEntries);
        foreach (string entry in entries.Order(StringComparer.Ordinal))
        {
            string path = Path.Join(source, entry[1..]);
            string place = Path.Join(target, entry[1..]);
            switch (entry[0])
            {
                case 'f':
                    AddFile(path, Free(place));
                    break;
                case 'd':
                    files.AddFolder(place);
                    break;
                case 'l' when path != source:
                    // A link that leads nowhere has nothing to copy.
                    break;
                default:
                    throw new InputException($"{Words.Quote(path)} is no plain file or folder, and cannot be added.");
            }
        }
    }

    // The guest has no ld.so.cache or LD_LIBRARY_PATH, and a program may have left the folder that its run path starts
    // from. So all libraries go beside the C library, where the loader looks by itself.
    private void AddLibraries(string program)
    {
        string listing = workshop.Ask("libc-bin", "ldd", program);
        foreach (Match missing in MissingLibrary().Matches(listing))
        {
            usersOfMissingLibraries.TryAdd(missing.Groups[1].Value, program);
        }

        MatchCollection found = Library().Matches(listing);
        Match? libc = found.FirstOrDefault(each => each.Groups["name"].Value == "libc.so.6");
        string folder = Path.GetDirectoryName(libc?.Groups["path"].Value) ?? "/lib";
        foreach (Match library in found)
        {
            string path = library.Groups["path"].Value;
            string name = library.Groups["name"].Success ? library.Groups["name"].Value : path;
            AddLibrary(path, Path.GetFullPath(name, folder));
        }
    }

    private void AddLibrary(string source, string target)
    {
        if (libraries.TryGetValue(target, out string? earlier))
        {
            if (!SameFile.Is(earlier, source) && !Read(earlier).AsSpan().SequenceEqual(Read(source)))
            {
                throw new InputException(
                    $"The programs need both {Words.Quote(earlier)} and {Words.Quote(source)}, "
                        + "and a guest has one library of each name."
                );
            }
        }
        else if (!files.Has(target))
        {
            libraries.Add(target, source);
            files.Add(target, Read(source), isProgram: true);
        }
    }
}
