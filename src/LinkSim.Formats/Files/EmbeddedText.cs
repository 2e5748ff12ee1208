using System.Reflection;

namespace LinkSim.Formats.Files;

/// <summary>The text files that travel within an assembly.</summary>
internal static class EmbeddedText
{
    public static string Read(Assembly assembly, string name)
    {
        using var reader = new StreamReader(
            assembly.GetManifestResourceStream(name) ?? throw new FileNotFoundException(name)
        );
        return reader.ReadToEnd();
    }

    /// <summary>The TOML files of a folder, in order, each without the folder and the extension.</summary>
    public static string[] TomlNames(Assembly assembly, string folder) =>
        [
            .. assembly
                .GetManifestResourceNames()
                .Where(name => name.StartsWith(folder, StringComparison.Ordinal))
                .Select(name => name[folder.Length..^".toml".Length])
                .Order(StringComparer.Ordinal),
        ];
}
