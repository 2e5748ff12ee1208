namespace LinkSim.Protocol.Wire;

/// <summary>The register that corrects the order and polarity of the connector's lanes. 0 corrects nothing.</summary>
internal readonly record struct ConnectorWiring(uint Value)
{
    private const uint Inverted = 8;

    /// <summary>For each lane of the sink, the connector's lane that feeds it.</summary>
    public int[] Order => [.. Enumerable.Range(0, LinkConfiguration.MaxLanes).Select(SourceOf)];

    /// <summary>The connector's lanes that are inverted.</summary>
    public int[] InvertedLanes =>
        [.. Enumerable.Range(0, LinkConfiguration.MaxLanes).Where(IsInverted).Select(SourceOf).Order()];

    /// <param name="order">The start of <see cref="Order"/>. The lanes that it leaves out follow in turn.</param>
    /// <param name="inverted">As in <see cref="InvertedLanes"/>.</param>
    public static ConnectorWiring Of(IEnumerable<int> order, IReadOnlyCollection<int> inverted) =>
        new(
            order
                .Union(Enumerable.Range(0, LinkConfiguration.MaxLanes))
                .Select((from, lane) => ((uint)(from ^ lane) | (inverted.Contains(from) ? Inverted : 0)) << (8 * lane))
                .Aggregate((word, field) => word | field)
        );

    public int SourceOf(int lane) => lane ^ (int)((Value >> (8 * lane)) & 3);

    public bool IsInverted(int lane) => ((Value >> (8 * lane)) & Inverted) != 0;

    /// <summary>As the options of <c>watch</c>.</summary>
    public override string ToString()
    {
        string order = $"--lane-order {string.Join(',', Order)}";
        return InvertedLanes is [] ? order : $"{order} --invert-lanes {string.Join(',', InvertedLanes)}";
    }
}
