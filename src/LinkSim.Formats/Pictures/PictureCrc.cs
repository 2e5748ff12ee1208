using LinkSim.Lab;
using LinkSim.Protocol.Link;
using LinkSim.Protocol.Simd;

namespace LinkSim.Formats.Pictures;

internal static class PictureCrc
{
    /// <summary>The CRC that a sink should measure for a picture's first frame.</summary>
    public static FrameCrc Crc(this Picture picture, Canvas canvas)
    {
        var crc = new FoldingCrc(canvas.Format, Vectors.Best);
        byte[] line = new byte[canvas.LineBytes];
        for (int y = 0; y < canvas.Height; y++)
        {
            picture.Draw(line, canvas, 0, y);
            crc.Append(line);
        }

        return crc.Finish();
    }
}
