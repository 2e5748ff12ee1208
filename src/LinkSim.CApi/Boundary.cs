using System.Collections.Concurrent;
using System.Text;
using LinkSim.Lab.Drivers;
using LinkSim.Protocol.Text;

namespace LinkSim.CApi;

/// <summary>
/// What stands between C and the bench: handles that cannot dangle, and failures as numbers and text.
/// </summary>
internal static unsafe class Boundary
{
    /// <summary>As in linksim.h.</summary>
    public const int BadCall = -2,
        BoardFailed = -3,
        OutOfTime = -4,
        Fault = -5;

    private const int ErrorBytes = 2048;

    // A handle is a number that is never used twice, and never an address.
    private static readonly ConcurrentDictionary<nint, LinkedDriver> Benches = new();
    private static long lastHandle;

    [ThreadStatic]
    private static byte[]? error;

    /// <summary>This thread's last failure, in memory that does not move.</summary>
    public static byte* Error => (byte*)System.Runtime.CompilerServices.Unsafe.AsPointer(ref ErrorBuffer[0]);

    private static byte[] ErrorBuffer => error ??= GC.AllocateArray<byte>(ErrorBytes, pinned: true);

    public static void SetError(string message)
    {
        Encoding
            .UTF8.GetEncoder()
            .Convert(message, ErrorBuffer.AsSpan(0, ErrorBytes - 1), flush: true, out _, out int length, out _);
        ErrorBuffer[length] = 0;
    }

    public static nint Register(LinkedDriver bench)
    {
        var handle = (nint)(16 * Interlocked.Increment(ref lastHandle));
        Benches[handle] = bench;
        return handle;
    }

    /// <summary>Makes a call that gives nothing back.</summary>
    public static int Call(nint handle, Action<LinkedDriver> call) => (int)Ask(handle, driver =>
        {
            call(driver);
            return 0;
        });

    public static long Ask(nint handle, Func<LinkedDriver, long> call) =>
        Guard(() =>
        {
            LinkedDriver bench = Benches.GetValueOrDefault(handle) ?? throw BadHandle(handle);
            lock (bench)
            {
                return Benches.ContainsKey(handle) ? call(bench) : throw BadHandle(handle);
            }
        });

    /// <summary>Makes the last call. The handle is closed whatever comes of it.</summary>
    public static int Close(nint handle, Func<LinkedDriver, int> call) => (int)Ask(handle, bench =>
        {
            Benches.TryRemove(handle, out _);
            using (bench)
            {
                return call(bench);
            }
        });

    public static long Guard(Func<long> call)
    {
        try
        {
            return call();
        }
        catch (Exception e)
        {
            SetError(e is LinkSimException ? e.Message : $"LinkSim failed: {Words.Printable(e.Message)}");
            return e switch
            {
                InputException => BadCall,
                BoardException => BoardFailed,
                LinkException => OutOfTime,
                _ => Fault,
            };
        }
    }

    private static InputException BadHandle(nint handle) =>
        new(handle == 0 ? "The handle is NULL." : "The handle is closed, or did not come from linksim_open.");
}
