using System.Reflection;

namespace LinkSim.Native.Rtl;

/// <summary>Tells one version of the gateware from another, as hdl/boards/genesys2/gateware_id.tcl does.</summary>
internal static class GatewareId
{
    private const uint FnvBasis = 0x811C9DC5;
    private const uint FnvPrime = 0x01000193;

    /// <summary>The id of the core that came with this LinkSim: FNV-1a of its sources, by their names.</summary>
    public static uint OfCore { get; } = Hash(typeof(GatewareId).Assembly);

    private static uint Hash(Assembly assembly)
    {
        uint hash = FnvBasis;
        IEnumerable<string> sources = assembly
            .GetManifestResourceNames()
            .Where(name => name.EndsWith(".sv", StringComparison.Ordinal))
            .Order(StringComparer.Ordinal);
        foreach (string name in sources)
        {
            using Stream source = assembly.GetManifestResourceStream(name) ?? Stream.Null;
            for (int value = source.ReadByte(); value >= 0; value = source.ReadByte())
            {
                // A checkout on Windows may have added carriage returns.
                if (value != '\r')
                {
                    hash = (hash ^ (uint)value) * FnvPrime;
                }
            }
        }

        return hash;
    }
}
