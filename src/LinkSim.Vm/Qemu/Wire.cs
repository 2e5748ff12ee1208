using System.Diagnostics;
using System.Net.Sockets;
using Microsoft.Win32.SafeHandles;

namespace LinkSim.Vm.Qemu;

/// <summary>A socket to QEMU, on which no wait outlasts QEMU.</summary>
internal sealed class Wire : IDisposable
{
    private const int PollMilliseconds = 50;

    private readonly Socket socket;

    public Wire()
    {
        (socket, FarEnd) = Libc.SocketPair();
        socket.ReceiveTimeout = PollMilliseconds;
    }

    /// <summary>For QEMU to inherit.</summary>
    public SafeFileHandle FarEnd { get; }

    /// <summary>Called during a long wait, with its length so far. It returns whether to go on.</summary>
    public Func<TimeSpan, bool> WhileSilent { get; set; } = _ => true;

    /// <summary>If QEMU has gone, the next wait tells.</summary>
    public void Send(ReadOnlySpan<byte> bytes) => socket.Send(bytes, SocketFlags.None, out _);

    /// <summary>Waits for some bytes, and returns how many came: none if the wait was given up.</summary>
    public int Receive(Span<byte> buffer)
    {
        long start = Stopwatch.GetTimestamp();
        int count;
        do
        {
            count = socket.Receive(buffer, SocketFlags.None, out _);
        } while (count <= 0 && WhileSilent(Stopwatch.GetElapsedTime(start)));

        return Math.Max(count, 0);
    }

    /// <summary>Returns false if the wait was given up.</summary>
    public bool Fill(Span<byte> buffer)
    {
        while (!buffer.IsEmpty)
        {
            int count = Receive(buffer);
            if (count == 0)
            {
                return false;
            }

            buffer = buffer[count..];
        }

        return true;
    }

    public void Dispose()
    {
        socket.Dispose();
        FarEnd.Dispose();
    }
}
