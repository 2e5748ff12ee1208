using LinkSim.Protocol;

namespace LinkSim.Vm.Qemu;

/// <summary>Where an access to a PCI device goes.</summary>
internal enum AddressSpace
{
    Configuration,
    Memory,
}

/// <summary>One access by the guest to the device.</summary>
/// <param name="Space">What the address lies in.</param>
/// <param name="Address">An offset into configuration space, or a bus address.</param>
/// <param name="Size">In bytes.</param>
/// <param name="Written">Null for a read.</param>
internal readonly record struct BusAccess(AddressSpace Space, ulong Address, int Size, ulong? Written);

/// <summary>
/// A PC that runs a guest and leaves one PCI device to its owner. The guest, and its time, stand still from
/// <see cref="Await"/> to <see cref="Answer"/>, and only then may the other members be used.
/// </summary>
internal interface IMachine : IDisposable
{
    /// <summary>The end of what the guest has written to its console.</summary>
    string Console { get; }

    /// <summary>Lets the guest run to its next access. Null means that it has powered off or reset itself.</summary>
    /// <exception cref="BoardException">The emulator has died, or has stopped answering.</exception>
    BusAccess? Await(CancellationToken cancellation);

    /// <summary>Completes the access. The value matters only for a read.</summary>
    void Answer(ulong value);

    /// <summary>The guest's time, from some start of the machine's own.</summary>
    BoardTime ReadClock();

    /// <summary>Has the machine write to a bus address at this time, in place of any earlier alarm.</summary>
    void SetAlarm(BoardTime time, uint address);

    /// <summary>Sends a message-signalled interrupt.</summary>
    void Interrupt(uint address, ushort data);

    /// <summary>The guest's RAM by physical address. It is empty if that is not all RAM.</summary>
    Span<byte> Memory(long address, int length);
}
