using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text;
using LinkSim.Formats.Scenarios;
using LinkSim.Lab;
using LinkSim.Vm.Gpu;
using LinkSim.Vm.Qemu;

namespace LinkSim.Vm.Running;

/// <summary>Why the agent calls the host.</summary>
internal enum AgentCall
{
    /// <summary>It waits for a job.</summary>
    Ready = 1,

    /// <summary>It wants the picture, at the size in the job.</summary>
    Draw,

    /// <summary>It asks whether the panel has been quiet for long enough.</summary>
    Ask,

    /// <summary>It has unbound the driver, and has left its outcome in the job.</summary>
    Done,

    /// <summary>It has taken the step in the job, if any, and wants the next.</summary>
    Next,
}

internal enum AgentOutcome
{
    Finished,
    NoDriver,
    ProbeFailed,
    NoPanel,
    ModesetFailed,
    CommandFailed,
}

[InlineArray(32)]
internal struct ActionName
{
    private byte first;
}

/// <summary><c>struct job</c> of agent.c.</summary>
[StructLayout(LayoutKind.Sequential)]
internal struct Job
{
    public TestAction Action;
    public int RefreshHz;
    public int BrightnessPercent;
    public int IsDeep;
    public int WordCount;
    public int HasSteps;
    public int Width;
    public int Height;
    public int IsQuiet;
    public AgentOutcome Outcome;

    /// <summary>An errno, or a command's exit code.</summary>
    public int Detail;

    public Step Step;

    /// <summary>The errno of the last step, or 0.</summary>
    public int StepError;

    /// <summary>For the user's command. It ends with a zero.</summary>
    public ActionName ActionName;
}

/// <summary>
/// A part of the guest's RAM, between the kernel and the initramfs, which Linux is told to leave alone. agent.c has the
/// same layout.
/// </summary>
internal sealed class Mailbox(IMachine machine)
{
    /// <summary>Where in the GPU's configuration space the agent writes an <see cref="AgentCall"/>.</summary>
    public const ulong Doorbell = 0xF0;

    public const uint OpRegionAt = Start + (512 << 10);
    public const int LongestCommand = 64 << 10;
    public const int LargestPicture = 71 * Mebibyte;
    public const string KernelOptions = "memmap=78M$256M iomem=relaxed";

    private const int Mebibyte = 1 << 20;
    private const uint Start = 256 * Mebibyte;
    private const uint KernelLogAt = Start + Mebibyte;
    private const uint OutputAt = Start + (4 * Mebibyte);
    private const uint PictureAt = Start + (7 * Mebibyte);
    private const int RingSize = 2 * Mebibyte;

    public ref Job Job => ref MemoryMarshal.AsRef<Job>(machine.Memory(Start, Marshal.SizeOf<Job>()));

    public Span<byte> OpRegion => machine.Memory(OpRegionAt, Vbt.RegionSize);

    public Span<byte> Picture => machine.Memory(PictureAt, LargestPicture);

    /// <summary>A command as the agent takes it: each word ends with a zero.</summary>
    public static byte[] Encode(IEnumerable<string> words) =>
        Encoding.UTF8.GetBytes(string.Concat(words.Select(word => word + '\0')));

    public void Post(Job job, IReadOnlyList<string> command)
    {
        Job = job with { WordCount = command.Count };
        Encoding.ASCII.GetBytes(job.Action.Name(), Job.ActionName);
        Encode(command).CopyTo(machine.Memory(Start + Marshal.SizeOf<Job>(), LongestCommand));
    }

    /// <summary>Whole records of /dev/kmsg that have come since the last call.</summary>
    public byte[] TakeKernelLog() => Take(KernelLogAt);

    /// <summary>What the user's command has printed since the last call.</summary>
    public byte[] TakeOutput() => Take(OutputAt);

    // A ring is a count of the bytes written, a count of those taken, and the bytes.
    private byte[] Take(uint ring)
    {
        Span<uint> counts = MemoryMarshal.Cast<byte, uint>(machine.Memory(ring, 2 * sizeof(uint)));
        uint waiting = Math.Min(counts[0] - counts[1], RingSize);
        if (waiting == 0)
        {
            return [];
        }

        Span<byte> bytes = machine.Memory(ring + (2 * sizeof(uint)), RingSize);
        byte[] taken = new byte[waiting];
        for (int i = 0; i < taken.Length; i++)
        {
            taken[i] = bytes[(int)(counts[1]++ % RingSize)];
        }

        return taken;
    }
}
