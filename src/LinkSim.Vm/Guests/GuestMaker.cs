using System.Text;
using LinkSim.Protocol.Text;

namespace LinkSim.Vm.Guests;

/// <summary>Makes a guest: a kernel, and an initramfs with its i915, busybox, the agent and the user's files.</summary>
/// <param name="kernel">As <see cref="KernelPackage.Open"/> takes it.</param>
/// <param name="added">As <see cref="AddedFiles.Add"/> takes them.</param>
/// <param name="onStep">Told of each step that takes a while.</param>
internal sealed class GuestMaker(string kernel, IReadOnlyList<string> added, Action<string> onStep)
{
    private const string Unfinished = ".new";

    /// <summary>An earlier guest in the folder is replaced, but only once the new one is whole.</summary>
    /// <exception cref="InputException">Something that it needs is missing, or the folder is not a guest's.</exception>
    public Guest Make(string folder, CancellationToken cancellation)
    {
        if (!OperatingSystem.IsLinux())
        {
            throw new InputException("A guest can be made only on Linux.");
        }

        try
        {
            CheckFolder(folder);
            using var workshop = new Workshop(cancellation);
            Initramfs files = UserSpace(workshop);
            KernelTree tree = KernelPackage.Open(kernel, workshop, onStep);
            AddModules(files, tree.DriverModules());
            byte[] image = tree.Image.QuickestToBoot(workshop);

            var guest = new Guest(Path.GetFullPath(folder), tree.Image.Version);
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
        string[] names = [Guest.KernelName, Guest.InitramfsName];
        bool isGuest = File.Exists(Path.Combine(folder, Guest.ManifestName));
        if (File.Exists(folder) || (!isGuest && names.Any(name => Path.Exists(Path.Combine(folder, name)))))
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
        Directory.CreateDirectory(guest.Folder);
        try
        {
            File.WriteAllText(manifest + Unfinished, guest.Manifest);
            File.WriteAllBytes(guest.Kernel + Unfinished, image);
            using (FileStream archive = File.Create(guest.Initramfs + Unfinished))
            {
                files.Write(archive);
            }

            Array.ForEach(paths, path => File.Move(path + Unfinished, path, overwrite: true));
        }
        finally
        {
            Array.ForEach(paths, path => File.Delete(path + Unfinished));
        }
    }

    private Initramfs UserSpace(Workshop workshop)
    {
        var files = new Initramfs();
        var copier = new AddedFiles(files, workshop);
        foreach (string wish in added)
        {
            copier.Add(wish);
        }

        string busybox = Workshop.Find("busybox")
            ?? throw new InputException("Making a guest needs busybox; install busybox-static.");
        copier.AddFile(busybox, "/bin/busybox");
        files.Add("/init", Embedded("init"), isProgram: true);

        File.WriteAllBytes(workshop.PathOf("agent.c"), Embedded("agent.c"));
        workshop.Run("gcc and libc6-dev", "cc", "-static", "-Os", "-s", "-o", "agent", "agent.c");
        files.Add("/bin/linksim-agent", File.ReadAllBytes(workshop.PathOf("agent")), isProgram: true);
        return files;
    }
}
