using System.Diagnostics;
using System.Reflection;
using LinkSim.Tests.Boards;
using LinkSim.Tests.Support;

namespace LinkSim.Tests.Usb;

/// <summary>
/// The entry point inside QEMU, where a test platform would take minutes to start. It runs the same test methods by
/// reflection.
/// </summary>
internal static class Guest
{
    private static int passed,
        failed;

    public static int Main()
    {
        Process server = Linksim.Start(["serve", "usbip", "--serial", "LS-1"]);
        Console.WriteLine(server.StandardError.ReadLine());
        UsbIpTool.Attach();
        var suite = new UsbBoardSuite();
        foreach (
            MethodInfo method in typeof(BoardSuite)
                .GetMethods()
                .Where(method => method.IsDefined(typeof(TestMethodAttribute)) && !NeedsConnector(method))
        )
        {
            foreach (
                object[] row in method
                    .GetCustomAttributes<DataRowAttribute>()
                    .Select(row => row.Data)
                    .DefaultIfEmpty([])
            )
            {
                Run(method, suite, row);
            }
        }

        RunAll(typeof(ServedScenarios));
        UsbIpTool.Detach();
        server.Kill();
        RunAll(typeof(FaultScenarios));
        Console.WriteLine($"Guest: {passed} passed, {failed} failed");
        return failed;
    }

    private static bool NeedsConnector(MethodInfo method) =>
        method
            .GetCustomAttributes<TestCategoryAttribute>()
            .Any(category => category.TestCategories.Contains(BoardSuite.NeedsSimulatedConnector));

    private static void RunAll(Type scenarios) =>
        Array.ForEach(scenarios.GetMethods(BindingFlags.Public | BindingFlags.Static), method => Run(method, null, []));

    private static void Run(MethodInfo method, object instance, object[] arguments)
    {
        var (watch, outcome) = (Stopwatch.StartNew(), "ok");
        try
        {
            method.Invoke(instance, BindingFlags.DoNotWrapExceptions, null, arguments, null);
            UsbIpTool.AssertNothingIsLeft();
            passed++;
        }
        catch (Exception e)
        {
            (outcome, failed) = ($"FAILED {e}", failed + 1);
        }

        string seconds = $"{watch.Elapsed.TotalSeconds:0.0}".PadLeft(5);
        Console.WriteLine($"{seconds} s {method.Name} {outcome}");
    }

    [System.Diagnostics.CodeAnalysis.SuppressMessage(
        "Usage",
        "MSTEST0030",
        Justification = "Only the guest has this board, and Main runs it there."
    )]
    private sealed class UsbBoardSuite : BoardSuite
    {
        protected override string Board => "usb";

        protected override int RandomCases => 4;
    }
}
