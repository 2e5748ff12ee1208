using LinkSim.Protocol.Text;

namespace LinkSim.Soak.Store;

internal sealed record ShardSummary(string Path, SoakHeader Header, Totals Totals, IReadOnlyList<SourceRow> Sources)
{
    public double ProgressTo(SoakTarget target) =>
        target.Progress(Header.Shard, Totals.Iterations, TimeSpan.FromSeconds(Totals.Seconds));
}

/// <summary>A failure, and the database that has its trace if that was kept.</summary>
internal sealed record ListedFailure(FailureRow Row, string? TraceIn);

/// <summary>The failures whose first error is of one rule: how many, and the first few.</summary>
internal sealed record FailureGroup(string Rule, long Count, IReadOnlyList<ListedFailure> First);

/// <summary>One soak, read from the databases of its shards. Its size does not grow with the soak's.</summary>
internal sealed class SoakSummary
{
    public const int ListedFailures = 10,
        ListedOutages = 100;

    private const int MostStretches = 120;

    private readonly List<ShardSummary> shards = [];
    private readonly List<OutageRow> outages = [];
    private readonly List<ListedFailure> failures = [];
    private readonly List<FailureRow> gaps = [];
    private readonly Dictionary<string, long> failuresByRule = [];
    private readonly SortedDictionary<long, Totals> stretches = [];
    private readonly SoakTarget mostIterations,
        longestDuration;

    /// <exception cref="InputException">A file is no soak database, is of another soak, or repeats a shard.</exception>
    public SoakSummary(IReadOnlyList<string> paths)
    {
        long last = paths.Max(path =>
        {
            using SoakDatabase database = Open(path, out _);
            return database.Query("SELECT coalesce(max(number), 1) FROM iterations", row => row.GetInt64(0))[0];
        });
        StretchLength = (last + MostStretches - 1) / MostStretches;
        foreach (string path in paths)
        {
            // In one transaction, since the soak may still be running.
            using SoakDatabase database = Open(path, out SoakHeader header);
            CheckBelongs(path, header);
            database.InTransaction(writes: false, () => Read(database, header));
        }

        shards.Sort((a, b) => a.Header.Shard.Index - b.Header.Shard.Index);
        mostIterations = new SoakTarget(shards.Max(each => each.Header.Target.Iterations), null);
        longestDuration = new SoakTarget(null, shards.Max(each => each.Header.Target.Duration));
    }

    public SoakHeader Header => shards[0].Header;

    public IReadOnlyList<ShardSummary> Shards => shards;

    public Totals Totals => shards.Aggregate(default(Totals), (sum, shard) => sum + shard.Totals);

    /// <summary>The iterations in each of <see cref="Stretches"/>.</summary>
    public long StretchLength { get; }

    /// <summary>The run in equal parts, by their index from 0.</summary>
    public IReadOnlyDictionary<long, Totals> Stretches => stretches;

    public long OutageCount { get; private set; }

    /// <summary>The iterations in which nothing failed, but not all that was drawn happened.</summary>
    public long IncompleteCount { get; private set; }

    /// <summary>The first few of those.</summary>
    public IEnumerable<FailureRow> Incomplete => gaps.OrderBy(each => each.Number).Take(ListedFailures);

    /// <summary>Each command that has played an iteration, or none for the reference source.</summary>
    public IReadOnlyList<string> Commands => [.. Sources.Select(each => each.Command).OfType<string>().Distinct()];

    public IEnumerable<OutageRow> Outages =>
        outages.OrderBy(each => each.Began, StringComparer.Ordinal).Take(ListedOutages);

    /// <summary>The commonest first.</summary>
    public IEnumerable<FailureGroup> Groups =>
        failuresByRule
            .OrderByDescending(each => each.Value)
            .ThenBy(each => each.Key, StringComparer.Ordinal)
            .Select(each => new FailureGroup(
                each.Key,
                each.Value,
                [
                    .. failures
                        .Where(failure => failure.Row.Rule == each.Key)
                        .OrderBy(failure => failure.Row.Number)
                        .Take(ListedFailures),
                ]
            ));

    public IReadOnlyList<int> MissingShards =>
        [.. Enumerable.Range(1, Header.Shard.Count).Except(shards.Select(shard => shard.Header.Shard.Index))];

    public string Subject =>
        $"plan {Header.Plan.Name}, seed {Header.Seed}, "
        + $"on {Words.List(Sources.Select(each => each.Board).Distinct(), "and")}";

    /// <summary>A sentence for each shard that has not reached the highest target of any.</summary>
    public IEnumerable<string> Unfinished =>
        shards
            .Where(shard => Progress(shard) < 1)
            .Select(shard =>
            {
                string who = Header.Shard.Count == 1 ? "The soak" : $"Shard {shard.Header.Shard}";
                string of =
                    shard.ProgressTo(shard.Header.Target) < 1
                        ? ""
                        : " of the higher target that another shard was given";
                return $"{who} is unfinished, at {(int)(100 * Progress(shard))} %{of}.";
            });

