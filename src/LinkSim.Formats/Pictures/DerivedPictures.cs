using LinkSim.Lab;

namespace LinkSim.Formats.Pictures;

/// <summary>Pictures made of others.</summary>
internal static class DerivedPictures
{
    /// <summary>One frame of a picture that may move.</summary>
    public static Picture Frozen(this Picture picture, long frame) =>
        picture.Moves ? new FrozenPicture(picture, frame) : picture;

    /// <summary>The picture, with some lines taken from another.</summary>
    public static Picture Patched(this Picture picture, Picture over, int top, int lines) =>
        new PatchedPicture(picture, over, top, lines);

    private sealed class FrozenPicture(Picture moving, long number) : Picture(moving.Name)
    {
        internal override void Draw(Span<byte> line, Canvas canvas, long frame, int y) =>
            moving.Draw(line, canvas, number, y);
    }

    private sealed class PatchedPicture(Picture under, Picture over, int top, int lines) : Picture(under.Name)
    {
        internal override bool Moves => under.Moves || over.Moves;

        internal override void Draw(Span<byte> line, Canvas canvas, long frame, int y) =>
            (y >= top && y < top + lines ? over : under).Draw(line, canvas, frame, y);
    }
}
