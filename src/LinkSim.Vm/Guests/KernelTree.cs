namespace LinkSim.Vm.Guests;

/// <summary>A kernel and its modules in a folder: a built source tree, or an unpacked package.</summary>
internal sealed class KernelTree : KernelFiles
{
    private const string BuiltImage = "arch/x86/boot/bzImage";

    private readonly Dictionary<string, string> modules = [];

    /// <param name="folder">Where it lies.</param>
    /// <param name="name">What the user calls it.</param>
    /// <param name="workshop">For unpacking.</param>
    /// <exception cref="InputException">It holds no kernel.</exception>
    public KernelTree(string folder, string name, Workshop workshop)
        : base(name, workshop)
    {
        bool isSourceTree = File.Exists(Path.Combine(folder, BuiltImage));
        Image = new KernelImage(isSourceTree ? Path.Combine(folder, BuiltImage) : InstalledImage(folder));

        string[] places = isSourceTree ? [""] : [$"lib/modules/{Image.Version}", $"usr/lib/modules/{Image.Version}"];
        foreach (string place in places.Select(each => Path.Combine(folder, each)).Where(Directory.Exists))
        {
            HasDriverBuiltIn |= Lines(place, "modules.builtin").Any(line => ModuleName(line) == Driver);
            foreach (string path in isSourceTree ? BuiltModules(place) : InstalledModules(place))
            {
                modules.TryAdd(ModuleName(path), path);
            }
        }
    }

    public override KernelImage Image { get; }

    protected override bool HasDriverBuiltIn { get; }

    protected override byte[]? Stored(string module) =>
        modules.TryGetValue(module, out string? path) ? File.ReadAllBytes(path) : null;

    private static string[] Lines(string folder, string file) =>
        File.Exists(Path.Combine(folder, file)) ? File.ReadAllLines(Path.Combine(folder, file)) : [];

    // A tree may also hold modules of an earlier configuration, and the list has only those of the last build.
    private static IEnumerable<string> BuiltModules(string folder) =>
        Lines(folder, "modules.order")
            .Select(line => Path.Combine(folder, Path.ChangeExtension(line, ".ko")))
            .Where(File.Exists);

    private static IEnumerable<string> InstalledModules(string folder)
    {
        var search = new EnumerationOptions
        {
            RecurseSubdirectories = true,
            AttributesToSkip = FileAttributes.ReparsePoint,
        };
        return Directory.EnumerateFiles(folder, "*.ko*", search).Order(StringComparer.Ordinal);
    }

    private string InstalledImage(string folder)
    {
        string boot = Path.Combine(folder, "boot");
        return (Directory.Exists(boot) ? Directory.GetFiles(boot, "vmlinuz-*") : []) switch
        {
            [var only] => only,
            [] when File.Exists(Path.Combine(folder, "Kbuild")) => throw new InputException(
                $"{Subject} is not built for x86-64, since it has no {BuiltImage}; run 'make bzImage modules' there."
            ),
            [] => throw new InputException(
                $"{Subject} holds no kernel: it has neither {BuiltImage} nor boot/vmlinuz-*."
            ),
            _ => throw new InputException($"{Subject} holds several kernels; give the package of one."),
        };
    }
}
