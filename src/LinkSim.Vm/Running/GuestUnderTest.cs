using System.Collections.Concurrent;
using LinkSim.Formats.Scenarios;
using LinkSim.Formats.Traces;
using LinkSim.Lab;
using LinkSim.Lab.Boards;
using LinkSim.Lab.Sources;
using LinkSim.Reports.Folders;
using LinkSim.Vm.Gpu;
using LinkSim.Vm.Qemu;

namespace LinkSim.Vm.Running;

/// <summary>
/// A guest's i915 as a source. Each trial that runs at once has a machine of its own, and one boot serves many trials.
/// </summary>
internal sealed class GuestUnderTest : ISourceUnderTest, IDisposable
{
    // A kernel that leaks with each binding must not fail a long soak for want of memory.
    private const int TrialsPerBoot = 100;

    private readonly GuestOptions options;
    private readonly QemuProgram qemu;
    private readonly ConcurrentStack<BootedGuest> idle = [];

    /// <exception cref="InputException">The command is too long.</exception>
    public GuestUnderTest(GuestOptions options, QemuProgram qemu)
    {
        if (Mailbox.Encode(options.Command).Length > Mailbox.LongestCommand)
        {
            throw new InputException($"The command is over the limit of {Mailbox.LongestCommand >> 10} KiB.");
        }

        this.options = options;
        this.qemu = qemu;
    }

    public string Name => $"i915 of Linux {options.Guest.KernelVersion} on a model of {options.Gpu.Name}";

    public TraceScope Scope =>
        new(
            TraceScope.Driver.Shows | Evidence.KernelLog,
            options.Command.Count == 0 || options.ExpectsPicture ? Goals.Video : Goals.None
        );

    public SourceFeatures Unseen =>
        (SourceFeatures.Optional & ~options.Gpu.Features)
        | (options.Command.Count == 0 ? SourceFeatures.TestRequests : SourceFeatures.None);

    public SourceLimits? Limits => options.Gpu.Limits;

    public string WhyUnseen(SourceFeatures missing) =>
        missing.HasFlag(SourceFeatures.TestRequests)
            ? "which i915 leaves to a program in user space"
            : $"which {options.Gpu.Name} lacks";

    public RunResult Run(Trial trial, CancellationToken cancellation)
    {
        if (BoardCatalog.TraitsOf(trial.Options.Board).IsPhysical)
        {
            throw new InputException("A guest keeps its own time, so it needs a simulated board: sim or rtl.");
        }

        if (trial.Panel.Segments.IsSplit && !options.Gpu.Has(SourceFeatures.Mso))
        {
            throw new InputException(
                $"The panel has segments, which {options.Gpu.Name} lacks; give --gpu {Platform.TigerLake.Name}."
            );
        }

        // What is wrong with the mode or the folder is said before a boot is spent on it.
        _ = trial.Panel.Mode(trial.Options.RefreshHz);
        ReportFolder? folder = trial.Options.OutputFolder is { } path ? new ReportFolder(path) : null;
        folder?.Claim([.. FileNames.OfRun, LibraryUnderTest.LogName]);

        BootedGuest guest = idle.TryPop(out BootedGuest? booted)
            ? booted
            : BootedGuest.Boot(qemu, options, cancellation);
        bool isFit = false;
        try
        {
            using var bench = ManualBench.Open(trial.Panel, trial.Options, Scope);
            var playing = new GuestTrial(guest, options, trial, bench.Port);
            isFit = bench.Recorded(() => Play(playing, bench.Port, cancellation));
            if (options.Command.Count > 0)
            {
                folder?.WriteText(LibraryUnderTest.LogName, playing.Output);
            }

            return bench.Finish();
        }
        finally
        {
            Release(guest, isFit);
        }
    }

    public void Dispose()
    {
        while (idle.TryPop(out BootedGuest? guest))
        {
            guest.Dispose();
        }
    }

    private static bool Play(GuestTrial playing, SourcePort port, CancellationToken cancellation)
    {
        try
        {
            return playing.Play(cancellation);
        }
        catch (OperationCanceledException)
        {
            port.Remark("run.interrupted", Severity.Warning, "The run was interrupted before the driver had finished.");
            throw;
        }
    }

    private void Release(BootedGuest guest, bool isFit)
    {
        if (isFit && ++guest.Trials < TrialsPerBoot)
        {
            idle.Push(guest);
        }
        else
        {
            guest.Dispose();
        }
    }
}
