using System.Reflection;
using BenchmarkDotNet.Columns;
using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Filters;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;
using LinkSim.Benchmarks;
using LinkSim.Protocol.Simd;
using Perfolizer.Horology;

// Everything runs in this process, so that DOTNET_EnableAVX2=0 and its like apply to all of it. Arguments pick
// benchmarks by a part of their name, and --paired leaves BenchmarkDotNet's own table out.
string[] parts = [.. args.Except(["--paired"])];
if (parts.Length == args.Length)
{
    BenchmarkRunner.Run<FrameBenchmarks>(
        DefaultConfig
            .Instance.AddJob(
                Job.Default.WithToolchain(InProcessEmitToolchain.Instance)
                    .WithWarmupCount(3)
                    .WithIterationCount(12)
                    .WithIterationTime(TimeInterval.FromMilliseconds(120))
            )
            .AddColumn(StatisticColumn.Median)
            .HideColumns(Column.Error, Column.RatioSD)
            .AddFilter(new SimpleFilter(benchmark => Wanted(benchmark.Descriptor.WorkloadMethod)))
    );
}

PairedRatios.Print(Wanted);
Console.WriteLine($"\nVectors: {Vectors.Best}. {Peers.Absent}");

bool Wanted(MethodInfo method) =>
    Peers.CanRun(method.Name)
    && (
        parts.Length == 0
        || PairedRatios.IsCopy(method)
        || parts.Any(part => method.Name.Contains(part, StringComparison.OrdinalIgnoreCase))
    );
