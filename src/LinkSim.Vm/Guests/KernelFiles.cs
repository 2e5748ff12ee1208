using System.Text;
using System.Text.RegularExpressions;
using LinkSim.Protocol.Text;

namespace LinkSim.Vm.Guests;

/// <summary>A kernel and its modules, wherever they lie.</summary>
/// <param name="name">What the user calls it.</param>
/// <param name="workshop">For unpacking.</param>
internal abstract partial class KernelFiles(string name, Workshop workshop)
{
    protected const string Driver = "i915";

    /// <exception cref="InputException">There is none, or it is not for x86-64.</exception>
    public abstract KernelImage Image { get; }

    protected abstract bool HasDriverBuiltIn { get; }

    /// <summary>What the user calls it, in quotes.</summary>
    protected string Subject => Words.Quote(name);

    /// <summary>i915 and the modules that it needs, unpacked, each after those that it needs.</summary>
    /// <exception cref="InputException">One is missing.</exception>
    public OrderedDictionary<string, byte[]> DriverModules()
    {
        OrderedDictionary<string, byte[]> ordered = [];
        if (!HasDriverBuiltIn)
        {
            Gather(Driver, ordered, seen: []);
        }

        return ordered;
    }

    protected static string ModuleName(string path) => Path.GetFileName(path).Split('.')[0].Replace('-', '_');

    /// <summary>A module's file as it is stored, or null if there is none.</summary>
    protected abstract byte[]? Stored(string module);

    [GeneratedRegex(@"\0depends=([\w,-]*)\0")]
    private static partial Regex Dependencies();

    // Stripping takes a signature off too, and a kernel may insist on one.
    private static bool IsWorthStripping(ReadOnlySpan<byte> module) =>
        module.IndexOf(".debug_info\0"u8) >= 0 && !module.EndsWith("~Module signature appended~\n"u8);

    private void Gather(string module, OrderedDictionary<string, byte[]> ordered, HashSet<string> seen)
    {
        if (!seen.Add(module))
        {
            return;
        }

        byte[] bytes = Read(module);
        Match needs = Dependencies().Match(Encoding.Latin1.GetString(bytes));
        if (!needs.Success)
        {
            throw new InputException($"The module {module} in {Subject} is damaged: it does not say what it needs.");
        }

        foreach (string needed in needs.Groups[1].Value.Split(',', StringSplitOptions.RemoveEmptyEntries))
        {
            Gather(ModuleName(needed), ordered, seen);
        }

        ordered.Add(module, bytes);
    }

    private byte[] Read(string module)
    {
        // With its debug information, i915 alone would fill the guest's memory.
        const int LargestUnstripped = 32 << 20;
        if (Stored(module) is not { } stored)
        {
            string advice = module == Driver ? "set CONFIG_DRM_I915, and build the modules too" : "build the modules";
            throw new InputException($"Linux {Image.Version} in {Subject} has no {module} driver; {advice}.");
        }

        byte[] bytes = workshop.Unpack(stored) ?? stored;
        bool strips =
            bytes.Length > LargestUnstripped || (IsWorthStripping(bytes) && Workshop.Find("strip") is not null);
        if (!strips)
        {
            return bytes;
        }

        string copy = workshop.PathOf("module.ko");
        File.WriteAllBytes(copy, bytes);
        workshop.Run("binutils", "strip", "--strip-debug", copy);
        return File.ReadAllBytes(copy);
    }
}
