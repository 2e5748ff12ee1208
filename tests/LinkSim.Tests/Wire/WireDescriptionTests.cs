using System.Runtime.InteropServices;
using System.Text.RegularExpressions;
using System.Xml.Linq;
using LinkSim.Protocol.Link;
using LinkSim.Protocol.Wire;
using LinkSim.Tests.Support;

namespace LinkSim.Tests.Wire;

/// <summary>The protocol's enums are its one description. Whatever else lists it is generated from them.</summary>
[TestClass]
public sealed class WireDescriptionTests
{
    private static readonly Type[] Enums =
    [
        typeof(MessageType),
        typeof(Register),
        typeof(WireError),
        typeof(WaitCondition),
        typeof(Pins),
        typeof(LinkPattern),
        typeof(SinkOptions),
        typeof(LockEntry),
        typeof(SinkStatus),
        typeof(FrameFlags),
        typeof(AuxFaultKinds),
        typeof(AuxFaultAction),
        typeof(ScriptAction),
        typeof(FrameOptions),
        typeof(PacketFaults),
        typeof(LatchCondition),
        typeof(SelfRefreshFaults),
        typeof(ProbeActions),
        typeof(BoardSignals),
    ];

    [TestMethod]
    public void TheManualsTablesAreCurrent()
    {
        const string marker =
            "<!-- The rest is generated from src/LinkSim.Protocol/Wire; see WireDescriptionTests. -->\n";
        var summaries = XDocument
            .Load(Path.Combine(AppContext.BaseDirectory, "LinkSim.Protocol.Core.xml"))
            .Descendants("member")
            .ToDictionary(
                member => member.Attribute("name").Value[2..],
                member => Regex.Replace(member.Element("summary")?.Value.Trim() ?? "", @"\s+", " ")
            );
        string tables = string.Concat(
            Enums.Select(type =>
                $"\n### {type.Name}\n\n{summaries[type.FullName]}\n\n| Value | Name | Meaning |\n|---|---|---|\n"
                + string.Concat(
                    Members(type)
                        .Select(member =>
                            $"| {member.Value:X2}h | {member.Name} | {summaries[$"{type.FullName}.{member.Name}"]} |\n"
                        )
                )
            )
        );
        Surroundings.AssertGenerated("docs/reference/wire-protocol.md", text =>
            text.Split(marker)[0] + marker + tables
        );
    }

    [TestMethod]
    public void TheGatewaresConstantsAreCurrent()
    {
        static string Name(string words) => Regex.Replace(words, "(?<=[a-z])(?=[A-Z])", "_").ToUpperInvariant();
        string constants = string.Concat(
            Enums.Select(type =>
                "\n"
                + string.Concat(
                    Members(type)
                        .Select(member =>
                            type == typeof(MessageType)
                                ? $"    localparam [7:0] {Name(type.Name + member.Name)} = 8'h{member.Value:X2};\n"
                                : $"    localparam [31:0] {Name(type.Name + member.Name)} = 32'h{member.Value:X2};\n"
                        )
                )
            )
        );
        const string source = "src/LinkSim.Protocol/Wire";
        Surroundings.AssertGenerated("hdl/rtl/wire_pkg.sv", _ => $"""
                // Generated from {source} by WireDescriptionTests. See docs/reference/wire-protocol.md.
                /* verilator lint_off UNUSEDPARAM */
                package wire_pkg;
                    localparam [15:0] SYNC = 16'h{WireFormat.Sync:X4};
                    localparam VERSION = {WireFormat.Version};
                    localparam MAX_PAYLOAD_WORDS = {WireFormat.MaxPayloadBytes / 4};
                    localparam WINDOW_BYTES = {WireFormat.GatewareWindowBytes};
                {constants}endpackage
                /* verilator lint_on UNUSEDPARAM */

                """);
    }

    [TestMethod]
    public void AFramePlanLiesInMemoryAsTheVideoRegistersDo()
    {
        foreach (var field in typeof(FramePlan).GetFields().Where(field => !field.IsLiteral))
        {
            Assert.AreEqual(
                4 * (int)(Enum.Parse<Register>(field.Name) - Register.LineWords),
                (int)Marshal.OffsetOf<FramePlan>(field.Name),
                field.Name
            );
        }
    }

    private static IEnumerable<(string Name, long Value)> Members(Type type) =>
        Enum.GetValues(type).Cast<Enum>().Select(member => (member.ToString(), Convert.ToInt64(member, null)));
}
