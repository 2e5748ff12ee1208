using System.Diagnostics;
using System.Text;
using System.Text.Json.Nodes;
using LinkSim.Host.Shell;

namespace LinkSim.Tests.Support;

internal sealed record Outcome(int Code, string Out, string Error)
{
    public JsonNode Json => JsonNode.Parse(Out);

    public string LastCrc => string.Join(' ', Json["frames"]["lastCrc"].AsArray().Select(part => (string)part));

    /// <summary>The rules of the findings in order, with "?" after a warning.</summary>
    public string Rules =>
        string.Join(
            ' ',
            Json["findings"]
                .AsArray()
                .Select(each => $"{each["rule"]}{((string)each["severity"] == "warning" ? "?" : "")}")
        );

    public Outcome Expect(int code)
    {
        Assert.AreEqual(code, Code, Out + Error);
        return this;
    }

    /// <summary>Exit code 2, and one line on standard error that holds all the words.</summary>
    public void ExpectRefusal(params string[] words)
    {
        Expect(2);
        Assert.HasCount(1, Error.TrimEnd().Split('\n'), Error);
        Assert.AreEqual("", Out);
        Array.ForEach(words, word => Assert.Contains(word, Error));
    }
}

/// <summary>Runs the program, within this process or as one of its own.</summary>
internal static class Linksim
{
    public static Outcome Run(params string[] args) => RunWithInput(null, args);

    public static Outcome RunWithInput(string input, params string[] args)
    {
        StringWriter output = new(),
            error = new();
        var terminal = new Terminal(
            output,
            error,
            () => input is null ? null : new MemoryStream(Encoding.UTF8.GetBytes(input)),
            false,
            CancellationToken.None
        );
        return new Outcome(Host.Cli.Run(args, terminal), output.ToString(), error.ToString());
    }

    public static Process Start(string[] args, params (string Name, string Value)[] environment)
    {
        var start = new ProcessStartInfo("dotnet", [Path.Combine(AppContext.BaseDirectory, "linksim.dll"), .. args])
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        Array.ForEach(environment, variable => start.Environment[variable.Name] = variable.Value);
        return Process.Start(start);
    }

    /// <summary>For Linux. If the tests run as a background job, their children would else ignore SIGINT.</summary>
    public static Process StartInterruptible(string[] args) =>
        Process.Start(
            new ProcessStartInfo(
                "env",
                ["--default-signal=INT", "dotnet", Path.Combine(AppContext.BaseDirectory, "linksim.dll"), .. args]
            )
            {
                RedirectStandardOutput = true,
                RedirectStandardError = true,
            }
        );

    public static Outcome Finish(this Process process)
    {
        using (process)
        {
            Task<string> error = process.StandardError.ReadToEndAsync();
            string output = process.StandardOutput.ReadToEnd();
            process.WaitForExit();
            return new Outcome(process.ExitCode, output, error.Result);
        }
    }
}
