using System.CommandLine;
using System.CommandLine.Parsing;
using LinkSim.Formats.Dumps;
using LinkSim.Reports;

namespace LinkSim.Host.Options;

/// <summary>
/// The files that a command line names for reading. Every word is taken for one unless it is known to be an output, so
/// that a new option is safe without a thought.
/// </summary>
internal static class NamedInputs
{
    private static readonly string[] Outputs = ["--out", "--waveform"];

    public static IEnumerable<string> Of(ParseResult parsed)
    {
        foreach (SymbolResult given in parsed.CommandResult.Children)
        {
            if (given is OptionResult { Option.Name: var name } && Outputs.Contains(name))
            {
                continue;
            }

            foreach (string word in given.Tokens.SelectMany(token => Parts(token.Value)))
            {
                // A folder stands for its trace only where a saved run is read, and not among a driver's arguments.
                bool readsRun = given is ArgumentResult && parsed.CommandResult.Command.Name is "check" or "report";
                yield return readsRun ? OutputFolder.TraceAt(word) : DumpFile.Locate(word).Path;
            }
        }
    }

    /// <summary>The word, and the values of KEY=A,B.</summary>
    private static IEnumerable<string> Parts(string word) =>
        word.Split('=', 2) is [_, var values]
            ? [word, values, .. values.Split(',', StringSplitOptions.TrimEntries)]
            : [word];
}
