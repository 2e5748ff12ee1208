using System.Runtime.InteropServices;

namespace LinkSim.Formats.Files;

/// <summary>Tells whether writing to one path would change what is read from another.</summary>
internal static partial class SameFile
{
    private const int MaxLinks = 40;

    /// <summary>
    /// Whether two paths lead to one file or folder, which need not exist yet. Symbolic links are followed in every
    /// part of a path. Hard links are seen on Linux only.
    /// </summary>
    public static bool Is(string a, string b)
    {
        try
        {
            string first = Path.GetFullPath(a),
                second = Path.GetFullPath(b);
            if (IdentityOf(first) is { } one && IdentityOf(second) is { } other)
            {
                return one == other;
            }

            bool ignoresCase = OperatingSystem.IsWindows() || OperatingSystem.IsMacOS();
            var comparison = ignoresCase ? StringComparison.OrdinalIgnoreCase : StringComparison.Ordinal;
            return string.Equals(WithoutLinks(first, MaxLinks), WithoutLinks(second, MaxLinks), comparison);
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException or ArgumentException)
        {
            // Such a path cannot be opened either, and whoever tries will say why.
            return a == b;
        }
    }

    private static string WithoutLinks(string path, int linksLeft)
    {
        path = Path.TrimEndingDirectorySeparator(path);
        if (Path.GetDirectoryName(path) is not { } parent)
        {
            return path;
        }

        string folder = WithoutLinks(parent, linksLeft);
        string entry = Path.Join(folder, Path.GetFileName(path));
        if (new FileInfo(entry).LinkTarget is not { } target)
        {
            return entry;
        }

        return linksLeft > 0
            ? WithoutLinks(Path.GetFullPath(target, folder), linksLeft - 1)
            : throw new IOException("The symbolic links form a loop.");
    }

    private static Identity? IdentityOf(string path)
    {
        const int WorkingFolder = -100;
        const uint WantInode = 0x100;
        try
        {
            if (
                OperatingSystem.IsLinux()
                && Statx(WorkingFolder, path, flags: 0, WantInode, out Status status) == 0
                && (status.Mask & WantInode) != 0
            )
            {
                return new Identity(status.Device, status.Inode);
            }
        }
        catch (Exception e) when (e is DllNotFoundException or EntryPointNotFoundException)
        {
            // An old C library leaves only the paths to compare.
        }

        return null;
    }

    // Unlike stat, statx has one layout on every processor.
    [LibraryImport("libc", EntryPoint = "statx", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int Statx(int folder, string path, int flags, uint mask, out Status status);

    private readonly record struct Identity(ulong Device, ulong Inode);

    [StructLayout(LayoutKind.Explicit, Size = 256)]
    private struct Status
    {
        [FieldOffset(0)]
        public uint Mask;

        [FieldOffset(32)]
        public ulong Inode;

        // The major and the minor number.
        [FieldOffset(136)]
        public ulong Device;
    }
}
