using LinkSim.Formats.KernelLogs.Lines;

namespace LinkSim.Formats.KernelLogs.Forms;

/// <summary>One kind of message. <see cref="KernelLog"/> offers each message to the forms in turn.</summary>
internal interface ILogForm
{
    /// <summary>Returns whether the message was of this form.</summary>
    bool TryRead(LogMessage message, LogChannels log);
}
