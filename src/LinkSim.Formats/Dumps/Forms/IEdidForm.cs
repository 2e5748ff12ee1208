using LinkSim.Formats.Dumps.Finds;
using LinkSim.Formats.Files;

namespace LinkSim.Formats.Dumps.Forms;

/// <summary>A way of writing EDIDs in text, other than as rows of hex.</summary>
internal interface IEdidForm
{
    /// <summary>Returns whether the line is of this form, in which case it is no row of hex.</summary>
    bool Add(TextLine line);

    /// <summary>The different EDIDs that were found.</summary>
    IReadOnlyList<FoundEdid> Finish();
}
