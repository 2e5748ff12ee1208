using LinkSim.Formats.Files;
using LinkSim.Protocol.AuxChannel;
using LinkSim.Protocol.Dpcd;
using LinkSim.Protocol.Text;
using LinkSim.Protocol.Wire;

namespace LinkSim.Formats.Scenarios;

/// <summary>Reads each <c>[[sink.latch]]</c>, and the conditions that name one.</summary>
internal sealed class SinkLatches
{
    private readonly List<string> names = [];
    private readonly List<Latch> entries = [];

    public SinkLatches(Setting? list)
    {
        if (list is { Items.Count: > Latch.MaxEntries })
        {
            throw list.Error($"has {list.Items.Count} latches, over the board's limit of {Latch.MaxEntries}");
        }

        foreach (Setting table in list?.Items ?? [])
        {
            entries.Add(Read(table));
            Setting name = table.Require("name");
            string text = name.Text.Trim();
            if (text.Length == 0 || IndexOf(text) >= 0)
            {
                throw name.Error("must be a name that no other latch has");
            }

            names.Add(text);
        }
    }

    /// <summary>The board's latch table.</summary>
    public IReadOnlyList<Latch> Entries => entries;

    /// <summary>From a pair of keys, of which one at most may be given.</summary>
    public LatchCondition Condition(Setting? whileSet, Setting? untilSet) =>
        (whileSet, untilSet) switch
        {
            ({ } both, not null) => throw both.Error("cannot be given together with until"),
            ({ } name, null) => LatchCondition.IfSet | Number(name, "a [[sink.latch]]"),
            (null, { } name) => LatchCondition.IfClear | Number(name, "a [[sink.latch]]"),
            _ => LatchCondition.Always,
        };

    private int IndexOf(string name) => names.FindIndex(each => each.Equals(name, StringComparison.OrdinalIgnoreCase));

    private LatchCondition Number(Setting name, string what)
    {
        string known = names.Count > 0 ? $"choose {Words.List(names.Select(Words.Quote))}" : "there is none";
        return IndexOf(name.Text.Trim()) is >= 0 and var index
            ? (LatchCondition)index
            : throw name.Error($"must name {what}, not {name}; {known}");
    }

    private Latch Read(Setting table)
    {
        table.Only("name", "on", "delay", "address", "after", "value", "mask");
        var (kinds, meaningless) = table.Require("on").Choice("write", "read", "power-on") switch
        {
            0 => (AuxFaultKinds.NativeWrite, Array.Empty<string>()),
            1 => (AuxFaultKinds.NativeRead, ["value", "mask"]),
            _ => (AuxFaultKinds.None, ["value", "mask", "address", "after"]),
        };
        if (meaningless.Select(key => table[key]).FirstOrDefault(given => given is not null) is { } needless)
        {
            throw needless.Error($"has no meaning for on = {table["on"]}");
        }

        int? value = table["mask"] is null ? table["value"]?.Integer(0, 255) : table.Require("value").Integer(0, 255);
        int mask = table["mask"]?.Integer(0, 255) ?? (value is null ? 0 : 0xFF);
        if ((value & ~mask) > 0)
        {
            throw table.Require("value").Error("has bits outside the mask, so no write could match it");
        }

        long delay = table["delay"]?.Duration().Microseconds ?? 0;
        return new Latch(
            Address: kinds == AuxFaultKinds.None ? 0 : Address(table.Require("address")),
            kinds,
            FromPowerOn: kinds == AuxFaultKinds.None,
            (byte)mask,
            (byte)(value ?? 0),
            Condition: table["after"] is { } earlier
                ? LatchCondition.IfSet | Number(earlier, "an earlier [[sink.latch]]")
                : LatchCondition.Always,
            DelayMicroseconds: delay <= Latch.MaxDelayMicroseconds
                ? (uint)delay
                : throw table.Require("delay").Error("is over the board's limit of 16.7s")
        );
    }

    private static int Address(Setting setting) =>
        setting.IsNumber
            ? setting.Integer(0, AuxRequest.MaxAddress)
            : setting.Read(name => DpcdMap.ParseAddress(name.Text));
}
