using LinkSim.Protocol.Text;
using LinkSim.Reports.Folders;

namespace LinkSim.Soak.Store;

/// <summary>
/// A database that no other soak can write to while this lasts. The file itself is made only when it is first needed.
/// </summary>
internal sealed class ClaimedDatabase : IDisposable
{
    private readonly FileStream claim;
    private readonly string path;
    private readonly bool isNew;
    private SoakDatabase? database;

    /// <param name="path">The file.</param>
    /// <param name="resumes">It may hold a soak already.</param>
    /// <exception cref="InputException">
    /// It is in use, is some other file, or holds a soak that was not to be resumed.
    /// </exception>
    public ClaimedDatabase(string path, bool resumes)
    {
        (this.path, claim) = (path, Claim(path));
        isNew = !Path.Exists(path) && new FileInfo(path).LinkTarget is null;
        try
        {
            Stored = File.Exists(path) ? Database.ReadHeader() : null;
            if (Stored is not null && !resumes)
            {
                throw new InputException(
                    $"The database {Words.Quote(path)} holds a soak already; carry on with --resume, "
                        + "or choose another file."
                );
            }
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    /// <summary>The soak that it held when it was claimed, if any.</summary>
    public SoakHeader? Stored { get; }

    public SoakDatabase Database => database ??= new SoakDatabase(path, creates: true);

    /// <summary>
    /// Takes the file away again if it was made for a soak that is refused before its first iteration.
    /// </summary>
    public void DiscardIfNew()
    {
        if (isNew)
        {
            database?.Dispose();
            File.Delete(path);
        }
    }

    public void Dispose()
    {
        database?.Dispose();
        claim.Dispose();
    }

    /// <summary>
    /// Locks a file beside the database. The system lifts the lock when the process ends, however it ends.
    /// </summary>
    private static FileStream Claim(string path)
    {
        var file = new FileInfo(SoakDatabase.FullPath(path));
        string? lockPath = null;
        try
        {
            (OutputChanges.Current ?? new OutputChanges()).Create(file.DirectoryName ?? ".");
            FileSystemInfo? target = file.LinkTarget is null ? null : file.ResolveLinkTarget(returnFinalTarget: true);
            lockPath = $"{(target ?? file).FullName}.lock";

            // A soak's own lock is empty. Any other file serves as well, but stays.
            bool isOthers = new FileInfo(lockPath) is { LinkTarget: not null } or { Exists: true, Length: > 0 };
            FileOptions options = isOthers ? FileOptions.None : FileOptions.DeleteOnClose;
            return new FileStream(lockPath, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None, 1, options);
        }
        catch (IOException e) when (File.Exists(lockPath))
        {
            throw new InputException(
                $"Another soak is writing to {Words.Quote(path)}; give each soak, and each shard, "
                    + "a database of its own.",
                e
            );
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            throw new InputException(
                $"The database {Words.Quote(path)} cannot be written: {Words.Printable(e.Message).TrimEnd('.')}.",
                e
            );
        }
    }
}
