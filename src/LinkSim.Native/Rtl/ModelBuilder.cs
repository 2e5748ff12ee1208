using System.Diagnostics;
using System.IO.Hashing;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics.X86;
using System.Text;
using LinkSim.Protocol.Text;

namespace LinkSim.Native.Rtl;

/// <summary>
/// Compiles the gateware and its harness into a shared library with Verilator, once for each version of them.
/// </summary>
internal static class ModelBuilder
{
    private const string LibraryName = "linksim_rtl.so";

    private static readonly Lock Gate = new();

    /// <summary>What is missing for building the model, and how to get it, or null.</summary>
    public static string? Problem
    {
        get
        {
            string[] missing =
            [
                .. new (string Command, string Name)[]
                {
                    ("verilator", "Verilator 5"),
                    ("make", "make"),
                    ("c++", "a C++ compiler"),
                }
                    .Where(tool => Find(tool.Command) is null)
                    .Select(tool => tool.Name),
            ];
            if (OperatingSystem.IsWindows())
            {
                return "it needs Verilator, so on Windows run LinkSim within WSL";
            }

            string remedy = OperatingSystem.IsMacOS()
                ? "brew install verilator"
                : "on Debian or Ubuntu: apt install verilator make g++";
            return missing.Length == 0 ? null : $"it needs {Words.List(missing, "and")} on the PATH ({remedy})";
        }
    }

    /// <summary>Named one by one, so that a cache which machines share keeps their models apart.</summary>
    private static string InstructionSets => Avx2.IsSupported && Bmi2.IsSupported ? " -mavx2 -mbmi -mbmi2" : "";

    private static string CacheFolder =>
        Environment.GetEnvironmentVariable("LINKSIM_CACHE") is { Length: > 0 } chosen
            ? chosen
            : Path.Combine(
                Environment.GetEnvironmentVariable("XDG_CACHE_HOME") is { Length: > 0 } cache
                    ? cache
                    : Path.Combine(
                        Environment.GetFolderPath(
                            Environment.SpecialFolder.UserProfile,
                            Environment.SpecialFolderOption.DoNotVerify
                        ),
                        ".cache"
                    ),
                "linksim"
            );

    /// <summary>The library's path. A model that can write waveforms is slower, so it is a build of its own.</summary>
    /// <exception cref="BoardException">A tool is missing, or the build failed.</exception>
    public static string Library(bool waveforms, Action<string>? progress, CancellationToken cancellation)
    {
        if (Problem is { } problem)
        {
            throw new BoardException($"The rtl board cannot be used: {problem}.");
        }

        Dictionary<string, byte[]> sources = typeof(ModelBuilder)
            .Assembly.GetManifestResourceNames()
            .ToDictionary(name => name, Resource);
        string[] arguments =
        [
            "--cc",
            "--exe",
            "--build",
            "-j",
            $"{Environment.ProcessorCount}",
            "-O3",
            "-Wno-fatal",
            // One module compiles in two thirds of the time, and runs faster.
            "--flatten",
            "--x-assign",
            "fast",
            "--top-module",
            "linksim_core",
            "-CFLAGS",
            "-std=c++17 -fPIC -fvisibility=hidden -fno-plt -fno-tree-vectorize" + InstructionSets,
            "-LDFLAGS",
            "-shared",
            "-MAKEFLAGS",
            "OPT_FAST=-O2",
            "-o",
            LibraryName,
            .. waveforms ? ["--trace"] : Array.Empty<string>(),
            .. sources
                .Keys.Where(name => !name.EndsWith(".h", StringComparison.Ordinal))
                .Order(StringComparer.Ordinal)
                .OrderBy(name => !name.EndsWith("_pkg.sv", StringComparison.Ordinal)),
        ];
        var hash = new XxHash64();
        hash.Append(
            Encoding.UTF8.GetBytes($"{RuntimeInformation.RuntimeIdentifier} {string.Join(' ', arguments[5..])}")
        );
        sources
            .OrderBy(source => source.Key, StringComparer.Ordinal)
            .ToList()
            .ForEach(source => hash.Append(source.Value));
        string library = Path.GetFullPath(Path.Combine(CacheFolder, $"rtl-{hash.GetCurrentHashAsUInt64():x16}.so"));
        try
        {
            lock (Gate)
            {
                if (!File.Exists(library))
                {
                    Build(library, sources, arguments, progress, cancellation);
                }
            }
        }
        catch (Exception e)
            when (e is IOException or UnauthorizedAccessException or System.ComponentModel.Win32Exception)
        {
            throw new BoardException(
                $"The rtl model could not be built in {Words.Quote(CacheFolder)}, which LINKSIM_CACHE can change: "
                    + $"{e.Message.TrimEnd('.')}.",
                e
            );
        }

        return library;
    }

    private static void Build(
        string library,
        Dictionary<string, byte[]> sources,
        string[] arguments,
        Action<string>? progress,
        CancellationToken cancellation
    )
    {
        Directory.CreateDirectory(CacheFolder);
        progress?.Invoke(
            $"Building the gateware model with Verilator, which takes half a minute; it is kept in {CacheFolder}"
        );

        // Not in the cache itself, since make cannot work in a folder with a space in its name.
        DirectoryInfo work = Directory.CreateTempSubdirectory("linksim-rtl-");
        try
        {
            foreach (var (name, content) in sources)
            {
                File.WriteAllBytes(Path.Combine(work.FullName, name), content);
            }

            var (log, compiled) = (new StringBuilder(), 0);
            void Heard(object sender, DataReceivedEventArgs line)
            {
                lock (log)
                {
                    log.AppendLine(line.Data);
                    if (line.Data?.Contains(" -c -o ", StringComparison.Ordinal) == true)
                    {
                        progress?.Invoke($"Compiling part {++compiled}");
                    }
                }
            }

            using var verilator = Process.Start(
                new ProcessStartInfo("verilator", arguments)
                {
                    WorkingDirectory = work.FullName,
                    RedirectStandardOutput = true,
                    RedirectStandardError = true,
                }
            ) ?? throw new IOException("Verilator did not start");
            verilator.OutputDataReceived += Heard;
            verilator.ErrorDataReceived += Heard;
            verilator.BeginOutputReadLine();
            verilator.BeginErrorReadLine();
            using (cancellation.Register(() => verilator.Kill(entireProcessTree: true)))
            {
                verilator.WaitForExit();
            }

            cancellation.ThrowIfCancellationRequested();
            if (verilator.ExitCode != 0)
            {
                string logFile = Path.ChangeExtension(library, "log");
                File.WriteAllText(logFile, log.ToString());
                throw new BoardException(
                    "Verilator could not build the rtl model, which needs version 5.006 or later; "
                        + $"its output is in {logFile}."
                );
            }

            // Another process may be building the same one, and neither must ever see half a file.
            string partial = $"{library}.{Environment.ProcessId}";
            File.Copy(Path.Combine(work.FullName, "obj_dir", LibraryName), partial, overwrite: true);
            File.Move(partial, library, overwrite: true);
        }
        finally
        {
            work.Delete(recursive: true);
        }
    }

    private static byte[] Resource(string name)
    {
        using var content = new MemoryStream();
        using Stream? resource = typeof(ModelBuilder).Assembly.GetManifestResourceStream(name);
        resource?.CopyTo(content);
        return content.ToArray();
    }

    private static string? Find(string program) =>
        (Environment.GetEnvironmentVariable("PATH") ?? "")
            .Split(Path.PathSeparator)
            .Select(folder => Path.Combine(folder, program))
            .FirstOrDefault(File.Exists);
}