    /// <summary>A sentence on the shards that were not given, if any.</summary>
    public string? Missing
    {
        get
        {
            const int MostNamed = 20;
            if (MissingShards is not [_, ..] missing)
            {
                return null;
            }

            IEnumerable<string> named = missing.Take(MostNamed).Select(index => $"{index}");
            string list = Words.List(missing.Count > MostNamed ? named.Append("more") : named, "and");
            return missing.Count == 1
                ? $"Shard {list} of {Header.Shard.Count} is missing."
                : $"Shards {list} of {Header.Shard.Count} are missing.";
        }
    }

    private IEnumerable<SourceRow> Sources => shards.SelectMany(shard => shard.Sources);

    /// <summary>
    /// The part that a shard has done of the highest target, since a soak may be extended in only some.
    /// </summary>
    public double Progress(ShardSummary shard) =>
        Math.Min(shard.ProgressTo(mostIterations), shard.ProgressTo(longestDuration));

    /// <summary>Gzipped.</summary>
    public static byte[] ReadTrace(string path, long number)
    {
        using SoakDatabase database = Open(path, out _);
        return database.Query(
            "SELECT trace FROM failures WHERE number = $1",
            row => row.GetFieldValue<byte[]>(0),
            number
        )[0];
    }

    private static SoakDatabase Open(string path, out SoakHeader header)
    {
        var database = Path.Exists(path)
            ? new SoakDatabase(path, creates: false)
            : throw new InputException($"The database {Words.Quote(path)} does not exist.");
        try
        {
            header = database.ReadHeader()
                ?? throw new InputException($"The database {Words.Quote(path)} holds no soak.");
            return database;
        }
        catch
        {
            database.Dispose();
            throw;
        }
    }

    private void CheckBelongs(string path, SoakHeader header)
    {
        if (
            shards is [var first, ..]
            && (
                header.Difference(first.Header)
                ?? (
                    header.Shard.Count != first.Header.Shard.Count
                        ? $"{Words.Count(header.Shard.Count, "shard")}, not {first.Header.Shard.Count}"
                        : null
                )
            )
                is { } difference
        )
        {
            throw new InputException(
                $"{Words.Quote(path)} is not of the same soak as {Words.Quote(first.Path)}: it has {difference}."
            );
        }

        if (shards.Find(shard => shard.Header.Shard == header.Shard) is { } twin)
        {
            throw new InputException(
                $"Shard {header.Shard} is doubled: it is in both {Words.Quote(twin.Path)} and {Words.Quote(path)}, "
                    + "and would be counted twice."
            );
        }
    }

    private void Read(SoakDatabase database, SoakHeader header)
    {
        Totals sum = default;
        foreach (
            var (index, totals) in database.Query(
                $"SELECT {Totals.Columns}, (number - 1) / $1 AS stretch FROM iterations GROUP BY stretch",
                row => (row.GetInt64(row.FieldCount - 1), Totals.Read(row)),
                StretchLength
            )
        )
        {
            (stretches[index], sum) = (stretches.GetValueOrDefault(index) + totals, sum + totals);
        }

        shards.Add(new ShardSummary(database.Path, header, sum, database.ReadSources(header)));
        foreach (
            var (rule, count) in database.Query("SELECT rule, count(*) FROM failures GROUP BY rule", row =>
                (row.GetString(0), row.GetInt64(1))
            )
        )
        {
            string name = Words.Printable(rule);
            failuresByRule[name] = failuresByRule.GetValueOrDefault(name) + count;
            failures.AddRange(
                database.Query(
                    "SELECT number, message, replay, cause, smallest_replay, smallest_scenario, "
                        + $"length(trace) FROM failures WHERE rule = $1 ORDER BY number LIMIT {ListedFailures}",
                    row => new ListedFailure(
                        new FailureRow(row.GetInt64(0), name, row.Text(1) ?? "", row.Command(2) ?? "")
                        {
                            Cause = row.Text(3),
                            SmallestReplay = row.Command(4),
                            SmallestScenario = row.IsDBNull(5) ? null : row.GetString(5),
                        },
                        row.IsDBNull(6) ? null : database.Path
                    ),
                    rule
                )
            );
        }

        if (database.HasTable("incomplete"))
        {
            IncompleteCount += database.Query("SELECT count(*) FROM incomplete", row => row.GetInt64(0))[0];
            gaps.AddRange(
                database.Query(
                    $"SELECT number, rule, message, replay FROM incomplete ORDER BY number LIMIT {ListedFailures}",
                    row => new FailureRow(row.GetInt64(0), row.Text(1) ?? "", row.Text(2) ?? "", row.Command(3) ?? "")
                )
            );
        }

        OutageCount += database.Query("SELECT count(*) FROM outages", row => row.GetInt64(0))[0];
        outages.AddRange(
            database.Query(
                $"SELECT iteration, began, seconds, cause FROM outages ORDER BY id LIMIT {ListedOutages}",
                row => new OutageRow(
                    row.GetInt64(0),
                    row.Text(1) ?? "",
                    row.IsDBNull(2) ? null : row.GetDouble(2),
                    row.Text(3) ?? ""
                )
            )
        );
    }
}
