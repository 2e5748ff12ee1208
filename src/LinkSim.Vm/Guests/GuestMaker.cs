using System.Runtime.InteropServices;
using System.Text;
using LinkSim.Protocol.Text;

namespace LinkSim.Vm.Guests;

/// <summary>Makes a guest: a kernel, and an initramfs with its i915, busybox, the agent and the user's files.</summary>
/// <param name="kernel">As <see cref="KernelPackage.Open"/> takes it.</param>
/// <param name="added">As <see cref="AddedFiles.Add(IEnumerable{string})"/> takes them.</param>
/// <param name="onStep">Told of each step that takes a while.</param>
internal sealed class GuestMaker(string kernel, IReadOnlyList<string> added, Action<string> onStep)
{
    /// <summary>An earlier guest in the folder is replaced, but only once the new one is whole.</summary>
    /// <exception cref="InputException">Something that it needs is missing, or the folder is not a guest's.</exception>
    public Guest Make(string folder, CancellationToken cancellation)
    {
        if (!OperatingSystem.IsLinux() || RuntimeInformation.OSArchitecture != Architecture.X64)
        {
            throw new InputException("A guest can be made only on x86-64 Linux, whose programs go into it.");
        }

        try
        {
            CheckFolder(folder);
            using var workshop = new Workshop(cancellation);
            Initramfs files = UserSpace(workshop);
            KernelFiles source = KernelPackage.Open(kernel, workshop, onStep);
            var guest = new Guest(Path.GetFullPath(folder), source.Image.Version);
            AddModules(files, source.DriverModules());
            byte[] image = source.Image.QuickestToBoot(workshop, onStep);

            cancellation.ThrowIfCancellationRequested();
            Save(guest, image, files);
            return guest;
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            throw new InputException($"The guest {Words.Quote(folder)} cannot be made: {e.Message}", e);
        }
    }

    private static void CheckFolder(string folder)
    {
        if (folder.Length == 0)
        {
            throw new InputException("--out is empty; give the folder to make.");
        }

        string[] names = [Guest.KernelName, Guest.InitramfsName, Guest.ManifestName];
        string[] present = [.. names.Select(name => Path.Combine(folder, name)).Where(Path.Exists)];
        if (File.Exists(folder) || present.Any(Directory.Exists) || (present.Length > 0 && !Guest.HasManifest(folder)))
        {
            throw new InputException(
                $"{Words.Quote(folder)} holds files that are not a guest's; choose another --out."
            );
        }
    }

    private static byte[] Embedded(string name)
    {
        using Stream stream = typeof(GuestMaker).Assembly.GetManifestResourceStream(name)!;
        byte[] bytes = new byte[stream.Length];
        stream.ReadExactly(bytes);
        return bytes;
    }

    private static void AddModules(Initramfs files, OrderedDictionary<string, byte[]> modules)
    {
        foreach (var (name, bytes) in modules)
        {
            files.Add($"/modules/{name}.ko", bytes);
        }

        files.Add("/modules/order", Encoding.UTF8.GetBytes(string.Concat(modules.Keys.Select(name => $"{name}.ko\n"))));
    }

    private static void Save(Guest guest, byte[] image, Initramfs files)
    {
        string manifest = Path.Combine(guest.Folder, Guest.ManifestName);
        string[] paths = [manifest, guest.Kernel, guest.Initramfs];
        string unfinished = $".{Path.GetRandomFileName()}";
        Directory.CreateDirectory(guest.Folder);
        try
        {
            File.WriteAllBytes(guest.Kernel + unfinished, image);
            using (FileStream archive = File.Create(guest.Initramfs + unfinished))
            {
                files.Write(archive);
                File.WriteAllText(manifest + unfinished, guest.Manifest(image.Length, archive.Length));
            }

            Array.ForEach(paths, path => File.Move(path + unfinished, path, overwrite: true));
        }
        finally
        {
            Array.ForEach(paths, path => File.Delete(path + unfinished));
        }
    }

    private static byte[] CompileAgent(Workshop workshop)
    {
        const string Packages = "gcc and libc6-dev";
        File.WriteAllBytes(workshop.PathOf("agent.c"), Embedded("agent.c"));
        File.WriteAllBytes(workshop.PathOf("kms.h"), Embedded("kms.h"));
        using Tool compiler = workshop.Start(Packages, "cc", "-static", "-Os", "-s", "-o", "agent", "agent.c");
        return compiler.Finish(Stream.Null) == 0
            ? File.ReadAllBytes(workshop.PathOf("agent"))
            : throw new InputException(
                $"cc could not build the guest's agent; install {Packages}.{compiler.LastWords}"
            );
    }

    private Initramfs UserSpace(Workshop workshop)
    {
        var files = new Initramfs();
        var copier = new AddedFiles(files, workshop);
        copier.Add(added);

        string busybox = Workshop.Find("busybox")
            ?? throw new InputException("Making a guest needs busybox; install busybox-static.");
        copier.AddFile(busybox, "/bin/busybox");
        files.Add("/init", Embedded("init"), isProgram: true);
        files.Add("/bin/linksim-agent", CompileAgent(workshop), isProgram: true);
        return files;
    }
}
