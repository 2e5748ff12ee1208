using System.Text;
using System.Text.RegularExpressions;
using LinkSim.Protocol.Text;

namespace LinkSim.Reports.Folders;

/// <summary>
/// A folder of results. It replaces only what LinkSim saved, and never a file that the command reads. Every failure to
/// write there becomes an <see cref="InputException"/> of one sentence.
/// </summary>
/// <param name="path">The folder.</param>
/// <param name="undoable">Keeps what is done to it, in place of <see cref="OutputChanges.Current"/>.</param>
internal sealed partial class ReportFolder(string path, OutputChanges? undoable = null)
{
    // Outside a command nobody would undo a change, so each is final at once.
    private readonly bool isFinal = (undoable ?? OutputChanges.Current) is null;
    private readonly OutputChanges changes = undoable ?? OutputChanges.Current ?? new OutputChanges();

    /// <summary>Makes a folder for a run that nobody wants to keep. The caller deletes it.</summary>
    public static DirectoryInfo CreateTemporary() =>
        new ReportFolder(Path.GetTempPath()).Guard(() => Directory.CreateTempSubdirectory("linksim-"));

    /// <summary>A scenario's name as a folder's name that Windows takes too: aux.defer becomes aux_.defer.</summary>
    public static string SafeName(string name)
    {
        string legal = ForbiddenCharacter().Replace(name, match => $"%{(int)match.Value[0]:X2}");
        return DeviceName().Replace(legal, "$0_");
    }

    public string PathOf(string name) => Path.Combine(path, name);

    /// <summary>
    /// Makes the folder, frees these names, and clears away what an earlier command of any kind left.
    /// </summary>
    /// <exception cref="InputException">
    /// A name is that of an input or a user's file. Nothing has been touched.
    /// </exception>
    public void Claim(IEnumerable<string> names) => Claim([.. names], clearsStale: true);

    /// <summary>Claims a scenario's folder, where a command may have left its output and been given a panel.</summary>
    public void ClaimScenario() => Claim([.. FileNames.OfRun, SavedFiles.LogName], clearsStale: true, isScenario: true);

    /// <summary>Frees these names only, for files that present the results that are there.</summary>
    public void Refresh(IEnumerable<string> names) => Claim([.. names], clearsStale: false);

    /// <summary>
    /// Opens a file that <see cref="Claim(IEnumerable{string})"/> has freed, for others to read as it grows.
    /// </summary>
    public FileStream Open(string name) =>
        Guard(() => new FileStream(PathOf(name), FileMode.Create, FileAccess.Write, FileShare.Read, bufferSize: 0));

    public void Write(string name, Action<Stream> write) =>
        Guard(() =>
        {
            string file = PathOf(name);
            if (!LeadsToNothing(file))
            {
                CheckFree(file);
                changes.Take(file);
            }

            try
            {
                using FileStream stream = File.Create(file);
                write(stream);
            }
            catch (IOException)
            {
                // A full disk is no refusal: what could be saved stays.
                changes.Commit();
                throw;
            }

            CommitIfFinal();
        });

    public void WriteText(string name, string text)
    {
        byte[] content = Encoding.UTF8.GetBytes(text);
        bool isUnchanged = Guard(() =>
            new FileInfo(PathOf(name)) is { Exists: true, LinkTarget: null } file
            && file.Length == content.Length
            && content.Length > 0
            && File.ReadAllBytes(file.FullName).AsSpan().SequenceEqual(content)
        );
        if (!isUnchanged)
        {
            Write(name, file => file.Write(content));
        }
    }

    /// <summary>The results here are whole, and no later refusal is to take them back.</summary>
    public void Keep() => changes.CommitIfOutermost(path);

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

    public InputException Unwritable(Exception cause)
    {
        string reason = File.Exists(path) ? "it is a file, not a folder" : Words.Printable(cause.Message).TrimEnd('.');
        return new InputException($"The results cannot be written to {Words.Quote(path)}: {reason}.", cause);
    }

    /// <summary>A link to a device, such as /dev/null, is written through.</summary>
    private static bool LeadsToNothing(string file) =>
        new FileInfo(file) is { LinkTarget: not null } link
        && link.ResolveLinkTarget(returnFinalTarget: true) is FileInfo { Exists: true, Length: 0 };

    [GeneratedRegex("""[\x00-\x1F<>:"/\\|?*]|[. ]\z""")]
    private static partial Regex ForbiddenCharacter();

    // A name that has the underscore already gets another, so that no two scenarios share a folder.
    [GeneratedRegex(@"^(con|prn|aux|nul|conin\$|conout\$|(com|lpt)[0-9¹²³])_*(?= *(\.|\z))", RegexOptions.IgnoreCase)]
    private static partial Regex DeviceName();

    private void Claim(string[] names, bool clearsStale, bool isScenario = false) =>
        Guard(() =>
        {
            // Its names must not be taken for those of the current folder.
            if (path.Length == 0)
            {
                throw new InputException("The results cannot be written to '': the folder needs a name.");
            }

            string[] wanted = [.. names.Select(PathOf).Where(file => !LeadsToNothing(file))];
            Array.ForEach(wanted, CheckFree);

            // All is decided before anything moves, since some files are known by those beside them.
            List<string> parts = clearsStale ? SavedFiles.PartsOf(path) : [];
            List<string> stale = [.. parts.SelectMany(part => StaleIn(part, isScenario: true))];
            if (clearsStale)
            {
                stale.AddRange(StaleIn(path, isScenario));
            }

            changes.Create(path);
            File.Create(PathOf($".{Path.GetRandomFileName()}"), 1, FileOptions.DeleteOnClose).Dispose();
            changes.Enter(path, isStale: false);
            parts.ForEach(part => changes.Enter(part, isStale: true));
            foreach (string file in wanted.Union(stale))
            {
                changes.Take(file);
            }

            CommitIfFinal();
        });

    private IEnumerable<string> StaleIn(string folder, bool isScenario)
    {
        IEnumerable<string> files =
            isScenario && File.Exists(Path.Combine(folder, SavedFiles.LogName))
                ? SavedFiles.PathsIn(folder)
                : SavedFiles.Names.Select(name => Path.Combine(folder, name));
        return files.Where(file => SavedFiles.IsOurs(file) && !changes.IsInput(file));
    }

    private void CheckFree(string file)
    {
        bool exists = Path.Exists(file) || new FileInfo(file).LinkTarget is not null;
        if (!exists || changes.HasTaken(file))
        {
            return;
        }

        string? reason =
            changes.IsInput(file) ? "is an input of this command; choose another folder"
            : !SavedFiles.IsOurs(file) ? "was not saved by LinkSim; move it, or choose another folder"
            : null;
        if (reason is not null)
        {
            throw new InputException(
                $"The results cannot be written to {Words.Quote(path)}: "
                    + $"they would replace {Words.Quote(Path.GetFileName(file))}, which {reason}."
            );
        }
    }

    private void Guard(Action action) =>
        Guard(() =>
        {
            action();
            return true;
        });

    private void CommitIfFinal()
    {
        if (isFinal)
        {
            changes.Commit();
        }
    }
}
