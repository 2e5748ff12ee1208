using System.Runtime.InteropServices;
using LinkSim.Protocol;
using LinkSim.Protocol.Text;
using LinkSim.Transport;

namespace LinkSim.Native.Rtl;

/// <summary>Why the model stopped running, as in hdl/sim/harness.cpp.</summary>
internal enum RtlOutcome
{
    Paused,
    Output,
    Idle,
    NeedsCodes,
    Failed,
    SourceIsDue,
}

/// <summary>
/// A stretch of board time to write as a VCD file. Without a start, it begins when the link first does.
/// </summary>
internal sealed record Waveform(string Path, BoardTime? From, BoardTime Length);

/// <summary>One instance of the compiled gateware, for one thread at a time. The library itself stays loaded.</summary>
internal sealed unsafe class RtlModel : SafeHandle
{
    private readonly nint library;
    private readonly delegate* unmanaged<nint, RtlOutcome> run;
    private readonly delegate* unmanaged<nint, void*, int, int> read;
    private readonly delegate* unmanaged<nint, void*, int, void> write,
        feed;

    public RtlModel(string path)
        : base(0, ownsHandle: true)
    {
        try
        {
            library = NativeLibrary.Load(path);
        }
        catch (Exception e) when (e is DllNotFoundException or BadImageFormatException)
        {
            throw new BoardException(
                $"The rtl model {Words.Quote(path)} cannot be loaded; delete it, and it is built again.",
                e
            );
        }

        run = (delegate* unmanaged<nint, RtlOutcome>)Export("run");
        read = (delegate* unmanaged<nint, void*, int, int>)Export("read");
        write = (delegate* unmanaged<nint, void*, int, void>)Export("write");
        feed = (delegate* unmanaged<nint, void*, int, void>)Export("feed");
        SetHandle(((delegate* unmanaged<nint>)Export("open"))());
    }

    public override bool IsInvalid => handle == 0;

    /// <exception cref="BoardException">The gateware broke the rules of the FT601's bus or of AXI.</exception>
    public RtlOutcome Run()
    {
        RtlOutcome outcome = run(handle);
        if (outcome != RtlOutcome.Failed)
        {
            return outcome;
        }

        var failure = (delegate* unmanaged<nint, nint>)Export("failure");
        throw new BoardException($"The rtl board stopped: {Marshal.PtrToStringUTF8(failure(handle))}.");
    }

    /// <summary>Takes whole words that the gateware has sent, and returns their bytes.</summary>
    public int Read(Span<byte> bytes)
    {
        fixed (byte* start = bytes)
        {
            return 4 * read(handle, start, bytes.Length / 4);
        }
    }

    public void Identify(uint coreId) => ((delegate* unmanaged<nint, uint, void>)Export("identify"))(handle, coreId);

    public void Plant(BoardFaults faults) =>
        ((delegate* unmanaged<nint, BoardFaults*, void>)Export("plant"))(handle, &faults);

    public void Write(ReadOnlySpan<uint> words) => Pass(write, words);

    public void Plug(LinkConfiguration link) =>
        ((delegate* unmanaged<nint, int, int, void>)Export("plug"))(handle, link.Lanes, link.Rate.Code);

    /// <summary>None at all ends the signal.</summary>
    public void Feed(ReadOnlySpan<ushort> codes) => Pass(feed, codes);

    public void DriveAux(ReadOnlySpan<uint> runs) =>
        Pass((delegate* unmanaged<nint, void*, int, void>)Export("drive_aux"), runs);

    public void Impair(ConnectorImpairments impairments) =>
        ((delegate* unmanaged<nint, ConnectorImpairments*, void>)Export("impair"))(handle, &impairments);

    public void DrivePins(int pins) => ((delegate* unmanaged<nint, int, void>)Export("drive_pins"))(handle, pins);

    /// <summary>
    /// From now on <see cref="Run"/> also stops at this time, when HPD moves and when an AUX reply ends.
    /// </summary>
    public void SetAlarm(BoardTime time) =>
        ((delegate* unmanaged<nint, long, void>)Export("set_alarm"))(handle, time.Nanoseconds);

    public ConnectorSense Sense()
    {
        uint* runs = stackalloc uint[AuxWaveform.MaxRuns];
        long now;
        int hpd,
            count = ((delegate* unmanaged<nint, long*, int*, uint*, int, int>)Export("sense"))(
                handle,
                &now,
                &hpd,
                runs,
                AuxWaveform.MaxRuns
            );
        return new ConnectorSense(
            new BoardTime(now),
            hpd != 0,
            AuxWaveform.Decode(new ReadOnlySpan<uint>(runs, count))
        );
    }

    public void Record(Waveform waveform)
    {
        fixed (byte* path = System.Text.Encoding.UTF8.GetBytes(waveform.Path + '\0'))
        {
            if (
                ((delegate* unmanaged<nint, byte*, long, long, int>)Export("record"))(
                    handle,
                    path,
                    waveform.From?.Nanoseconds ?? -1,
                    waveform.Length.Nanoseconds
                ) == 0
            )
            {
                throw new InputException($"The waveform {Words.Quote(waveform.Path)} cannot be written.");
            }
        }
    }

    protected override bool ReleaseHandle()
    {
        ((delegate* unmanaged<nint, void>)Export("close"))(handle);
        return true;
    }

    private void Pass<T>(delegate* unmanaged<nint, void*, int, void> function, ReadOnlySpan<T> values)
        where T : unmanaged
    {
        fixed (T* start = values)
        {
            function(handle, start, values.Length);
        }
    }

    private nint Export(string name) => NativeLibrary.GetExport(library, $"linksim_rtl_{name}");
}
