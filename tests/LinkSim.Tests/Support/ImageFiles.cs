using StbImageSharp;
using StbImageWriteSharp;

namespace LinkSim.Tests.Support;

/// <summary>Makes and reads picture files with a library, not with the product's writer.</summary>
internal static class ImageFiles
{
    public static byte[] Encode(string kind, byte[] pixels, int width, int height)
    {
        var channels = (StbImageWriteSharp.ColorComponents)(pixels.Length / (width * height));
        using var file = new MemoryStream();
        var writer = new ImageWriter();
        switch (kind)
        {
            case "png":
                writer.WritePng(pixels, width, height, channels, file);
                break;
            case "bmp":
                writer.WriteBmp(pixels, width, height, channels, file);
                break;
            default:
                writer.WriteJpg(pixels, width, height, channels, file, 100);
                break;
        }

        return file.ToArray();
    }

    public static ImageResult Read(string path) =>
        ImageResult.FromMemory(File.ReadAllBytes(path), StbImageSharp.ColorComponents.RedGreenBlue);
}
