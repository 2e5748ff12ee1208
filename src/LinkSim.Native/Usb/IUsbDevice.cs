namespace LinkSim.Native.Usb;

/// <summary>What LinkSim asks of a USB library. Failures are <see cref="BoardException"/>s.</summary>
internal interface IUsbDevice : IDisposable
{
    /// <summary>Returns the bytes moved.</summary>
    int Control(byte type, byte request, ushort value, Span<byte> data);

    void ClearHalt(byte endpoint);

    /// <summary>A bulk transfer that can be used again and again. Disposing the device frees it.</summary>
    IUsbTransfer NewTransfer(byte endpoint, TimeSpan? timeout);

    /// <summary>Makes the transfers made so far fail from now on, even in flight. Any thread may call it.</summary>
    void Cancel();
}

internal interface IUsbTransfer
{
    /// <summary>The buffer belongs to the transfer until <see cref="Wait"/> has returned or thrown.</summary>
    void Submit(Memory<byte> buffer);

    /// <summary>Returns the bytes moved.</summary>
    int Wait();
}
