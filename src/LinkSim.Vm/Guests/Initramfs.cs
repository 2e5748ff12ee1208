using System.Text;
using LinkSim.Protocol.Text;

namespace LinkSim.Vm.Guests;

/// <summary>The guest's files, as a cpio archive with no dates, so that the same files give the same bytes.</summary>
internal sealed class Initramfs
{
    public const int MaxMebibytes = 160;

    private const int FolderMode = 0x4000 | 0x1ED;
    private const int ProgramMode = 0x8000 | 0x1ED;
    private const int DataMode = 0x8000 | 0x1A4;
    private const int ConsoleMode = 0x2000 | 0x180;
    private const int ConsoleMajor = 5;
    private const int ConsoleMinor = 1;

    // A folder sorts before what is in it.
    private readonly SortedDictionary<string, (int Mode, byte[] Bytes)> entries = new(StringComparer.Ordinal);
    private long size;

    // The kernel opens the console for /init, before that can mount /dev.
    public Initramfs() => PutWithFolders("/dev/console", ConsoleMode, []);

    public bool Has(string path) => entries.ContainsKey(path.Trim('/'));

    /// <exception cref="InputException">It is too much, or a file and a folder would share a name.</exception>
    public void Add(string path, byte[] bytes, bool isProgram = false)
    {
        int replaced = entries.TryGetValue(path.Trim('/'), out var earlier) ? earlier.Bytes.Length : 0;
        size += bytes.Length - replaced;
        if (size > (long)MaxMebibytes << 20)
        {
            throw new InputException($"With {Words.Quote(path)}, the guest's files exceed {MaxMebibytes} MiB.");
        }

        PutWithFolders(path, isProgram ? ProgramMode : DataMode, bytes);
    }

    /// <exception cref="InputException">A file has that name.</exception>
    public void AddFolder(string path) => PutWithFolders(path, FolderMode, []);

    public void Write(Stream archive)
    {
        int inode = 0;
        foreach (var (path, (mode, bytes)) in entries)
        {
            WriteEntry(archive, ++inode, path, mode, bytes);
        }

        WriteEntry(archive, 0, "TRAILER!!!", 0, []);
    }

    // The "newc" format: 13 numbers in hex, the name, and the content, the last two padded to 4 bytes.
    private static void WriteEntry(Stream archive, int inode, string path, int mode, byte[] bytes)
    {
        byte[] name = Encoding.UTF8.GetBytes(path + '\0');
        int[] device = mode == ConsoleMode ? [ConsoleMajor, ConsoleMinor] : [0, 0];
        int[] numbers = [inode, mode, 0, 0, 1, 0, bytes.Length, 0, 0, .. device, name.Length, 0];
        byte[] head = Encoding.ASCII.GetBytes("070701" + string.Concat(numbers.Select(number => $"{number:X8}")));
        WritePadded(archive, [.. head, .. name]);
        WritePadded(archive, bytes);
    }

    private static void WritePadded(Stream archive, byte[] bytes)
    {
        archive.Write(bytes);
        archive.Write(new byte[-bytes.Length & 3]);
    }

    private void PutWithFolders(string path, int mode, byte[] bytes)
    {
        string[] parts = path.Split('/', StringSplitOptions.RemoveEmptyEntries);
        for (int depth = 1; depth <= parts.Length; depth++)
        {
            bool isLast = depth == parts.Length;
            Put(string.Join('/', parts[..depth]), isLast ? mode : FolderMode, isLast ? bytes : []);
        }
    }

    private void Put(string path, int mode, byte[] bytes)
    {
        if (entries.TryGetValue(path, out var earlier) && (earlier.Mode == FolderMode) != (mode == FolderMode))
        {
            throw new InputException($"{Words.Quote("/" + path)} cannot be both a file and a folder in the guest.");
        }

        entries[path] = (mode, bytes);
    }
}
