using System.CommandLine;
using LinkSim.Lab;
using LinkSim.Lab.Boards;
using LinkSim.Lab.Sources;

namespace LinkSim.Host.Options;

/// <summary>How many runs go on at once. A user's source may not bear two, and a physical board never does.</summary>
internal sealed class JobsOption(string what)
{
    private const int MaxJobs = 64;

    public Option<string> Option { get; } =
        CommonOptions.Text(
            "--jobs",
            "N",
            $"{what} to run at once [default: 1, or one for each core with the reference source]"
        );

    public int Of(ParseResult parsed, ISourceUnderTest source, BenchOptions options)
    {
        bool isAlone = BoardCatalog.TraitsOf(options.Board).IsPhysical || options.BoardOptions?.Cable is not null;
        int jobs = (int?)CommonOptions.Integer(parsed, Option, 1, MaxJobs)
            ?? (source.CanBeSteered && !isAlone ? Environment.ProcessorCount : 1);
        return jobs > 1 && isAlone ? throw new InputException("--jobs must be 1 on a physical board.") : jobs;
    }
}
