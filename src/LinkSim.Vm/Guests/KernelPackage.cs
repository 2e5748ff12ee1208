using System.Text.RegularExpressions;
using LinkSim.Formats.Files;
using LinkSim.Protocol.Text;

namespace LinkSim.Vm.Guests;

/// <summary>Gets a kernel from wherever the user has it, without installing it.</summary>
internal static partial class KernelPackage
{
    public const string Usual = "linux-image-amd64";

    /// <param name="origin">A folder, a .deb file, or the name of a package that apt can download.</param>
    /// <param name="workshop">Where a package is unpacked.</param>
    /// <param name="onStep">Told of each step that takes a while.</param>
    /// <exception cref="InputException">It is none of those, or holds no kernel.</exception>
    public static KernelFiles Open(string origin, Workshop workshop, Action<string> onStep)
    {
        if (Directory.Exists(origin))
        {
            return new KernelTree(Path.GetFullPath(origin), origin, workshop);
        }

        string file = File.Exists(origin) ? Path.GetFullPath(origin) : Download(origin, workshop, onStep);
        using (FileStream stream = InputFile.Open(file, "kernel package"))
        {
            if (!InputFile.ReadHead(stream, origin, "kernel package", 16).Span.StartsWith("!<arch>\ndebian"u8))
            {
                throw new InputException($"{Words.Quote(origin)} is not a .deb; give one, or a built kernel tree.");
            }
        }

        onStep($"Unpacking {Words.Printable(Path.GetFileName(file))}");
        return new KernelArchive(file, origin, workshop);
    }

    private static string Download(string package, Workshop workshop, Action<string> onStep)
    {
        if (!PackageName().IsMatch(package) || package.EndsWith(".deb", StringComparison.Ordinal))
        {
            throw new InputException($"There is no file or folder {Words.Quote(package)}.");
        }

        if (Workshop.Find("apt-get") is null)
        {
            throw new InputException($"Only apt can download {package}; give --kernel a .deb or a built kernel tree.");
        }

        // A name without a version leads to the latest of its series.
        string needs = workshop.Ask("apt", "apt-cache", "depends", package);

        // apt takes a name that it does not know for a pattern, and answers for all that match.
        if (!needs.StartsWith($"{package}\n", StringComparison.Ordinal))
        {
            throw new InputException($"apt knows no package {package}; run 'apt update', or give --kernel a file.");
        }

        string exact = KernelDependency().Match(needs) is { Success: true } found ? found.Groups[1].Value : package;
        onStep($"Downloading {exact}");
        using Tool apt = workshop.Start("apt", "apt-get", "download", exact);
        if (apt.Finish(Stream.Null) != 0)
        {
            throw new InputException(
                $"apt could not download {exact}; run 'apt update', or give --kernel a file.{apt.LastWords}"
            );
        }

        return Directory.GetFiles(workshop.PathOf(""), "*.deb").Single();
    }

    [GeneratedRegex(@"^linux-image-[a-z0-9.+-]+\z")]
    private static partial Regex PackageName();

    [GeneratedRegex(@"Depends: (linux-image-\S+)")]
    private static partial Regex KernelDependency();
}
