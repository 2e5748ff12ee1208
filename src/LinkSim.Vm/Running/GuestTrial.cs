using System.Runtime.InteropServices;
using System.Text;
using LinkSim.Formats.Scenarios;
using LinkSim.Judging.Conditions;
using LinkSim.Judging.Rules;
using LinkSim.Lab;
using LinkSim.Lab.Sources;
using LinkSim.Protocol;
using LinkSim.Protocol.Wire;
using LinkSim.Vm.Gpu;
using LinkSim.Vm.Qemu;

namespace LinkSim.Vm.Running;

/// <summary>
/// One trial: a fresh GPU between a booted guest and a fresh board, from binding the driver to unbinding it.
/// </summary>
internal sealed class GuestTrial
{
    private const int KeptCharacters = 1 << 20;

    // How long AUX must rest before the agent goes on. With a dark panel, the driver may be waiting out t12.
    private static readonly BoardTime QuietWhenLit = TestRule.Hold + BoardTime.FromMilliseconds(50);
    private static readonly BoardTime QuietWhenDark = BoardTime.FromMilliseconds(1500);

    private readonly BootedGuest guest;
    private readonly GuestOptions options;
    private readonly Trial trial;
    private readonly SourcePort port;
    private readonly DisplayEngine gpu;
    private readonly GuestLog log;
    private readonly GuestPicture picture;
    private readonly ServedSink sink;
    private readonly Exercise exercise;
    private readonly double refreshHz;
    private readonly StringBuilder output = new();
    private readonly Decoder outputDecoder = Encoding.UTF8.GetDecoder();
    private BoardTime? firstAsked;

    public GuestTrial(BootedGuest guest, GuestOptions options, Trial trial, SourcePort port)
    {
        this.guest = guest;
        this.options = options;
        this.trial = trial;
        this.port = port;
        refreshHz = trial.Panel.Mode(trial.Options.RefreshHz).Timing.RefreshHz;
        gpu = new DisplayEngine(options.Gpu, guest.Machine, guest.Function, port);
        log = new GuestLog(port);
        picture = new GuestPicture(trial.Picture, trial.Panel.Bpc);
        sink = ServedSink.Of(trial.Panel, trial.Options.Scenario.Sink);
        exercise = new Exercise(trial, sink, options.Gpu, port);
        gpu.Scanout.Starting += ExpectPicture;
    }

    /// <summary>The end of what the user's command has printed.</summary>
    public string Output => output.ToString();

    /// <summary>Returns whether the guest is fit for another trial.</summary>
    public bool Play(CancellationToken cancellation)
    {
        Begin();
        while (guest.Machine.Await(cancellation) is { } access)
        {
            AgentCall? call = BootedGuest.CallIn(access);
            ulong value = call is null ? Serve(access) : 0;
            if (call is not null)
            {
                gpu.Clock.Advance();
                Answer(call.Value);
            }

            Collect();
            if (call == AgentCall.Done)
            {
                guest.Machine.Answer(0);
                return !log.IsBroken && guest.AwaitReady(cancellation);
            }

            if (gpu.Clock.Now > options.TimeLimit)
            {
                ReportHang();
                return false;
            }

            gpu.Settle();
            guest.Machine.Answer(value);
        }

        ReportStop();
        return false;
    }

    private void Begin()
    {
        Scenario scenario = trial.Options.Scenario;
        Vbt.For(port, scenario, sink, refreshHz).WriteRegion(guest.Mailbox.OpRegion);
        var job = new Job
        {
            Action = trial.Action,
            RefreshHz = trial.Options.RefreshHz is null ? 0 : (int)Math.Round(refreshHz),
            BrightnessPercent = exercise.BrightnessPercent,
            HasSteps = exercise.HasSteps ? 1 : 0,
            IsDeep = picture.IsDeep ? 1 : 0,
        };
        guest.Mailbox.Post(job, options.Command);
        port.Note($"Linux {options.Guest.KernelVersion} binds i915 to the model of a {options.Gpu.Name} GPU");
        gpu.Settle();
        guest.Machine.Answer(0);
    }

    private ulong Serve(BusAccess access) =>
        access.Space == AddressSpace.Configuration ? guest.Function.Serve(access) : gpu.Serve(access);

