using System.Diagnostics;
using System.Reflection;
using BenchmarkDotNet.Attributes;

namespace LinkSim.Benchmarks;

/// <summary>
/// BenchmarkDotNet times one benchmark after another, so on a shared machine its ratios carry whatever the neighbours
/// did in between. This runs the same methods in rounds, each next to copies of its own, and gives the median ratio.
/// </summary>
internal static class PairedRatios
{
    private const int WarmUpRounds = 2,
        Rounds = 15;

    public static void Print(Func<MethodInfo, bool> wanted)
    {
        var benchmarks = new FrameBenchmarks();
        MethodInfo copy = typeof(FrameBenchmarks).GetMethod(nameof(FrameBenchmarks.Copy))
            ?? throw new MissingMethodException();
        var samples = typeof(FrameBenchmarks)
            .GetMethods()
            .Where(method => method.IsDefined(typeof(BenchmarkAttribute)) && wanted(method))
            .ToDictionary(method => method, _ => new List<(double Milliseconds, double Copies)>());
        for (int round = -WarmUpRounds; round < Rounds; round++)
        {
            foreach (var (method, taken) in samples)
            {
                double before = Time(benchmarks, copy),
                    time = Time(benchmarks, method),
                    after = Time(benchmarks, copy);
                if (round >= 0)
                {
                    taken.Add((time, 2 * time / (before + after)));
                }
            }
        }

        Console.WriteLine("\n| Paired        |      ms | Copies | Quartiles      |");
        foreach (var (method, taken) in samples)
        {
            double[] times = [.. taken.Select(each => each.Milliseconds).Order()],
                copies = [.. taken.Select(each => each.Copies).Order()];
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

    /// <summary>Milliseconds for each frame, over at least 10 ms.</summary>
    private static double Time(FrameBenchmarks benchmarks, MethodInfo method)
    {
        long start = Stopwatch.GetTimestamp();
        int frames = 0;
        do
        {
            method.Invoke(benchmarks, null);
            frames += method.GetCustomAttribute<BenchmarkAttribute>()?.OperationsPerInvoke ?? 1;
        } while (Stopwatch.GetElapsedTime(start).TotalMilliseconds < 10);

        return Stopwatch.GetElapsedTime(start).TotalMilliseconds / frames;
    }
}
