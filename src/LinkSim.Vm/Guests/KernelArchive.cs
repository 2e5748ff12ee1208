using System.Formats.Tar;
using System.Text.RegularExpressions;

namespace LinkSim.Vm.Guests;

/// <summary>
/// A .deb of a kernel, read only as far as the last file that is asked for. What i915 needs is known only once it has
/// been read, so the modules that go by wait in one temporary file.
/// </summary>
internal sealed partial class KernelArchive : KernelFiles
{
    private readonly Tool unpacker;
    private readonly TarReader entries;
    private readonly FileStream spool;
    private readonly string imagePath;
    private readonly Dictionary<string, (long Start, int Length)> modules = [];
    private KernelImage? image;
    private bool listsDriverAsBuiltIn;
    private bool hasEnded;

    /// <param name="file">Its full path.</param>
    /// <param name="name">What the user calls it.</param>
    /// <param name="workshop">Keeps the tool and the temporary file until it is disposed of.</param>
    public KernelArchive(string file, string name, Workshop workshop)
        : base(name, workshop)
    {
        unpacker = workshop.Keep(workshop.Start("dpkg", "dpkg-deb", "--fsys-tarfile", file));
        entries = workshop.Keep(new TarReader(unpacker.Output, leaveOpen: true));
        spool = workshop.Keep(File.Create(workshop.PathOf("modules")));
        imagePath = workshop.PathOf("vmlinuz");
    }

    public override KernelImage Image
    {
        get
        {
            ReadUntil(() => image is not null);
            return image ?? throw new InputException($"{Subject} holds no kernel: it has no boot/vmlinuz-*.");
        }
    }

    protected override bool HasDriverBuiltIn
    {
        get
        {
            ReadUntil(() => listsDriverAsBuiltIn || modules.ContainsKey(Driver));
            return listsDriverAsBuiltIn;
        }
    }

    protected override byte[]? Stored(string module)
    {
        ReadUntil(() => modules.ContainsKey(module));
        if (!modules.TryGetValue(module, out var place))
        {
            return null;
        }

        byte[] bytes = new byte[place.Length];
        spool.Position = place.Start;
        spool.ReadExactly(bytes);
        return bytes;
    }

    [GeneratedRegex(@"^(\./)?(boot/vmlinuz-[^/]+|(usr/)?lib/modules/[^/]+/vmlinuz)\z")]
    private static partial Regex ImagePath();

    [GeneratedRegex(@"^(\./)?(usr/)?lib/modules/.*\.ko(\.\w+)?\z")]
    private static partial Regex ModulePath();

    private void ReadUntil(Func<bool> isFound)
    {
        try
        {
            while (!hasEnded && !isFound())
            {
                TarEntry? entry = entries.GetNextEntry();
                hasEnded = entry is null;
                if (entry?.DataStream is { } content)
                {
                    Take(entry.Name, content);
                }
            }
        }
        catch (Exception e) when (e is EndOfStreamException or InvalidDataException or OverflowException)
        {
            unpacker.Finish(Stream.Null);
            throw Damaged();
        }

        if (hasEnded && unpacker.Finish(Stream.Null) != 0)
        {
            throw Damaged();
        }
    }

    private void Take(string path, Stream content)
    {
        if (ModulePath().IsMatch(path))
        {
            long start = spool.Seek(0, SeekOrigin.End);
            Copy(content, spool);
            modules.TryAdd(ModuleName(path), (start, checked((int)content.Length)));
        }
        else if (image is null && ImagePath().IsMatch(path))
        {
            using (FileStream file = File.Create(imagePath))
            {
                Copy(content, file);
            }

            image = new KernelImage(imagePath, Path.GetFileName(path));
        }
        else if (Path.GetFileName(path) == "modules.builtin")
        {
            using var lines = new StreamReader(content, leaveOpen: true);
            listsDriverAsBuiltIn = lines.ReadToEnd().Split('\n').Any(line => ModuleName(line) == Driver);
        }
    }

    // An entry that is cut short simply ends early.
    private static void Copy(Stream content, FileStream file)
    {
        long end = file.Position + content.Length;
        content.CopyTo(file);
        if (file.Position != end)
        {
            throw new EndOfStreamException();
        }
    }

    private InputException Damaged() => new($"{Subject} is cut short or damaged.{unpacker.LastWords}");
}
