using System.ComponentModel;
using System.Net.Sockets;
using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace LinkSim.Vm.Qemu;

/// <summary>Descriptors that QEMU inherits. They have no name, so nothing is left behind however a run ends.</summary>
internal static partial class Libc
{
    private const string Library = "libc";
    private const int UnixFamily = 1;
    private const int StreamType = 1;
    private const int SocketCloseOnExec = 0x80000;
    private const uint MemoryCloseOnExec = 1;
    private const int SetDescriptorFlags = 2;

    /// <summary>A connected socket, and its other end.</summary>
    public static unsafe (Socket Ours, SafeFileHandle Theirs) SocketPair()
    {
        int* ends = stackalloc int[2];
        Check(socketpair(UnixFamily, StreamType | SocketCloseOnExec, 0, ends));
        return (
            new Socket(new SafeSocketHandle(ends[0], ownsHandle: true)),
            new SafeFileHandle(ends[1], ownsHandle: true)
        );
    }

    /// <summary>An empty file that lives in memory.</summary>
    public static SafeFileHandle MemoryFile(string name) =>
        new(Check(memfd_create(name, MemoryCloseOnExec)), ownsHandle: true);

    /// <summary>Sets whether processes that are started from now on inherit a descriptor.</summary>
    public static void SetInherited(SafeFileHandle handle, bool isInherited) =>
        Check(fcntl(Number(handle), SetDescriptorFlags, isInherited ? 0 : 1));

    public static int Number(SafeFileHandle handle) => (int)handle.DangerousGetHandle();

    private static int Check(int result) =>
        result >= 0 ? result : throw new BoardException($"QEMU cannot be set up: {new Win32Exception().Message}.");

    [LibraryImport(Library, SetLastError = true)]
    private static unsafe partial int socketpair(int family, int type, int protocol, int* ends);

    [LibraryImport(Library, SetLastError = true, StringMarshalling = StringMarshalling.Utf8)]
    private static partial int memfd_create(string name, uint flags);

    [LibraryImport(Library, SetLastError = true)]
    private static partial int fcntl(int descriptor, int command, int argument);
}
