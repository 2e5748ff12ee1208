using System.Text;

namespace LinkSim.Vm.Qemu;

/// <summary>QEMU's monitor. It is read only once QEMU has gone.</summary>
internal sealed class Qmp
{
    private readonly Wire wire;

    public Qmp(Wire wire)
    {
        this.wire = wire;
        wire.WhileSilent = _ => false;

        // Events are sent only after this.
        Send("""{"execute": "qmp_capabilities"}""");
    }

    public void AddDevice(string device) =>
        Send($$$"""{"execute": "human-monitor-command", "arguments": {"command-line": "device_add {{{device}}}"}}""");

    /// <summary>Only this tells a guest's power-off from a signal, after which QEMU also exits with 0.</summary>
    public bool SaysThatGuestStopped()
    {
        var said = new StringBuilder();
        Span<byte> buffer = stackalloc byte[4096];
        while (wire.Receive(buffer) is > 0 and var count)
        {
            said.Append(Encoding.ASCII.GetString(buffer[..count]));
        }

        return said.ToString().Contains("\"guest\": true", StringComparison.Ordinal);
    }

    private void Send(string command) => wire.Send(Encoding.ASCII.GetBytes(command + "\n"));
}
