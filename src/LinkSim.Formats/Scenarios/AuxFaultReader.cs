using LinkSim.Formats.Files;
using LinkSim.Protocol.AuxChannel;
using LinkSim.Protocol.Dpcd;
using LinkSim.Protocol.Wire;

namespace LinkSim.Formats.Scenarios;

/// <summary>Reads a <c>[[sink.aux]]</c> as an entry of the board's AUX fault table.</summary>
internal static class AuxFaultReader
{
    private static readonly NamedAction[] Actions =
    [
        new("silence", AuxFaultAction.Silence),
        new("defer", AuxFaultAction.Reply, Value: (byte)AuxReplyCode.Defer),
        new("nack", AuxFaultAction.Reply, Value: (byte)AuxReplyCode.Nack),
        new("i2c-defer", AuxFaultAction.Reply, Value: (byte)AuxReplyCode.I2cDefer),
        new("i2c-nack", AuxFaultAction.Reply, Value: (byte)AuxReplyCode.I2cNack),
        new("invalid", AuxFaultAction.Reply, Value: 0x30, TakesValue: true),
        new("short", AuxFaultAction.Shorten, Value: 1, TakesValue: true),
        new("garble", AuxFaultAction.Garble, Value: 0x55, TakesValue: true),
        new("fill", AuxFaultAction.Fill, Value: 0xFF, TakesValue: true),
        new("lose-lock", AuxFaultAction.Unlock),
    ];

    private static readonly (string Name, AuxFaultKinds Kinds)[] Targets =
    [
        ("read", AuxFaultKinds.NativeRead),
        ("write", AuxFaultKinds.NativeWrite),
        ("dpcd", AuxFaultKinds.NativeRead | AuxFaultKinds.NativeWrite),
        ("i2c-read", AuxFaultKinds.I2cRead),
        ("i2c-write", AuxFaultKinds.I2cWrite),
        ("i2c", AuxFaultKinds.I2cRead | AuxFaultKinds.I2cWrite),
        ("any", (AuxFaultKinds)15),
    ];

    public static AuxFault Read(Setting table, SinkLatches latches)
    {
        table.Only("action", "on", "address", "skip", "count", "every", "value", "while", "until");
        var action = Actions[table.Require("action").Choice([.. Actions.Select(each => each.Name)])];
        string on =
            action.Name.StartsWith("i2c", StringComparison.Ordinal) ? "i2c"
            : table["address"] is null ? "any"
            : "dpcd";
        int[] range = table["address"]?.Read(address => Addresses(address)) ?? [0, AuxRequest.MaxAddress];
        ushort Number(string key, int min) => (ushort)(table[key]?.Integer(min, ushort.MaxValue) ?? 0);
        var fault = new AuxFault(
            Targets[
                table["on"]?.Choice([.. Targets.Select(each => each.Name)])
                    ?? Array.FindIndex(Targets, each => each.Name == on)
            ].Kinds,
            range[0],
            range[^1],
            action.Action,
            table["value"] is not { } value ? action.Value
                : action.TakesValue ? (byte)value.Integer(0, 255)
                : throw value.Error($"has no meaning for {action.Name}"),
            Number("skip", 0),
            Number("count", 1),
            Number("every", 2),
            latches.Condition(table["while"], table["until"])
        );
        return table["every"] is { } every && fault.Period < fault.Skip + Math.Max(1, (int)fault.Count)
            ? throw every.Error("must be at least skip + count")
            : fault;
    }

    private static int[] Addresses(Setting setting)
    {
        if (setting.IsNumber)
        {
            return [setting.Integer(0, AuxRequest.MaxAddress)];
        }

        int[] range = [.. setting.Text.Split("..").Select(DpcdMap.ParseAddress)];
        return range.Length <= 2 && range[0] <= range[^1]
            ? range
            : throw setting.Error("must be an address or a rising range, as in \"0x100..0x107\"");
    }

    /// <summary>Where an action takes a value from the file, <paramref name="Value"/> is its default.</summary>
    private sealed record NamedAction(string Name, AuxFaultAction Action, byte Value = 0, bool TakesValue = false);
}
