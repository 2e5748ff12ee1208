using LinkSim.Formats.Files;
using LinkSim.Protocol.Text;
using LinkSim.Soak.Plans;
using Microsoft.Data.Sqlite;

namespace LinkSim.Soak.Store;

/// <summary>
/// A connection to a soak's SQLite file, and its schema. Every failure becomes an <see cref="InputException"/> that
/// names the file.
/// </summary>
internal sealed class SoakDatabase : IDisposable
{
    public const int Version = 1;

    // "LnkS".
    private const int ApplicationId = 0x4C6E6B53;
    private const int IoError = 10,
        Corrupt = 11,
        Full = 13,
        NotADatabase = 26;

    private const string Schema = """
        CREATE TABLE soak (
            plan_name TEXT NOT NULL,
            plan_file TEXT NOT NULL,
            plan_folder TEXT NOT NULL,
            plan_overrides TEXT NOT NULL,
            plan_id TEXT NOT NULL,
            seed INTEGER NOT NULL,
            shard INTEGER NOT NULL,
            shards INTEGER NOT NULL,
            board TEXT NOT NULL,
            command TEXT,
            target_iterations INTEGER,
            target_seconds REAL
        ) STRICT;
        CREATE TABLE iterations (
            number INTEGER PRIMARY KEY,
            finished TEXT NOT NULL,
            seconds REAL NOT NULL,
            memory_bytes INTEGER NOT NULL,
            panel TEXT NOT NULL,
            faults TEXT NOT NULL,
            passed INTEGER NOT NULL,
            board_us INTEGER NOT NULL,
            frames INTEGER NOT NULL,
            mismatched INTEGER NOT NULL,
            symbol_errors INTEGER NOT NULL,
            bits INTEGER NOT NULL,
            trainings INTEGER NOT NULL,
            failed_trainings INTEGER NOT NULL,
            training_us INTEGER
        ) STRICT;
        CREATE TABLE failures (
            number INTEGER PRIMARY KEY,
            rule TEXT NOT NULL,
            message TEXT NOT NULL,
            replay TEXT NOT NULL,
            cause TEXT,
            smallest_replay TEXT,
            smallest_scenario TEXT,
            trace BLOB
        ) STRICT;
        CREATE TABLE outages (
            id INTEGER PRIMARY KEY,
            iteration INTEGER NOT NULL,
            began TEXT NOT NULL,
            seconds REAL,
            cause TEXT NOT NULL
        ) STRICT;
        """;

    // Release 1 made none of these, and reads past them. So the format keeps its number.
    private const string LaterTables = """
        CREATE TABLE IF NOT EXISTS incomplete (
            number INTEGER PRIMARY KEY, rule TEXT NOT NULL, message TEXT NOT NULL, replay TEXT NOT NULL) STRICT;
        CREATE TABLE IF NOT EXISTS sources (first INTEGER PRIMARY KEY, board TEXT NOT NULL, command TEXT) STRICT;
        """;

    private readonly SqliteConnection connection;

    /// <summary>
    /// It keeps SQLite's rollback journal, not a write-ahead log, so that the one file is the whole result. Even a
    /// reader opens it for writing where it may, since it must undo what a killed soak left half done.
    /// </summary>
    public SoakDatabase(string path, bool creates)
    {
        Path = path;
        var settings = new SqliteConnectionStringBuilder
        {
            DataSource = FullPath(path),
            Mode = creates ? SqliteOpenMode.ReadWriteCreate : SqliteOpenMode.ReadWrite,
            Pooling = false,
            DefaultTimeout = 0,
        };
        connection = new SqliteConnection(settings.ToString());
        try
        {
            Guard(() =>
            {
                connection.Open();
                return true;
            });
        }
        catch
        {
            connection.Dispose();
            throw;
        }
    }

    public string Path { get; }

    public static string FullPath(string path) =>
        path.Trim().Length == 0 || Directory.Exists(path)
            ? throw new InputException($"The database {Words.Quote(path)} must be a file.")
            : System.IO.Path.GetFullPath(path);

    /// <summary>Whether a file begins as SQLite's do. A pipe is left unread.</summary>
    public static bool IsSqlite(string path)
    {
        if (!File.Exists(path) || new FileInfo(path).Length == 0)
        {
            return false;
        }

        using FileStream file = InputFile.Open(path, "file");
        return file.CanSeek && InputFile.ReadHead(file, path, "file", 16).Span.SequenceEqual("SQLite format 3\0"u8);
    }

