using System.Text;
using LinkSim.Protocol.Text;

namespace LinkSim.Host.Shell;

/// <summary>A standard stream that falls silent when it cannot be written, so that results are still saved.</summary>
internal sealed class GuardedWriter(TextWriter inner, string name) : TextWriter
{
    /// <summary>A sentence on why it fell silent, if it did.</summary>
    public string? Failure { get; private set; }

    public override Encoding Encoding => inner.Encoding;

    public override void Write(char value) => Try(() => inner.Write(value));

    public override void Write(char[] buffer, int index, int count) => Write(new string(buffer, index, count));

    public override void Write(string? value) => Try(() => inner.Write(value));

    // In one piece, since several threads may print.
    public override void WriteLine(string? value) => Try(() => inner.WriteLine(value));

    public override void Flush() => Try(inner.Flush);

    private void Try(Action write)
    {
        if (Failure is not null)
        {
            return;
        }

        try
        {
            write();
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException or ArgumentOutOfRangeException)
        {
            // The runtime reports a closed stream as denied access, and a limit on file size as a bad argument.
            string cause = e switch
            {
                UnauthorizedAccessException => "it is closed",
                ArgumentOutOfRangeException => "the file is too large",
                _ => Words.Printable(e.Message).TrimEnd('.'),
            };
            Failure = $"{name} cannot be written: {cause}.";
        }
    }
}
