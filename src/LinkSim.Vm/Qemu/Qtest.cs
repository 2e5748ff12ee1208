using System.Globalization;
using System.Text;

namespace LinkSim.Vm.Qemu;

/// <summary>
/// QEMU's test protocol, by which the bus is read and written from outside. A command is a line of text, and so is its
/// answer. Once QEMU has gone, reads give 0, and the next wait for the guest tells why.
/// </summary>
internal sealed class Qtest(Wire wire)
{
    private const string ValuePrefix = "OK 0x";

    private readonly byte[] answers = new byte[512];

    public ulong Read64(uint address)
    {
        string answer = Exchange($"readq 0x{address:x}\n", lines: 1);
        return answer.StartsWith(ValuePrefix, StringComparison.Ordinal)
            ? ulong.Parse(answer.AsSpan(ValuePrefix.Length), NumberStyles.HexNumber, CultureInfo.InvariantCulture)
            : 0;
    }

    public void Write32(uint address, uint value) => Exchange($"writel 0x{address:x} 0x{value:x}\n", lines: 1);

    /// <summary>Writes one value to each address in turn, in one exchange.</summary>
    public void Write64(ulong value, params uint[] addresses) =>
        Exchange(string.Concat(addresses.Select(address => $"writeq 0x{address:x} 0x{value:x}\n")), addresses.Length);

    private string Exchange(string commands, int lines)
    {
        wire.Send(Encoding.ASCII.GetBytes(commands));
        int length = 0;
        while (answers.AsSpan(0, length).Count((byte)'\n') < lines)
        {
            int count = wire.Receive(answers.AsSpan(length));
            if (count == 0)
            {
                return "";
            }

            length += count;
        }

        return Encoding.ASCII.GetString(answers, 0, length);
    }
}
