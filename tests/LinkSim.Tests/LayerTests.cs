using System.Reflection;
using System.Runtime.CompilerServices;
using System.Text.RegularExpressions;
using LinkSim.Tests.Support;
using NetArchTest.Rules;

namespace LinkSim.Tests;

/// <summary>References point one way: between projects, and between the folders of each.</summary>
[TestClass]
public sealed partial class LayerTests
{
    /// <summary>Lowest first, and so are the folders. "." is the project's own.</summary>
    private static readonly Layer[] Layers =
    [
        new(
            "Protocol",
            "LinkSim.Protocol.Core",
            ". Text Simd Link AuxChannel Wire Dpcd Packets Edid Datasheets Backlight"
        ),
        new("Transport", "LinkSim.Transport", "Threading ."),
        new("Emulator", "LinkSim.Emulator", "Parts Source Sink ."),
        new("Native", "LinkSim.Native", "Rtl Usb UsbIp"),
        new(
            "Formats",
            "LinkSim.Formats",
            "Files Dumps/Finds Dumps/Forms Dumps Panels Pictures Recordings Scenarios Traces Trainings "
                + "KernelLogs/Lines KernelLogs/Forms KernelLogs Import"
        ),
        new("Judging", "LinkSim.Judging", "State Results Rules LogRules Conditions ."),
        new("Reports", "LinkSim.Reports", "Folders Digests Exports Pages ."),
        new(
            "Lab",
            "LinkSim.Lab",
            "Logs Boards SelfTest Benches Reference . Drivers Watching Recordings Sources Sweeps Suite"
        ),
        new("Vm", "LinkSim.Vm", "Guests Qemu Gpu Running"),
        new("Soak", "LinkSim.Soak", ". Plans Store Running Reports"),
        new("Host", "linksim", "Shell Output Options Commands ."),
    ];

    public static IEnumerable<string> Projects => Layers.Select(layer => layer.Project);

    [TestMethod]
    [DynamicData(nameof(Projects))]
    public void NoFolderUsesOneAboveIt(string project)
    {
        Layer layer = Layers.Single(each => each.Project == project);
        ILookup<string, string> types = TypesByFolder(layer);
        CollectionAssert.AreEquivalent(layer.Order, types.Select(folder => folder.Key).ToArray());
        Assert.AreEqual("", string.Join('\n', UpwardUses(layer.Load(), layer.Order, types)));
    }

    [TestMethod]
    public void AnUpwardUseIsNoticed()
    {
        Layer layer = Layers.Single(each => each.Project == "Emulator");
        string[] reversed = [.. layer.Order.Reverse()];
        Assert.Contains(use => use.Contains("SimBoard"), UpwardUses(layer.Load(), reversed, TypesByFolder(layer)));
    }

    [TestMethod]
    public void NoProjectUsesOneAboveItAndJudgingKnowsNoBoard()
    {
        string[] boards = ["LinkSim.Transport", "LinkSim.Emulator", "LinkSim.Native"];
        for (int i = 0; i < Layers.Length; i++)
        {
            Assert.IsEmpty(Layers[i].References.Intersect(Layers[i..].Select(layer => layer.Assembly)));
            if (Layers[i].Project is "Formats" or "Judging" or "Reports")
            {
                Assert.IsEmpty(Layers[i].References.Intersect(boards));
            }
        }
    }

    [TestMethod]
    public void TheProtocolHasNeitherFilesNorThreads()
    {
        string[] banned = ["System.IO.File", "System.IO.FileStream", "System.IO.Pipelines", "System.Threading.Thread"];
        var result = Types.InAssembly(Layers[0].Load()).ShouldNot().HaveDependencyOnAny(banned).GetResult();
        Assert.AreEqual("", string.Join(' ', result.FailingTypes.Select(type => type.FullName)));
    }

    [TestMethod]
    public void TheReferenceSourceReachesTheBoardOnlyThroughThePort()
    {
        var result = Types
            .InAssembly(typeof(Lab.Bench).Assembly)
            .That()
            .ResideInNamespace("LinkSim.Lab.Reference")
            .ShouldNot()
            .HaveDependencyOnAny("LinkSim.Lab.Boards", "LinkSim.Transport")
            .GetResult();
        Assert.AreEqual("", string.Join(' ', result.FailingTypes.Select(type => type.FullName)));
    }

    [TestMethod]
    public void InternalsAreVisibleOnlyToProjectsThatUseThem()
    {
        IEnumerable<string> needless =
            from layer in Layers
            from friend in layer.Load().GetCustomAttributes<InternalsVisibleToAttribute>()
            from user in Layers
            where user.Assembly == friend.AssemblyName && !user.References.Contains(layer.Assembly)
            select $"{layer.Project} to {user.Project}";
        Assert.AreEqual("", string.Join(", ", needless));
    }

    private static IEnumerable<string> UpwardUses(Assembly assembly, string[] order, ILookup<string, string> types) =>
        from index in Enumerable.Range(0, order.Length - 1)
        from type in Types
            .InAssembly(assembly)
            .That()
            .MeetCustomRule(type => types[order[index]].Contains(type.FullName.Split('/')[0]))
            .ShouldNot()
            .HaveDependencyOnAny([.. order[(index + 1)..].SelectMany(folder => types[folder])])
            .GetResult()
            .FailingTypes
        select $"{type.FullName}: {type.Explanation}";

    // Public types keep a short namespace, so it is the source that tells a type's folder.
    private static ILookup<string, string> TypesByFolder(Layer layer)
    {
        string root = Path.Combine(Surroundings.Root, "src", $"LinkSim.{layer.Project}");
        ILookup<string, string> fullNames = layer
            .Load()
            .GetTypes()
            .Where(type => !type.IsNested)
            .ToLookup(type => $"{type.Namespace}.{type.Name.Split('`')[0]}", type => type.FullName);
        return (
            from file in Directory.EnumerateFiles(root, "*.cs", SearchOption.AllDirectories)
            let folder = Path.GetRelativePath(root, Path.GetDirectoryName(file)).Replace('\\', '/')
            where folder.Split('/')[0] is not ("bin" or "obj")
            let text = File.ReadAllText(file)
            from declared in Declaration().Matches(text)
            from name in fullNames[$"{Namespace().Match(text).Groups[1]}.{declared.Groups[1]}"]
            select (folder, name)
        ).ToLookup(each => each.folder, each => each.name);
    }

    [GeneratedRegex(@"^namespace ([\w.]+);", RegexOptions.Multiline)]
    private static partial Regex Namespace();

    [GeneratedRegex(
        @"^(?:public|internal) [a-z ]*(?:record|class|struct|enum|interface|delegate \S+) ([A-Z]\w+)",
        RegexOptions.Multiline
    )]
    private static partial Regex Declaration();

    private sealed record Layer(string Project, string Assembly, string Folders)
    {
        public string[] Order => Folders.Split(' ');

        public IEnumerable<string> References => Load().GetReferencedAssemblies().Select(each => each.Name);

        public Assembly Load() => System.Reflection.Assembly.Load(Assembly);
    }
}
