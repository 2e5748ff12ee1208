namespace LinkSim.Tests.Vm;

// What --add copies.
public sealed partial class PrepareTests
{
    [TestMethod]
    public void AProgramsOwnLibraryGoesWhereTheLoaderLooks()
    {
        BuildProgram("build", answer: 1);

        Prepare("guest", "--add", folder["build/bin/program"]).Expect(0);

        string[] paths = Sh("busybox cpio -t < guest/initramfs").Split('\n');
        string libc = paths.Single(path => Path.GetFileName(path) == "libc.so.6");
        Assert.Contains($"{Path.GetDirectoryName(libc)}/libown.so", paths);
        Assert.Contains("lib64/ld-linux-x86-64.so.2", paths);
        Assert.DoesNotContain(path => path.Contains(".."), paths);
    }

    [TestMethod]
    public void AProgramThatWouldLackItsLibraryIsRefused()
    {
        BuildProgram("one", answer: 1);
        BuildProgram("two", answer: 2);
        string[] first = ["--add", folder["one/bin/program"]];
        Prepare("guest", [.. first, "--add", folder["two/bin"]]).ExpectRefusal("one library of each name");

        Sh("rm one/libown.so");
        Prepare("guest", first).ExpectRefusal("needs 'libown.so'");
        Prepare("guest", [.. first, "--add", $"{folder["two/libown.so"]}=/lib/"]).Expect(0);
    }

    [TestMethod]
    public void AFolderComesWithItsEmptyFoldersAndWhatItsLinksLeadTo()
    {
        NeedPrograms();
        WriteTree(("i915", ""));
        Sh("mkdir -p mine/empty && echo hello > far && ln -s ../far mine/link && ln -s gone mine/broken");

        Prepare("guest", "--add", $"{folder["mine"]}=/work").Expect(0);

        Unpack("guest");
        Assert.AreEqual("empty/\nlink\nhello\n", Sh("ls -p root/work && cat root/work/link"));
    }

    [TestMethod]
    [DataRow("mkfifo mine", "/work", "no plain file")]
    [DataRow("mkdir mine && mkfifo mine/pipe", "/work", "no plain file")]
    [DataRow("mkdir mine && ln -s . mine/again", "/work", "loop")]
    [DataRow("truncate -s 161M mine", "/work", "160 MiB")]
    [DataRow("touch mine", "/init", "needs /init")]
    [DataRow("touch mine", "/dev/shm/", "needs /dev")]
    [DataRow("mkdir -p mine/bin && touch mine/bin/busybox", "/", "needs /bin/busybox")]
    public void WhatTheGuestCouldNotUseIsRefused(string making, string place, string words)
    {
        Sh(making);

        Prepare("guest", "--add", $"{folder["mine"]}={place}").ExpectRefusal(words);
    }

    /// <summary>A program that finds its library from where it lies, as in a build folder.</summary>
    private void BuildProgram(string place, int answer)
    {
        NeedPrograms();
        WriteTree(("i915", ""));
        folder.Write("own.c", $"int own(void) {{ return {answer}; }}");
        folder.Write("main.c", "int own(void); int main(void) { return own(); }");
        Sh($"mkdir -p {place}/bin && cc -shared -o {place}/libown.so own.c");
        Sh($"cc -o {place}/bin/program main.c -L{place} -lown '-Wl,-rpath,$ORIGIN/..'");
    }
}
