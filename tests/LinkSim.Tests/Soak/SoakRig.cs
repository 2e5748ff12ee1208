using System.Text.Json.Nodes;
using LinkSim.Tests.Support;
using Microsoft.Data.Sqlite;

namespace LinkSim.Tests.Soak;

/// <summary>A folder with a plan for a tiny panel, whose iterations take milliseconds.</summary>
internal sealed class SoakRig : IDisposable
{
    public const string Faults = """
        [[fault]]
        name = "defers"
        chance = "50%"
        sink.aux = [{ action = "defer", skip = "<0..9>", count = "<1..7>" }]

        [[fault]]
        name = "cable"
        chance = "50%"
        channel = { loss = "<3..12>dB", skew = ["<0..3>", "<0..3>"] }

        [[fault]]
        name = "noise"
        chance = "10%"
        channel.ber = 1e-6

        """;

    private static readonly string[] Varying = ["seconds", "outages", "shards", "report"];

    public SoakRig(string faults = Faults)
    {
        Folder.Write("it's tiny.toml", TinyPanels.Text());
        Plan = Folder.Write(
            "plan.toml",
            $"format = 1\nframes = {{ min = 1, max = 4 }}\npatterns = ['noise', 'bars']\n"
                + $"panel = \"it's tiny.toml\"\n{faults}"
        );
    }

    public TempFolder Folder { get; } = new();

    public string Plan { get; }

    /// <summary>All of a result that two ways of running one soak must agree on.</summary>
    public static string Totals(Outcome outcome)
    {
        JsonObject json = outcome.Json.AsObject();
        Array.ForEach(Varying, key => json.Remove(key));
        return json.ToJsonString();
    }

    public string[] Arguments(string database, int iterations, params string[] more) =>
        [
            "soak",
            "--db",
            Folder[database],
            "--plan",
            Plan,
            "--seed",
            "7",
            "--iterations",
            $"{iterations}",
            "--json",
            .. more,
        ];

    public Outcome Soak(string database, int iterations, params string[] more) =>
        Linksim.Run(Arguments(database, iterations, more));

    /// <summary>Each row as text, with a bar between its values.</summary>
    public List<string> Query(string database, string sql)
    {
        using var connection = new SqliteConnection(
            new SqliteConnectionStringBuilder { DataSource = Folder[database], Pooling = false }.ToString()
        );
        connection.Open();
        using var command = new SqliteCommand(sql, connection);
        using SqliteDataReader reader = command.ExecuteReader();
        return
        [
            .. reader
                .Cast<System.Data.IDataRecord>()
                .Select(row => string.Join('|', Enumerable.Range(0, row.FieldCount).Select(row.GetValue))),
        ];
    }

    public List<string> Rows(string database) =>
        Query(
            database,
            "SELECT number, faults, passed, board_us, frames, symbol_errors, bits, training_us FROM iterations"
        );

    public void Dispose() => Folder.Dispose();
}
