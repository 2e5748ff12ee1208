using LinkSim.Formats.Files;
using LinkSim.Protocol.AuxChannel;
using LinkSim.Protocol.Dpcd;
using LinkSim.Protocol.Wire;

namespace LinkSim.Formats.Scenarios;

/// <summary>Reads a <c>[[sink.aux]]</c> as an entry of the board's AUX fault table.</summary>
internal static class AuxFaultReader
{
    // Where an action takes a value from the file, this one is its default.
    private static readonly (string Name, AuxFaultAction Action, byte Value, bool TakesValue)[] Actions =
    [
        ("silence", AuxFaultAction.Silence, 0, false),
        ("defer", AuxFaultAction.Reply, (byte)AuxReplyCode.Defer, false),
        ("nack", AuxFaultAction.Reply, (byte)AuxReplyCode.Nack, false),
        ("i2c-defer", AuxFaultAction.Reply, (byte)AuxReplyCode.I2cDefer, false),
        ("i2c-nack", AuxFaultAction.Reply, (byte)AuxReplyCode.I2cNack, false),
        ("invalid", AuxFaultAction.Reply, 0x30, true),
        ("short", AuxFaultAction.Shorten, 1, true),
        ("garble", AuxFaultAction.Garble, 0x55, true),
        ("fill", AuxFaultAction.Fill, 0xFF, true),
        ("lose-lock", AuxFaultAction.Unlock, 0, false),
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

    public static AuxFault Read(Setting table)
    {
        table.Only("action", "on", "address", "skip", "count", "every", "value");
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
            Number("every", 2)
        );
        return table["every"] is { } every && fault.Period < fault.Skip + Math.Max(1, (int)fault.Count)
            ? throw every.Error("must be at least skip + count")
            : fault;
    }

    private static int[] Addresses(Setting setting) =>
        setting.IsNumber ? [setting.Integer(0, AuxRequest.MaxAddress)]
        : setting.Text.Split("..").Select(DpcdMap.ParseAddress).ToArray() is { Length: <= 2 } range
        && range[0] <= range[^1]
            ? range
        : throw setting.Error("must be an address or a rising range, as in \"0x100..0x107\"");
}
