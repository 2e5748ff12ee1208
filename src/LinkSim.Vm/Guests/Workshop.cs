using System.Text;

namespace LinkSim.Vm.Guests;

/// <summary>A temporary folder, and the system's tools run within it.</summary>
internal sealed class Workshop(CancellationToken cancellation) : IDisposable
{
    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory("linksim-guest-");
    private readonly Stack<IDisposable> kept = [];

    public string PathOf(string name) => Path.Combine(folder.FullName, name);

    /// <summary>The full path of a program on the PATH, or null.</summary>
    public static string? Find(string program) =>
        (Environment.GetEnvironmentVariable("PATH") ?? "")
            .Split(Path.PathSeparator, StringSplitOptions.RemoveEmptyEntries)
            .Select(place => Path.GetFullPath(Path.Combine(place, program)))
            .FirstOrDefault(File.Exists);

    /// <summary>Runs a tool, and returns its output.</summary>
    /// <param name="package">The Debian package that has it.</param>
    /// <param name="words">The tool and its arguments.</param>
    /// <exception cref="InputException">It is missing, or fails.</exception>
    public byte[] Run(string package, params string[] words)
    {
        using Tool tool = Start(package, words);
        var output = new MemoryStream();
        int exitCode = tool.Finish(output);
        return exitCode == 0
            ? output.ToArray()
            : throw new InputException($"{words[0]} failed with {exitCode}.{tool.LastWords}");
    }

    /// <summary>As <see cref="Run"/>, for a tool that prints text and may fail.</summary>
    public string Ask(string package, params string[] words)
    {
        using Tool tool = Start(package, words);
        var output = new MemoryStream();
        tool.Finish(output);
        return Encoding.UTF8.GetString(output.ToArray());
    }

    /// <summary>As <see cref="Run"/>, for a tool whose output is read as it comes.</summary>
    public Tool Start(string package, params string[] words) => new(package, words, folder.FullName, cancellation);

    /// <summary>Has something disposed of before the folder is.</summary>
    public T Keep<T>(T thing)
        where T : IDisposable
    {
        kept.Push(thing);
        return thing;
    }

    /// <summary>The tool that unpacks these bytes, if they are packed in a known way.</summary>
    public static (string Tool, string Package)? PackerOf(ReadOnlySpan<byte> bytes) =>
        bytes switch
        {
            [0xFD, (byte)'7', (byte)'z', ..] => ("xz", "xz-utils"),
            [0x28, 0xB5, 0x2F, 0xFD, ..] => ("zstd", "zstd"),
            [0x1F, 0x8B, ..] => ("gzip", "gzip"),
            _ => null,
        };

    /// <summary>What xz, zstd or gzip has packed; or null if it is none of those.</summary>
    public byte[]? Unpack(ReadOnlySpan<byte> bytes)
    {
        if (PackerOf(bytes) is not var (tool, package))
        {
            return null;
        }

        string packed = PathOf("packed");
        File.WriteAllBytes(packed, bytes);
        return Run(package, tool, "--decompress", "--stdout", packed);
    }

    public void Dispose()
    {
        while (kept.TryPop(out IDisposable? thing))
        {
            thing.Dispose();
        }

        folder.Delete(recursive: true);
    }
}
