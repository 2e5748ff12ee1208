using LinkSim.Formats.Files;

namespace LinkSim.Reports.Folders;

/// <summary>
/// What one command does to folders of results, kept so that a refusal can undo it however late that comes. Earlier
/// results are only renamed until the command has results of its own.
/// </summary>
/// <param name="isCommand">It is a whole command's, so whatever else was set aside in its folders is abandoned.</param>
internal sealed class OutputChanges(bool isCommand = false)
{
    private static readonly AsyncLocal<OutputChanges?> Ambient = new();

    private readonly Lock gate = new();
    private readonly List<string> inputs = [],
        folders = [],
        newFolders = [],
        staleFolders = [];
    private readonly HashSet<string> taken = [],
        setAside = [];

    /// <summary>Those of the command that is running. A program that uses the library has none.</summary>
    public static OutputChanges? Current => Ambient.Value;

    /// <summary>Where an earlier result waits to be deleted or put back.</summary>
    public static string AsideOf(string file) =>
        Path.Combine(Path.GetDirectoryName(file) ?? "", $".{Path.GetFileName(file)}.earlier");

    /// <summary>Does some work, on whatever threads, with these as <see cref="Current"/>.</summary>
    public T Around<T>(Func<T> work)
    {
        OutputChanges? outer = Ambient.Value;
        Ambient.Value = this;
        try
        {
            return work();
        }
        finally
        {
            Ambient.Value = outer;
        }
    }

    /// <summary>Notes files that the command reads.</summary>
    public void Protect(IEnumerable<string> files)
    {
        lock (gate)
        {
            inputs.AddRange(files.Where(File.Exists));
        }
    }

    public bool IsInput(string file)
    {
        lock (gate)
        {
            return File.Exists(file) && inputs.Any(input => SameFile.Is(input, file));
        }
    }

    /// <summary>Whether what lies there, if anything, was written by this command.</summary>
    public bool HasTaken(string file)
    {
        lock (gate)
        {
            return taken.Contains(Path.GetFullPath(file));
        }
    }

    /// <summary>Makes a folder and those above it.</summary>
    public void Create(string folder)
    {
        lock (gate)
        {
            string? each = Normal(folder);
            while (each is not null && !Path.Exists(each))
            {
                newFolders.Add(each);
                each = Path.GetDirectoryName(each);
            }

            Directory.CreateDirectory(folder);
        }
    }

    /// <summary>Notes a folder in which results are replaced. A stale one is removed if that leaves it empty.</summary>
    public void Enter(string folder, bool isStale)
    {
        lock (gate)
        {
            (isStale ? staleFolders : folders).Add(Normal(folder));
        }
    }

    /// <summary>Whether any of the names taken since the last commit has been written.</summary>
    public bool HasWritten()
    {
        lock (gate)
        {
            return taken.Any(File.Exists);
        }
    }

    /// <summary>Frees a name for this command's use.</summary>
    public void Take(string path)
    {
        string file = Path.GetFullPath(path);
        lock (gate)
        {
            if (taken.Contains(file))
            {
                File.Delete(file);
                return;
            }

            if (File.Exists(file))
            {
                File.Move(file, AsideOf(file), overwrite: true);
                setAside.Add(file);
            }

            taken.Add(file);
        }
    }

    /// <summary>Commits, if this is the folder that the command was given and not just one within it.</summary>
    public void CommitIfOutermost(string folder)
    {
        lock (gate)
        {
            if (folders.FirstOrDefault() == Normal(folder))
            {
                Commit();
            }
        }
    }

    /// <summary>Lets the earlier results go for good.</summary>
    public void Commit()
    {
        lock (gate)
        {
            IEnumerable<string> abandoned = isCommand
                ? folders.Concat(staleFolders).SelectMany(SavedFiles.PathsIn)
                : [];
            foreach (string file in setAside.Concat(abandoned))
            {
                Try(() => File.Delete(AsideOf(file)));
            }

            RemoveIfEmpty(staleFolders.Except(folders));
            Forget();
        }
    }

    /// <summary>Puts all back as it was at the last commit.</summary>
    public void Undo()
    {
        lock (gate)
        {
            foreach (string file in taken)
            {
                Try(() => File.Delete(file));
            }

            foreach (string file in setAside)
            {
                Try(() => File.Move(AsideOf(file), file));
            }

            RemoveIfEmpty(newFolders);
            Forget();
        }
    }

    private static string Normal(string folder) => Path.TrimEndingDirectorySeparator(Path.GetFullPath(folder));

    private static void RemoveIfEmpty(IEnumerable<string> paths)
    {
        foreach (string folder in paths.OrderByDescending(each => each.Length))
        {
            Try(() => Directory.Delete(folder));
        }
    }

    private static void Try(Action step)
    {
        try
        {
            step();
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            // Tidying up must not hide how the command ended, and what it leaves undone loses nothing.
        }
    }

    private void Forget()
    {
        taken.Clear();
        setAside.Clear();
        folders.Clear();
        newFolders.Clear();
        staleFolders.Clear();
    }
}
