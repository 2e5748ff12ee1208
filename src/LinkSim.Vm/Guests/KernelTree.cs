using System.Text;
using System.Text.RegularExpressions;
using LinkSim.Protocol.Text;

namespace LinkSim.Vm.Guests;

/// <summary>A kernel and its modules in a folder: a built source tree, or an unpacked package.</summary>
internal sealed partial class KernelTree
{
    private const string Driver = "i915";
    private const string BuiltImage = "arch/x86/boot/bzImage";

    private readonly Workshop workshop;
    private readonly string name;
    private readonly bool isSourceTree;
    private readonly Dictionary<string, string> modules = [];
    private readonly bool hasDriverBuiltIn;

    /// <param name="folder">Where it lies.</param>
    /// <param name="name">What the user calls it.</param>
    /// <param name="workshop">For unpacking.</param>
    /// <exception cref="InputException">It holds no kernel.</exception>
    public KernelTree(string folder, string name, Workshop workshop)
    {
        this.workshop = workshop;
        this.name = name;
        isSourceTree = File.Exists(Path.Combine(folder, BuiltImage));
        Image = new KernelImage(isSourceTree ? Path.Combine(folder, BuiltImage) : InstalledImage(folder));

        string[] places = isSourceTree ? [""] : [$"lib/modules/{Image.Version}", $"usr/lib/modules/{Image.Version}"];
        foreach (string place in places.Select(each => Path.Combine(folder, each)).Where(Directory.Exists))
        {
            hasDriverBuiltIn |= Lines(place, "modules.builtin").Any(line => ModuleName(line) == Driver);
            foreach (string path in isSourceTree ? BuiltModules(place) : InstalledModules(place))
            {
                modules.TryAdd(ModuleName(path), path);
            }
        }
    }

    public KernelImage Image { get; }

    /// <summary>i915 and the modules that it needs, unpacked, each after those that it needs.</summary>
    /// <exception cref="InputException">One is missing.</exception>
    public OrderedDictionary<string, byte[]> DriverModules()
    {
        OrderedDictionary<string, byte[]> ordered = [];
        if (!hasDriverBuiltIn)
        {
            Gather(Driver, ordered, seen: []);
        }

        return ordered;
    }

    private static string ModuleName(string path) => Path.GetFileName(path).Split('.')[0].Replace('-', '_');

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

    [GeneratedRegex(@"\0depends=([\w,-]*)\0")]
    private static partial Regex Dependencies();

    private string InstalledImage(string folder)
    {
        string boot = Path.Combine(folder, "boot");
        return (Directory.Exists(boot) ? Directory.GetFiles(boot, "vmlinuz-*") : []) switch
        {
            [var only] => only,
            [] => throw new InputException(
                $"{Words.Quote(name)} holds no kernel: it has neither {BuiltImage} nor boot/vmlinuz-*."
            ),
            _ => throw new InputException($"{Words.Quote(name)} holds several kernels; give the package of one."),
        };
    }

    private void Gather(string module, OrderedDictionary<string, byte[]> ordered, HashSet<string> seen)
    {
        if (!seen.Add(module))
        {
            return;
        }

        byte[] bytes = Read(module);
        string needs = Dependencies().Match(Encoding.Latin1.GetString(bytes)).Groups[1].Value;
        foreach (string needed in needs.Split(',', StringSplitOptions.RemoveEmptyEntries))
        {
            Gather(ModuleName(needed), ordered, seen);
        }

        ordered.Add(module, bytes);
    }

    private byte[] Read(string module)
    {
        const int LargestUnstripped = 32 << 20;
        if (!modules.TryGetValue(module, out string? path))
        {
            string advice = module == Driver ? "set CONFIG_DRM_I915, and build the modules too" : "build the modules";
            throw new InputException($"Linux {Image.Version} in {Words.Quote(name)} has no {module} driver; {advice}.");
        }

        byte[] stored = File.ReadAllBytes(path);
        byte[] bytes = workshop.Unpack(stored) ?? stored;
        if (bytes.Length <= LargestUnstripped)
        {
            return bytes;
        }

        // With its debug information, i915 alone would fill the guest's memory.
        string copy = workshop.PathOf("module.ko");
        File.WriteAllBytes(copy, bytes);
        workshop.Run("binutils", "strip", "--strip-debug", copy);
        return File.ReadAllBytes(copy);
    }
}
