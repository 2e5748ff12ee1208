using LinkSim.Tests.Support;
using LinkSim.Vm.Guests;

namespace LinkSim.Tests.Vm;

// Packages, trees, and the folder that is made of them.
public sealed partial class PrepareTests
{
    private const string Modules = "lib/modules/6.99.0-test";

    [TestMethod]
    [DataRow(Modules, "true")]
    [DataRow($"usr/{Modules}", "xz")]
    [DataRow(Modules, "zstd -q --rm")]
    public void APackageGivesModulesFromBeforeAndAfterTheDriver(string place, string packer)
    {
        NeedPrograms("dpkg-deb", packer.Split(' ')[0]);
        WritePackageTree(place, ("drm", ""), ("ext4", ""), ("i915", "video,drm"), ("video", "wmi"), ("wmi", ""));
        Sh($"{packer} package/{place}/*.ko");

        PreparePackage(BuildPackage()).Expect(0);

        Unpack("guest");
        Assert.AreEqual("wmi.ko\nvideo.ko\ndrm.ko\ni915.ko\n", File.ReadAllText(folder["root/modules/order"]));
        Assert.AreEqual("\0depends=wmi\0", File.ReadAllText(folder["root/modules/video.ko"]));
        Assert.MatchesRegex(@"crw------- .* dev/console", Sh("busybox cpio -tv < guest/initramfs"));
    }

    [TestMethod]
    public void APackageNeedsTheDriverAsAModuleOrBuiltIn()
    {
        NeedPrograms("dpkg-deb");
        WritePackageTree(Modules, ("ext4", ""));
        Assert.Contains("has no i915 driver", PreparePackage(BuildPackage()).Expect(2).Error);

        folder.Write($"package/{Modules}/modules.builtin", "kernel/drivers/gpu/drm/i915/i915.ko\n");
        PreparePackage(BuildPackage()).Expect(0);
        Unpack("guest");
        Assert.AreEqual("", File.ReadAllText(folder["root/modules/order"]));

        Sh("rm -r package/boot");
        Assert.Contains("holds no kernel", PreparePackage(BuildPackage()).Expect(2).Error);
    }

    [TestMethod]
    [DataRow(100)]
    [DataRow(100_000)]
    public void APackageThatIsCutShortIsRefused(int length)
    {
        NeedPrograms("dpkg-deb");
        WritePackageTree(Modules);
        folder.Write($"package/{Modules}/i915.ko", "\0depends=\0" + new string('x', 200_000));
        byte[] whole = File.ReadAllBytes(BuildPackage());

        Assert.Contains("cut short", PreparePackage(folder.Write("cut.deb", whole[..length])).Expect(2).Error);

        Assert.IsFalse(Path.Exists(folder["guest"]));
    }

    [TestMethod]
    public void AnUnfinishedBuildIsRefused()
    {
        NeedPrograms();
        Sh("mkdir linux && touch linux/Kbuild");
        Prepare("guest").ExpectRefusal("not built", "make bzImage modules");
        WriteTree(("i915", ""));
        folder.Write("linux/i915.ko", "");
        Prepare("guest").ExpectRefusal("module i915", "damaged");
        folder.Write("linux/arch/x86/boot/bzImage", Image(new byte[100])[..^1]);
        Prepare("guest").ExpectRefusal("bzImage", "cut short");
    }

    [TestMethod]
    [DataRow("", false)]
    [DataRow("~Module signature appended~\n", true)]
    public void DebugSectionsGoUnlessThatWouldCostASignature(string ending, bool remain)
    {
        NeedPrograms("strip");
        WriteTree(("i915", ""));
        folder.Write("module.c", """const char info[] = "license=x\0depends=";""");
        Sh("cc -g -c -o linux/i915.ko module.c");
        File.AppendAllText(folder["linux/i915.ko"], ending);
        using var workshop = new Workshop(CancellationToken.None);

        byte[] module = new KernelTree(Tree, "linux", workshop).DriverModules()["i915"];

        Assert.AreEqual(remain, module.AsSpan().IndexOf(".debug_info"u8) >= 0);
    }

    [TestMethod]
    public void AnotherProgramsGuestJsonDoesNotMakeAGuest()
    {
        folder.Write("guest.json", """{"name":"mine"}""");
        folder.Write("kernel", "mine");

        Prepare("").ExpectRefusal("not a guest's");

        Assert.AreEqual("mine", File.ReadAllText(folder["kernel"]));
    }

    [TestMethod]
    public void AGuestSurvivesARefusalAndADamagedOneIsNamedAndReplaced()
    {
        NeedPrograms();
        WriteTree(("i915", ""));
        Prepare("guest").Expect(0);
        Prepare("guest", "--add", "no-such-program").Expect(2);
        Guest guest = Guest.Open(folder["guest"]);

        Sh("truncate -s -1 guest/initramfs && echo mine > guest/kernel.new");
        Assert.Contains(
            "initramfs is cut short",
            Assert.Throws<InputException>(() => Guest.Open(guest.Folder)).Message
        );

        Prepare("guest").Expect(0);
        Assert.AreEqual(guest, Guest.Open(guest.Folder));
        Assert.AreEqual("guest.json\ninitramfs\nkernel\nkernel.new\n", Sh("LC_ALL=C ls -A guest"));
    }

    [TestMethod]
    public void CancellingEndsAToolAndLeavesNoFolder()
    {
        using var interrupt = new CancellationTokenSource();
        string place;
        using (var workshop = new Workshop(interrupt.Token))
        {
            place = workshop.PathOf("");
            using Tool tool = workshop.Start("dash", "sh", "-c", "touch file; echo; sleep 600; true");
            tool.Output.ReadByte();

            interrupt.Cancel();

            Assert.Throws<OperationCanceledException>(() => tool.Finish(Stream.Null));
        }

        Assert.IsFalse(Path.Exists(place));
    }

    private static void NeedPrograms(params string[] programs)
    {
        NeedTools();
        Array.ForEach(programs, name => Surroundings.Need(Workshop.Find(name) is null ? $"Install {name}." : null));
    }

    private string Sh(string line) => Shell.Run($"cd '{folder.Path}' && {line}").Expect(0).Out;

    // This leaves out /dev, since only root may make the console.
    private void Unpack(string guest) =>
        Sh($"mkdir root && cd root && busybox cpio -id '[!d]*' < ../{guest}/initramfs");

    private void WritePackageTree(string place, params (string Name, string Needs)[] modules)
    {
        Sh($"mkdir -p package/boot package/{place} && mkdir -m 755 package/DEBIAN");
        folder.Write("package/DEBIAN/control", "Package: linux-image-test\nVersion: 1\nArchitecture: amd64\n");
        folder.Write("package/boot/vmlinuz-6.99.0-test", Image([]));
        foreach (var (name, needs) in modules)
        {
            folder.Write($"package/{place}/{name}.ko", $"\0depends={needs}\0");
        }
    }

    private string BuildPackage()
    {
        Sh("dpkg-deb -Znone --build package linux.deb");
        return folder["linux.deb"];
    }

    private Outcome PreparePackage(string file) =>
        Linksim.Run("vm", "prepare", "--kernel", file, "--out", folder["guest"]);
}
