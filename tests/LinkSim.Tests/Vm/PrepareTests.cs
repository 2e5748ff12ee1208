using System.Buffers.Binary;
using System.IO.Compression;
using System.Text;
using LinkSim.Tests.Support;
using LinkSim.Vm.Guests;

namespace LinkSim.Tests.Vm;

/// <summary><c>vm prepare</c> on made-up kernels, which need not boot.</summary>
[TestClass]
[OSCondition(OperatingSystems.Linux)]
public sealed partial class PrepareTests : IDisposable
{
    private readonly TempFolder folder = new();

    private string Tree => folder["linux"];

    public void Dispose() => folder.Dispose();

    [TestMethod]
    public void ModulesFollowWhatTheyNeedAndTheSameFilesGiveTheSameGuest()
    {
        NeedTools();
        WriteTree(("drm", ""), ("i915", "drm-helper,drm"), ("drm_helper", "drm"), ("ext4", ""));
        string notes = folder.Write("my notes.txt", "hello");

        Prepare("one", "--add", $"{notes}=/etc/", "--add", "gzip").Expect(0);
        Prepare("two", "--add", $"{notes}=/etc/", "--add", "gzip").Expect(0);

        Assert.AreEqual("6.99.0-test", Guest.Open(folder["one"]).KernelVersion);
        CollectionAssert.AreEqual(
            File.ReadAllBytes(folder["one/initramfs"]),
            File.ReadAllBytes(folder["two/initramfs"])
        );
        Unpack("one");
        Assert.AreEqual("drm.ko\ndrm_helper.ko\ni915.ko\n", File.ReadAllText(folder["root/modules/order"]));
        Assert.AreEqual("hello", File.ReadAllText(folder["root/etc/my notes.txt"]));
        Assert.IsTrue(File.Exists(folder["root/usr/local/bin/gzip"]));
        Assert.IsNotEmpty(Directory.GetFiles(folder["root"], "libc.so*", SearchOption.AllDirectories));
    }

    [TestMethod]
    public void ABuiltInDriverNeedsNoModule()
    {
        WriteTree();
        File.WriteAllText(Path.Combine(Tree, "modules.builtin"), "kernel/drivers/gpu/drm/i915/i915.ko\n");
        using var workshop = new Workshop(CancellationToken.None);

        Assert.IsEmpty(new KernelTree(Tree, "linux", workshop).DriverModules());
    }

    [TestMethod]
    [DataRow("\u007FELF \u0012\0\0\0Xen\0", true)]
    [DataRow("\u007FELF with no entry for QEMU", false)]
    public void AKernelIsUnpackedOnlyIfQemuCanStartItSo(string content, bool isUnpacked)
    {
        var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, CompressionLevel.Fastest))
        {
            gzip.Write(Encoding.ASCII.GetBytes(content));
        }

        byte[] image = Image(packed.ToArray());
        using var workshop = new Workshop(CancellationToken.None);

        byte[] chosen = new KernelImage(folder.Write("bzImage", image)).QuickestToBoot(workshop);

        CollectionAssert.AreEqual(isUnpacked ? Encoding.ASCII.GetBytes(content) : image, chosen);
    }

    [TestMethod]
    public void WhatIsNoKernelWithI915IsRefusedAndLeavesNoGuest()
    {
        NeedTools();
        Directory.CreateDirectory(Tree);
        Prepare("guest").ExpectRefusal("holds no kernel", "bzImage");
        WriteTree(("ext4", ""));
        Prepare("guest").ExpectRefusal("has no i915 driver", "CONFIG_DRM_I915");
        WriteTree(("i915", "drm"));
        Prepare("guest").ExpectRefusal("has no drm driver");
        Prepare("guest", "--add", "no-such-program").ExpectRefusal("no-such-program");
        Prepare("guest", "--add", $"{folder.Write("bin", "")}=/bin").ExpectRefusal("both a file and a folder");
        File.WriteAllText(Path.Combine(Tree, "arch/x86/boot/bzImage"), "ARMd");
        Prepare("guest").ExpectRefusal("not a Linux kernel for x86-64");

        string[] prepare = ["vm", "prepare", "--out", folder["guest"], "--kernel"];
        Linksim.Run([.. prepare, folder["gone.deb"]]).ExpectRefusal("no file or folder");
        Linksim.Run([.. prepare, folder.Write("page.deb", "<html>")]).ExpectRefusal("not a .deb");
        Assert.IsFalse(Path.Exists(folder["guest"]));
    }

    [TestMethod]
    public void AUsersOwnKernelIsNotWrittenOver()
    {
        folder.Write("kernel", "mine");

        Linksim.Run("vm", "prepare", "--out", folder.Path).ExpectRefusal("not a guest's");

        Assert.AreEqual("mine", File.ReadAllText(folder["kernel"]));
    }

    private static void NeedTools() =>
        Surroundings.Need(
            Workshop.Find("cc") is null || Workshop.Find("busybox") is null ? "Install gcc and busybox." : null
        );

    /// <summary>A bzImage with two sectors of set-up code, by the kernel's boot protocol.</summary>
    private static byte[] Image(byte[] payload)
    {
        byte[] image = [.. new byte[1536], .. payload];
        image[0x1F1] = 2;
        "HdrS"u8.CopyTo(image.AsSpan(0x202));
        image[0x20F] = 1;
        image[0x236] = 1;
        BinaryPrimitives.WriteInt32LittleEndian(image.AsSpan(0x24C), payload.Length);
        "6.99.0-test (me@here) #1"u8.CopyTo(image.AsSpan(0x300));
        return image;
    }

    private Outcome Prepare(string name, params string[] more) =>
        Linksim.Run(["vm", "prepare", "--kernel", Tree, "--out", folder[name], .. more]);

    private void WriteTree(params (string Name, string Needs)[] modules)
    {
        Directory.CreateDirectory(Path.Combine(Tree, "arch/x86/boot"));
        File.WriteAllBytes(Path.Combine(Tree, "arch/x86/boot/bzImage"), Image([]));
        File.WriteAllLines(Path.Combine(Tree, "modules.order"), modules.Select(module => $"{module.Name}.o"));
        foreach (var (name, needs) in modules)
        {
            File.WriteAllText(Path.Combine(Tree, $"{name}.ko"), $"license=x\0depends={needs}\0name={name}\0");
        }
    }
}
