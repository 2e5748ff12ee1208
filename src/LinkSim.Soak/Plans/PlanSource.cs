using LinkSim.Formats.Files;
using LinkSim.Protocol.Text;

namespace LinkSim.Soak.Plans;

/// <summary>A plan as the user gave it, which a database keeps so that a soak can be resumed from it alone.</summary>
/// <param name="Name">A built-in plan's name, or a file's.</param>
/// <param name="Text">Its file.</param>
/// <param name="Folder">Where the paths in it start.</param>
/// <param name="Overrides">What the command line lays over it, as TOML.</param>
internal sealed record PlanSource(string Name, string Text, string Folder, string Overrides)
{
    private const int MaxMebibytes = 1;

    public static string[] BuiltInNames => ["default", "steady", "modern"];

    /// <summary>That of <c>--scenario</c>, if it has one.</summary>
    public PassCondition? Condition => new PlanOverrides(Overrides).Condition;

    /// <exception cref="InputException">There is no such plan.</exception>
    public static PlanSource Load(string nameOrPath, string overrides = "")
    {
        if (
            Array.Find(BuiltInNames, name => name.Equals(nameOrPath.Trim(), StringComparison.OrdinalIgnoreCase)) is
            { } builtIn
        )
        {
            return new PlanSource(
                builtIn,
                EmbeddedText.Read(typeof(PlanSource).Assembly, $"{builtIn}.toml"),
                "",
                overrides
            );
        }

        return Path.Exists(nameOrPath)
            ? new PlanSource(
                Words.Printable(Path.GetFileName(nameOrPath)),
                InputFile.ReadText(nameOrPath, "plan", MaxMebibytes),
                Path.GetDirectoryName(Path.GetFullPath(nameOrPath)) ?? "",
                overrides
            )
            : throw new InputException(
                $"There is no plan or file called {Words.Quote(nameOrPath)}; "
                    + $"choose {string.Join(", ", BuiltInNames)} or a plan file."
            );
    }
}
