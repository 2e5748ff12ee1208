using LinkSim.Lab;
using LinkSim.Protocol.Link;
using LinkSim.Protocol.Simd;

namespace LinkSim.Formats.Pictures;

internal static class PictureCrc
{
    /// <summary>The CRC that a sink should measure for a picture's first frame.</summary>
    public static FrameCrc Crc(this Picture picture, Canvas canvas) => picture.Crc(canvas, top: 0, canvas.Height);

    /// <summary>The same for some of its lines.</summary>
    public static FrameCrc Crc(this Picture picture, Canvas canvas, int top, int lines)
    {
        var crc = new FoldingCrc(canvas.Format, Vectors.Best);
        byte[] line = new byte[canvas.LineBytes];
        for (int y = top; y < top + lines; y++)
        {
            picture.Draw(line, canvas, 0, y);
            crc.Append(line);
        }

        return crc.Finish();
    }
}