    private void Answer(AgentCall call)
    {
        ref Job job = ref guest.Mailbox.Job;
        switch (call)
        {
            case AgentCall.Draw when (long)job.Width * job.Height * PlaneState.BytesPerPixel <= Mailbox.LargestPicture:
                picture.Draw(guest.Mailbox.Picture, job.Width, job.Height);
                break;
            case AgentCall.Ask:
                job.IsQuiet = IsQuiet() ? 1 : 0;
                break;
            case AgentCall.Next:
                job.Step = gpu.Scanout.IsOn ? exercise.Next(job, gpu.Scanout.Mode, gpu.Used) : default;
                Redraw(job);
                break;
            case AgentCall.Done:
                Collect();
                Conclude(job.Outcome, job.Detail);
                break;
        }
    }

    private void Redraw(in Job job)
    {
        if (job.Step.Kind is StepKind.Flip or StepKind.Paint)
        {
            picture.Invert(guest.Mailbox.Picture, job.Width, job.Step.Band);
            ExpectPicture();
        }
    }

    private void ExpectPicture()
    {
        if (options.ExpectsPicture && gpu.Scanout is { IsCompressed: false, Mode: var mode, Segments: var shape })
        {
            port.Record(picture.Expect(mode, gpu.Lanes, shape, port.Time));
        }
    }

    private bool IsQuiet()
    {
        BoardTime now = gpu.Clock.Now;
        firstAsked ??= now;
        bool hasShownEnough = (now - firstAsked.Value).Seconds * refreshHz >= trial.Frames;
        BoardTime needed = port.Pins.Levels.HasFlag(Pins.LedEn) || port.Video.IsOn ? QuietWhenLit : QuietWhenDark;
        return hasShownEnough && now - gpu.Aux.LastUsed > needed;
    }

    private void Collect()
    {
        log.Add(guest.Mailbox.TakeKernelLog());
        if (guest.Mailbox.TakeOutput() is [_, ..] bytes)
        {
            char[] characters = new char[Encoding.UTF8.GetMaxCharCount(bytes.Length)];
            string text = new(characters, 0, outputDecoder.GetChars(bytes, characters, flush: false));
            options.OnOutput?.Invoke(text);
            output.Append(text);
            output.Remove(0, Math.Max(0, output.Length - KeptCharacters));
        }
    }

    private void Conclude(AgentOutcome outcome, int detail)
    {
        // In a test, a driver may rightly refuse, and the pass condition says how far it must get.
        Severity severity = trial.Options.Scenario.Test is null ? Severity.Error : Severity.Warning;
        string Cause() => Marshal.GetPInvokeErrorMessage(detail);
        switch (outcome)
        {
            case AgentOutcome.Finished when options.Command.Count == 0:
                exercise.ReportUnused(gpu.Used);
                ReportOtherRate();
                break;
            case AgentOutcome.ProbeFailed:
                port.Remark(KernelRule.Probe, Severity.Error, $"i915 did not take the GPU: {Cause()}.");
                break;
            case AgentOutcome.NoPanel:
                port.Remark(KernelRule.Modeset, severity, "The driver offers no eDP connector with a mode.");
                break;
            case AgentOutcome.ModesetFailed:
                port.Remark(KernelRule.Modeset, severity, $"The driver refused to set the mode: {Cause()}.");
                exercise.ReportUnused(gpu.Used | options.Gpu.Features);
                break;
            case AgentOutcome.CommandFailed:
                string message = $"The command exited with {detail}.{UserCommand.LastWords(Output)}";
                port.Remark(LibraryUnderTest.CommandRule, Severity.Error, message);
                break;
        }
    }

    // A driver leaves out a mode that it cannot drive, and the agent then takes the panel's first.
    private void ReportOtherRate()
    {
        double shown = gpu.Scanout.Mode.RefreshHz;
        if (trial is { Options.RefreshHz: not null, Action: TestAction.None } && Math.Abs(shown - refreshHz) > 1)
        {
            port.Remark(
                KernelRule.Modeset,
                Severity.Warning,
                FormattableString.Invariant($"The driver offers no mode of {refreshHz:0} Hz, so {shown:0} Hz was set.")
            );
        }
    }

    private void ReportHang()
    {
        log.AddLastWords(guest.Machine.Console);
        string late = FormattableString.Invariant(
            $"had not finished after {options.TimeLimit.Seconds} s of its own time"
        );
        port.Remark(KernelRule.Hang, Severity.Error, $"The guest {late}; if it needs longer, raise --time-limit.");
    }

    private void ReportStop()
    {
        Collect();
        log.AddLastWords(guest.Machine.Console);
        if (!log.IsBroken)
        {
            port.Remark(KernelRule.Oops, Severity.Error, "The guest powered off or reset itself during the run.");
        }
    }
}
