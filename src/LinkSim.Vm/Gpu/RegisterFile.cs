namespace LinkSim.Vm.Gpu;

/// <summary>The GPU's 32-bit registers. One that no block has claimed reads back what was written.</summary>
internal sealed class RegisterFile(GuestClock clock)
{
    public const uint Size = 2 << 20;

    private readonly uint[] stored = new uint[Size / sizeof(uint)];
    private readonly Dictionary<uint, Func<uint>> readers = [];
    private readonly Dictionary<uint, Action<uint>> writers = [];

    /// <summary>What is stored, with no side effect.</summary>
    public ref uint this[uint address] => ref stored[address / sizeof(uint)];

    public bool Has(uint address, uint bits) => (this[address] & bits) != 0;

    public void Set(uint address, uint bits, bool level) =>
        this[address] = level ? this[address] | bits : this[address] & ~bits;

    public uint Read(uint address) => readers.TryGetValue(address, out Func<uint>? read) ? read() : this[address];

    public void Write(uint address, uint value)
    {
        if (writers.TryGetValue(address, out Action<uint>? write))
        {
            write(value);
        }
        else
        {
            this[address] = value;
        }
    }

    public void OnRead(uint address, Func<uint> read) => readers.Add(address, read);

    /// <summary>The handler stores what is to be stored.</summary>
    public void OnWrite(uint address, Action<uint> write) => writers.Add(address, write);

    /// <summary>For a value that depends on the time. Asking the guest for that is slow, so others do not.</summary>
    public void OnTimedRead(uint address, Func<uint> read) => OnRead(address, () =>
        {
            clock.Advance();
            return read();
        });

    /// <summary>
    /// For a write that reaches the panel: time is brought up to date, the value stored, and then this done.
    /// </summary>
    public void AfterTimedWrite(uint address, Action react) => OnWrite(address, value =>
        {
            clock.Advance();
            this[address] = value;
            react();
        });

    /// <summary>These bits are cleared by writing 1 to them.</summary>
    public void ClearOnOne(uint address, uint bits = uint.MaxValue) =>
        OnWrite(address, value => this[address] = (value & ~bits) | (this[address] & ~value & bits));

    /// <summary>Each of these requests is granted at once, in the bit below it.</summary>
    public void Grant(uint address, uint requests) =>
        OnWrite(address, value => this[address] = (value & ~(requests >> 1)) | ((value & requests) >> 1));

    /// <summary>The upper half of what is written says which bits of the lower half reach the target.</summary>
    public void Masked(uint address, uint target) =>
        OnWrite(address, value => this[target] = (this[target] & ~(value >> 16)) | (value & (value >> 16)));
}
