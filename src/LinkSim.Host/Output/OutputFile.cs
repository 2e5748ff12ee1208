using System.CommandLine;
using System.Text;
using LinkSim.Formats.Files;
using LinkSim.Protocol.Text;

namespace LinkSim.Host.Output;

/// <summary>The file that an import writes. People edit such files, so none is replaced unless they say so.</summary>
internal static class OutputFile
{
    public static Option<bool> ForceOption() => new("--force") { Description = "Replace a different file at --out" };

    /// <exception cref="InputException">It is one of the inputs, differs from the file that is there, or
    /// cannot be written.</exception>
    public static void Save(string path, string kind, string text, IEnumerable<string> inputs, bool force)
    {
        byte[] content = Encoding.UTF8.GetBytes(text);
        try
        {
            FileInfo target = Resolve(path);
            if (inputs.Any(input => SameFile.Is(input, path)))
            {
                throw new InputException(
                    $"{Words.Quote(path)} is one of the files to import; choose another for --out."
                );
            }

            if (
                !force
                && target is { Exists: true, Length: > 0 }
                && (target.Length != content.Length || !File.ReadAllBytes(path).AsSpan().SequenceEqual(content))
            )
            {
                throw new InputException(
                    $"{Words.Quote(path)} exists and is different; choose another name, or replace it with --force."
                );
            }

            new FileInfo(path).Directory?.Create();
            File.WriteAllBytes(path, content);
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException or ArgumentException)
        {
            string cause = Directory.Exists(path) ? "it is a folder" : Words.Printable(e.Message).TrimEnd('.');
            throw new InputException($"The {kind} {Words.Quote(path)} cannot be written: {cause}.", e);
        }
    }

    private static FileInfo Resolve(string path) =>
        new FileInfo(path) is { LinkTarget: not null } link
        && link.ResolveLinkTarget(returnFinalTarget: true) is FileInfo real
            ? real
            : new FileInfo(path);
}
