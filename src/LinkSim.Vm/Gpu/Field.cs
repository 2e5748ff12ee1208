namespace LinkSim.Vm.Gpu;

/// <summary>Neighbouring bits of a register.</summary>
internal readonly record struct Field(int High, int Low)
{
    public uint Mask => (uint)((1UL << (High + 1)) - (1UL << Low));

    public int Of(uint register) => (int)((register & Mask) >> Low);

    public uint With(int value) => ((uint)value << Low) & Mask;
}
