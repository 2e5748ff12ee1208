using LinkSim.Emulator.Parts;
using LinkSim.Protocol;
using LinkSim.Protocol.Wire;

namespace LinkSim.Emulator.Sink;

/// <summary>Steps through the script table from each power-on.</summary>
internal sealed class SinkScript(RegisterFile registers)
{
    private int index;
    private bool awaitsLink;

    public BoardTime Due { get; private set; } = BoardTime.Never;

    private ScriptStep Current =>
        index < ScriptStep.MaxEntries
            ? ScriptStep.From(registers.From(Register.ScriptTable)[(index * ScriptStep.Words)..])
            : default;

    public void Restart(BoardTime? from)
    {
        (index, awaitsLink) = (0, false);
        Due = from is { } start ? After(start) : BoardTime.Never;
    }

    /// <summary>The step that is due.</summary>
    public ScriptStep Take()
    {
        ScriptStep step = Current;
        index++;
        awaitsLink = step.Action == ScriptAction.AwaitLink;
        Due = awaitsLink ? BoardTime.Never : After(Due);
        return step;
    }

    public void OnLinkUp(BoardTime now) => (Due, awaitsLink) = (awaitsLink ? After(now) : Due, false);

    private BoardTime After(BoardTime time) =>
        Current.Action == ScriptAction.End
            ? BoardTime.Never
            : time + BoardTime.FromMicroseconds(Current.DelayMicroseconds);
}