    /// <summary>Null if the file holds nothing yet.</summary>
    /// <exception cref="InputException">It is another program's, or of a later version.</exception>
    public SoakHeader? ReadHeader()
    {
        var (id, version, tables) = Query(
            "SELECT application_id, user_version, (SELECT count(*) FROM sqlite_schema) FROM pragma_application_id, "
                + "pragma_user_version",
            row => (row.GetInt64(0), row.GetInt64(1), row.GetInt64(2))
        )[0];
        return (id, tables) is (0, 0) ? null
            : id != ApplicationId ? throw NotOurs(null)
            : version > Version
                ? throw new InputException(
                    $"The database {Words.Quote(Path)} has version {version}, "
                        + $"and this LinkSim reads only version {Version}; upgrade LinkSim."
                )
            : Query(
                    "SELECT plan_name, plan_file, plan_folder, plan_overrides, plan_id, seed, "
                        + "shard || '/' || shards, board, command, target_iterations, target_seconds FROM soak",
                    row => new SoakHeader(
                        new PlanSource(
                            Words.Printable(row.GetString(0)),
                            row.GetString(1),
                            row.GetString(2),
                            row.GetString(3)
                        ),
                        row.GetString(4),
                        row.GetInt64(5),
                        Shard.Parse(row.GetString(6)),
                        Words.Printable(row.GetString(7)),
                        row.Command(8),
                        new SoakTarget(
                            row.IsDBNull(9) ? null : row.GetInt64(9),
                            row.IsDBNull(10) ? null : TimeSpan.FromSeconds(row.GetDouble(10))
                        )
                    )
                )
                .FirstOrDefault()
                ?? throw NotOurs(null);
    }

    public void Create(SoakHeader header) => InTransaction(writes: true, () =>
        {
            Execute(
                $"PRAGMA application_id = {ApplicationId}; PRAGMA user_version = {Version}; {Schema} {LaterTables}"
            );
            Insert(
                "soak",
                header.Plan.Name,
                header.Plan.Text,
                header.Plan.Folder,
                header.Plan.Overrides,
                header.PlanId,
                header.Seed,
                header.Shard.Index,
                header.Shard.Count,
                header.Board,
                header.Command,
                header.Target.Iterations,
                header.Target.Duration?.TotalSeconds
            );
        });

    /// <summary>Adds the tables that a database of release 1 lacks.</summary>
    public void Migrate() => InTransaction(writes: true, () => Execute(LaterTables));

    public bool HasTable(string name) =>
        Query("SELECT 1 FROM sqlite_schema WHERE name = $1", _ => true, name).Count > 0;

    /// <summary>The source that the soak was started with, and each that it was resumed with after that.</summary>
    public List<SourceRow> ReadSources(SoakHeader header)
    {
        List<SourceRow> later = !HasTable("sources")
            ? []
            : Query("SELECT first, board, command FROM sources ORDER BY first", row => new SourceRow(
                row.GetInt64(0),
                row.Text(1) ?? "",
                row.Command(2)
            ));
        return [new SourceRow(header.Shard.Index, header.Board, header.Command), .. later];
    }

    public void InTransaction(bool writes, Action work) =>
        Guard(() =>
        {
            using SqliteTransaction transaction = connection.BeginTransaction(deferred: !writes);
            work();
            transaction.Commit();
            return true;
        });

    /// <summary>Values are bound to $1, $2 and so on.</summary>
    public void Execute(string sql, params object?[] values) =>
        Guard(() =>
        {
            using SqliteCommand command = Command(sql, values);
            return command.ExecuteNonQuery();
        });

    /// <summary>Takes a value for each column, in order.</summary>
    public void Insert(string table, params object?[] values) =>
        Execute(
            $"INSERT INTO {table} VALUES ({string.Join(", ", values.Select((_, index) => $"${index + 1}"))})",
            values
        );

    public List<T> Query<T>(string sql, Func<SqliteDataReader, T> read, params object?[] values) =>
        Guard(() =>
        {
            using SqliteCommand command = Command(sql, values);
            using SqliteDataReader reader = command.ExecuteReader();
            var rows = new List<T>();
            while (reader.Read())
            {
                rows.Add(read(reader));
            }

            return rows;
        });

    public void Dispose() => connection.Dispose();

    private SqliteCommand Command(string sql, object?[] values)
    {
        SqliteCommand command = connection.CreateCommand();
        command.CommandText = sql;
        command.Parameters.AddRange(
            values.Select((value, index) => new SqliteParameter($"${index + 1}", value ?? DBNull.Value))
        );
        return command;
    }

    private InputException NotOurs(Exception? cause) =>
        new($"The file {Words.Quote(Path)} is not a LinkSim soak database.", cause);

    private T Guard<T>(Func<T> work)
    {
        try
        {
            return work();
        }
        catch (SqliteException e)
        {
            throw e.SqliteErrorCode switch
            {
                NotADatabase => NotOurs(e),
                Full or IoError => new InputException(
                    $"The database {Words.Quote(Path)} cannot be written: the disk is full or has failed. "
                        + "What was saved is intact; make room, and carry on with --resume.",
                    e
                ),
                Corrupt => new InputException($"The database {Words.Quote(Path)} is damaged or cut short.", e),
                _ => new InputException(
                    $"The database {Words.Quote(Path)} cannot be used: {Words.Printable(e.Message).TrimEnd('.')}.",
                    e
                ),
            };
        }
    }
}

internal static class SqliteRows
{
    /// <summary>Text on one line, or null.</summary>
    public static string? Text(this SqliteDataReader row, int column) =>
        row.IsDBNull(column) ? null : Words.Printable(row.GetString(column));

    /// <summary>
    /// A command for a shell, on one line; or null. Release 1 saved tabs and line breaks as they were.
    /// </summary>
    public static string? Command(this SqliteDataReader row, int column) =>
        row.IsDBNull(column) ? null : ShellWords.OnOneLine(row.GetString(column));
}
