using System.Diagnostics;
using System.Reflection;
using BenchmarkDotNet.Attributes;

namespace LinkSim.Benchmarks;

/// <summary>
/// BenchmarkDotNet times one benchmark after another, so on a shared machine its ratios carry whatever the neighbours
/// did in between. This runs the same methods in short rounds, and gives the median of their ratios to each round's
/// fastest copy.
/// </summary>
internal static class PairedRatios
{
    private const int WarmUpRounds = 2;
    private const int Rounds = 15;

    private static readonly TimeSpan Stretch = TimeSpan.FromMilliseconds(15);

    public static void Print(Func<MethodInfo, bool> wanted)
    {
        var benchmarks = new FrameBenchmarks();
        MethodInfo[] methods =
        [
            .. typeof(FrameBenchmarks)
                .GetMethods()
                .Where(method => method.IsDefined(typeof(BenchmarkAttribute)) && wanted(method)),
        ];
        List<Dictionary<MethodInfo, double>> rounds = [];
        for (int round = 0; round < WarmUpRounds + Rounds; round++)
        {
            rounds.Add(methods.ToDictionary(method => method, method => Time(benchmarks, method)));
        }

        rounds.RemoveRange(0, WarmUpRounds);
        Console.WriteLine("\n| Paired        |      ms | Copies | Quartiles      |");
        foreach (MethodInfo method in methods)
        {
            double[] times = [.. rounds.Select(round => round[method]).Order()];
            double[] copies = [.. rounds.Select(round => round[method] / FastestCopy(round)).Order()];
            Console.WriteLine(
                "| {0,-13} | {1,7:0.00} | {2,6:0.00} | {3,5:0.00} to {4,5:0.00} |",
                method.Name,
                times[Rounds / 2],
                copies[Rounds / 2],
                copies[Rounds / 4],
                copies[3 * Rounds / 4]
            );
        }
    }

    public static bool IsCopy(MethodInfo method) => method.Name.StartsWith("Copy", StringComparison.Ordinal);

    private static double FastestCopy(Dictionary<MethodInfo, double> round) =>
        round.Where(each => IsCopy(each.Key)).Min(each => each.Value);

    /// <summary>Milliseconds for each frame.</summary>
    private static double Time(FrameBenchmarks benchmarks, MethodInfo method)
    {
        // The first stretch pays for what the benchmark before left in the caches, and is not counted.
        _ = TimeStretch(benchmarks, method);
        return TimeStretch(benchmarks, method);
    }

    private static double TimeStretch(FrameBenchmarks benchmarks, MethodInfo method)
    {
        int framesPerCall = method.GetCustomAttribute<BenchmarkAttribute>()?.OperationsPerInvoke ?? 1;
        int frames = 0;
        long start = Stopwatch.GetTimestamp();
        while (Stopwatch.GetElapsedTime(start) < Stretch)
        {
            method.Invoke(benchmarks, null);
            frames += framesPerCall;
        }

        return Stopwatch.GetElapsedTime(start).TotalMilliseconds / frames;
    }
}
