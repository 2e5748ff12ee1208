using System.Text;
using System.Text.RegularExpressions;
using LinkSim.Protocol.Text;

namespace LinkSim.Lab.Reports;

/// <summary>A folder of results. Every failure to write there becomes an <see cref="InputException"/> of one sentence.</summary>
internal sealed partial class ReportFolder(string path)
{
    /// <summary>Makes a folder for a run that nobody wants to keep. The caller deletes it.</summary>
    public static DirectoryInfo CreateTemporary() => new ReportFolder(Path.GetTempPath()).Guard(() => Directory.CreateTempSubdirectory("linksim-"));

    /// <summary>A scenario's name as a folder's name that Windows takes too: aux.defer becomes aux_.defer.</summary>
    public static string SafeName(string name)
    {
        string legal = ForbiddenCharacter().Replace(name, match => $"%{(int)match.Value[0]:X2}");
        return DeviceName().Replace(legal, "$0_");
    }

    public string PathOf(string name) => Path.Combine(path, name);

    /// <summary>Makes the folder, and deletes the files of these names.</summary>
    public void Claim(IEnumerable<string> names) => Guard(() =>
    {
        DirectoryInfo folder = Directory.CreateDirectory(path);
        foreach (string name in names)
        {
            File.Delete(PathOf(name));
        }

        return folder;
    });

    public void Write(string name, Action<Stream> write) => Guard(() =>
    {
        using var file = File.Create(PathOf(name));
        write(file);
        return file;
    });

    public void WriteText(string name, string text) => Write(name, file => file.Write(Encoding.UTF8.GetBytes(text)));

    public T Guard<T>(Func<T> action)
    {
        try
        {
            return action();
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw Unwritable(e);
        }
    }

    public InputException Unwritable(Exception cause) =>
        new($"The results cannot be written to {Words.Quote(path)}: {(File.Exists(path) ? "it is a file, not a folder" : Words.Printable(cause.Message).TrimEnd('.'))}.", cause);

    [GeneratedRegex("""[\x00-\x1F<>:"/\\|?*]|[. ]\z""")]
    private static partial Regex ForbiddenCharacter();

    // A name that has the underscore already gets another, so that no two scenarios share a folder.
    [GeneratedRegex(@"^(con|prn|aux|nul|conin\$|conout\$|(com|lpt)[0-9¹²³])_*(?= *(\.|\z))", RegexOptions.IgnoreCase)]
    private static partial Regex DeviceName();
}
