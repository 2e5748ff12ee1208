using System.Text;

namespace LinkSim.Formats.Dumps.Finds;

/// <summary>Takes the comments out of C or a device tree, line by line.</summary>
internal sealed class CodeComments
{
    private bool inComment;

    public string Strip(ReadOnlySpan<char> line)
    {
        var code = new StringBuilder();
        for (int i = 0; i < line.Length && (inComment || line[i..] is not ['/', '/', ..]); i++)
        {
            if (inComment ? line[i..].StartsWith("*/") : Opens(line, i))
            {
                inComment = !inComment;
                i++;
            }
            else if (!inComment)
            {
                code.Append(line[i]);
            }
        }

        return code.ToString();
    }

    // A path in the text around the code, such as /sys/class/drm/*/edid, opens none.
    private static bool Opens(ReadOnlySpan<char> line, int at) =>
        line[at..].StartsWith("/*") && (at == 0 || !char.IsLetter(line[at - 1]) || line[at..] is [_, _, ' ', ..]);
}
