using System.ComponentModel;
using System.Diagnostics;
using System.Text;
using LinkSim.Lab.Sources;

namespace LinkSim.Vm.Guests;

/// <summary>A temporary folder, and the system's tools run within it.</summary>
internal sealed class Workshop(CancellationToken cancellation) : IDisposable
{
    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory("linksim-guest-");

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
        var (exitCode, output, complaint) = Attempt(package, words);
        return exitCode == 0
            ? output
            : throw new InputException($"{words[0]} failed with {exitCode}.{UserCommand.LastWords(complaint)}");
    }

    /// <summary>As <see cref="Run"/>, for a tool that prints text and may fail.</summary>
    public string Ask(string package, params string[] words) => Encoding.UTF8.GetString(Attempt(package, words).Output);

    /// <summary>What xz, zstd or gzip has packed; or null if it is none of those.</summary>
    public byte[]? Unpack(ReadOnlySpan<byte> bytes)
    {
        (string Tool, string Package)? packer = bytes switch
        {
            [0xFD, (byte)'7', (byte)'z', ..] => ("xz", "xz-utils"),
            [0x28, 0xB5, 0x2F, 0xFD, ..] => ("zstd", "zstd"),
            [0x1F, 0x8B, ..] => ("gzip", "gzip"),
            _ => null,
        };
        if (packer is not var (tool, package))
        {
            return null;
        }

        string packed = PathOf("packed");
        File.WriteAllBytes(packed, bytes);
        return Run(package, tool, "--decompress", "--stdout", packed);
    }

    public void Dispose() => folder.Delete(recursive: true);

    private (int ExitCode, byte[] Output, string Complaint) Attempt(string package, string[] words)
    {
        var start = new ProcessStartInfo(words[0], words.Skip(1))
        {
            WorkingDirectory = folder.FullName,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            Environment = { ["LC_ALL"] = "C", ["TMPDIR"] = folder.FullName },
        };
        try
        {
            using Process process = Process.Start(start) ?? throw new Win32Exception();
            using CancellationTokenRegistration _ = cancellation.Register(() => process.Kill(entireProcessTree: true));
            Task<string> complaint = process.StandardError.ReadToEndAsync(CancellationToken.None);
            var output = new MemoryStream();
            process.StandardOutput.BaseStream.CopyTo(output);
            process.WaitForExit();
            cancellation.ThrowIfCancellationRequested();
            return (process.ExitCode, output.ToArray(), complaint.GetAwaiter().GetResult());
        }
        catch (Win32Exception e)
        {
            throw new InputException($"Making this guest needs {words[0]}; install {package}.", e);
        }
    }
}
