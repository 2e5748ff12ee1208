using LinkSim.Protocol.Link;

namespace LinkSim.Tests.Boards;

/// <summary>An idle link from outside, with packets closer together than a board's source sends them.</summary>
internal sealed class PacketBurst : ICodeSource
{
    private const int Control = 0x100;

    private readonly List<int> codeGroups = [];
    private readonly bool[] disparities;
    private ushort scrambler = KeyStream.StandardSeed;
    private int position;

    /// <param name="link">That carries them.</param>
    /// <param name="packets">The symbol times of each, lane 0 lowest.</param>
    /// <param name="gap">The dummy symbols before a packet, by its number.</param>
    public PacketBurst(LinkConfiguration link, IEnumerable<uint[]> packets, Func<int, int> gap)
    {
        Link = link;
        disparities = new bool[link.Lanes];

        // The sink finds the symbols' boundaries by BS, and then needs an SR.
        for (int i = 0; i < 8; i++)
        {
            Dummies(256);
            Put(_ => Control | (i < 7 ? ControlSymbol.BlankingStart : ControlSymbol.ScramblerReset));
            Put(_ => (int)(BlankingId.VerticalBlanking | BlankingId.NoVideo));
        }

        foreach ((int number, uint[] packet) in packets.Index())
        {
            Dummies(gap(number));
            Put(_ => Control | ControlSymbol.SecondaryStart);
            foreach (uint time in packet)
            {
                Put(lane => (byte)(time >> (8 * lane)));
            }

            Put(_ => Control | ControlSymbol.SecondaryEnd);
        }

        Dummies(1024);
    }

    public LinkConfiguration Link { get; }

    public int Read(CodeGroups codes)
    {
        int count = Math.Min(codes.Length, codeGroups.Count - position);
        for (int i = 0; i < count; i++)
        {
            codes[i] = codeGroups[position++];
        }

        return count;
    }

    private void Dummies(int count)
    {
        for (int i = 0; i < count; i++)
        {
            Put(_ => 0);
        }
    }

    private void Put(Func<int, int> symbolOnLane)
    {
        byte key = KeyStream.Next(ref scrambler);
        for (int lane = 0; lane < Link.Lanes; lane++)
        {
            int symbol = symbolOnLane(lane);
            bool isControl = symbol >= Control;
            codeGroups.Add(
                Code8b10b.Encode((byte)(isControl ? symbol : symbol ^ key), isControl, ref disparities[lane])
            );
        }

        if (symbolOnLane(0) == (Control | ControlSymbol.ScramblerReset))
        {
            scrambler = KeyStream.StandardSeed;
        }
    }
}
