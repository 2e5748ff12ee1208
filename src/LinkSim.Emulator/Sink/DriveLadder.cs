namespace LinkSim.Emulator.Sink;

/// <summary>
/// What a lane with a poor signal asks for. Swing and pre-emphasis rise in turn until they add up to 3, and then swing
/// gives way. That reaches swing 1 with pre-emphasis 2 within a source's five tries.
/// </summary>
internal static class DriveLadder
{
    /// <param name="laneSet">As in DPCD 103h, whose flags say what the source cannot raise.</param>
    public static DriveLevel After(int laneSet)
    {
        var level = DriveLevel.FromLaneSet(laneSet);
        var (swing, emphasis) = level;
        bool topSwing = (laneSet & DriveLevel.TopSwingFlag) != 0;
        bool topEmphasis = (laneSet & DriveLevel.TopPreEmphasisFlag) != 0;
        if (swing + emphasis >= DriveLevel.Max)
        {
            return emphasis < 2 ? new(2 - emphasis, emphasis + 1) : level;
        }

        if (!topSwing && (swing <= emphasis || topEmphasis))
        {
            return new(swing + 1, emphasis);
        }

        return topEmphasis ? level : new(swing, emphasis + 1);
    }
}
