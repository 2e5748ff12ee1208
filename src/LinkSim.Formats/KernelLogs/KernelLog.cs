using LinkSim.Formats.Files;
using LinkSim.Formats.KernelLogs.Forms;
using LinkSim.Formats.KernelLogs.Lines;
using LinkSim.Formats.Traces;

namespace LinkSim.Formats.KernelLogs;

/// <summary>Reads a Linux kernel log into trace events, as a stream.</summary>
internal static class KernelLog
{
    public const string Kind = "log",
        Board = "log";
    public const int MaxMebibytes = 4096;

    public const string CaptureHint =
        "To capture AUX lines, boot with drm.debug=0x104 log_buf_len=16M (or run 'echo 0x104 | "
        + "sudo tee /sys/module/drm/parameters/debug'), "
        + "repeat the fault and save dmesg. drm.debug=0x100 gives the AUX lines, and 0x4 adds the driver's messages.";

    /// <summary>Returns whether any line was of a known form.</summary>
    /// <param name="lines">The log.</param>
    /// <param name="path">Its name, for messages.</param>
    /// <param name="sink">Takes the events of all channels.</param>
    /// <exception cref="InputException">The log is beyond a limit.</exception>
    public static bool Read(IEnumerable<TextLine> lines, string path, ITraceSink sink)
    {
        var log = new LogChannels(sink, path);
        ILogForm[] forms =
        [
            new AuxLineForm(),
            new AmdgpuTransferForm(),
            new ByteLinesForm(),
            new DpcdLineForm(),
            new SinkDescriptionForm(),
            new TrainingMessageForm(),
            new AmdgpuTrainingForm(),
            new DriverLineForm(),
            new GapForm(),
        ];
        foreach (LogMessage message in LogMessages.Of(lines))
        {
            foreach (ILogForm form in forms)
            {
                if (form.TryRead(message, log))
                {
                    break;
                }
            }
        }

        return !log.IsEmpty;
    }
}
