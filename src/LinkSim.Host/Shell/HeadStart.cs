using LinkSim.Formats.Traces;
using LinkSim.Judging;
using LinkSim.Protocol.Link;
using LinkSim.Protocol.Simd;
using LinkSim.Protocol.Wire;

namespace LinkSim.Host.Shell;

/// <summary>
/// Has the runtime load the rules and compile the link's kernels on a second core, while the first reads the command
/// line and the panel. It calls them on empty input and keeps nothing.
/// </summary>
internal static class HeadStart
{
    public static void For(string[] args)
    {
        if (args is ["run", ..] && Environment.ProcessorCount > 1)
        {
            new Thread(Load) { IsBackground = true, Name = "head start" }.Start();
        }
    }

    private static void Load()
    {
        var judge = new Judge(new TraceHeader(null, "", null));
        CodeABlock();
        Array.ForEach([8, 6], bpc => PackALine(new PixelFormat(bpc)));
        judge.Result("");
    }

    private static void CodeABlock()
    {
        var symbols = Symbols.Allocate(CodeBlock.UsualCapacity);
        var codes = new CodeBlock(CodeBlock.UsualCapacity, Vectors.Best);
        codes.Put(symbols);
        new Encoder(1, Vectors.Best).Encode(codes);
        new Decoder(1, Vectors.Best).Decode(codes, symbols);
        new Scrambler(1, ushort.MaxValue, Vectors.Best).Apply(symbols, Symbols.Allocate(symbols.Length));
    }

    private static void PackALine(PixelFormat format)
    {
        const int pixels = 1024;
        var packer = new LinePacker(format, 1, Vectors.Best);
        byte[] line = new byte[pixels * format.BytesPerPixel];
        byte[] packed = new byte[packer.PackedLength(pixels)];
        packer.Pack(line, packed);
        packer.Unpack(packed, line);
        new FoldingCrc(format, Vectors.Best).Append(line);
        WireChecksum.Of(packed);
    }
}
