using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace MockFs.Tests.Managed;

/// <summary>A managed library's own calls of the C library.</summary>
[TestClass]
[TestCategory("Hooks")]
[DoNotParallelize]
[OSCondition(OperatingSystems.Linux)]
public sealed class LinuxImportTests : InScratch
{
    [TestMethod]
    [DataRow("disk")]
    [DataRow("suite")]
    [DataRow("mock")]
    [DataRow("overlay")]
    [DataRow("lent")]
    public void The_common_calls_do_what_they_do_on_the_disk(string where)
    {
        using var real = new RealFolder();
        using var fs = where is "disk" or "suite"
            ? null
            : Mock.Install(
                new() { [Root] = Mock.Directory() },
                new() { Overlay = where == "overlay" }
            );
        using var lent = where == "lent" ? fs.Lend(Root) : null;
        if (where == "disk")
        {
            Mock.Bypass(() => UseCommonCalls(real.Path));
            return;
        }

        UseCommonCalls(Root);
        IsReal("").ShouldBeFalse();
        Refusals.ShouldBeEmpty();
    }

    [TestMethod]
    public void Faults_and_the_record_see_them()
    {
        using var box = new Sandbox(new() { ["file"] = "" }, new() { Record = true });
        using var fault = box.Fs.Fail(FileOperation.Flush, "file", FileError.DiskFull);
        var fd = Libc.Open("file", Libc.ReadOnly);

        (Libc.Sync(fd), Marshal.GetLastPInvokeError()).ShouldBe((-1, 28));

        Libc.Close(fd).ShouldBe(0);
        box.Fs.Operations.Select(operation => operation.Kind)
            .ShouldBe([FileOperation.Open, FileOperation.Flush]);
    }

    [TestMethod]
    [DataRow(true)]
    [DataRow(false)]
    public void A_flush_of_the_directory_counts_in_a_crash(bool flushesDirectory)
    {
        using var box = new Sandbox(new() { ["app.json"] = "old" }, new() { Crashable = true });
        using (var stream = File.Create("app.tmp"))
        {
            stream.Write("new"u8);
            stream.Flush(flushToDisk: true);
        }

        File.Move("app.tmp", "app.json", overwrite: true);
        var fd = Libc.Open(box.Root, Libc.ReadOnly);
        (flushesDirectory ? Libc.Sync(fd) : 0, Libc.Close(fd)).ShouldBe((0, 0));
        box.Fs.Mark("saved");

        void Check() =>
            box.Fs.CheckCrashes(crash =>
                (crash.Marks.Count == 0 || File.ReadAllText("app.json") == "new").ShouldBeTrue()
            );
        if (flushesDirectory)
        {
            Check();
        }
        else
        {
            Should.Throw<MockCheckException>(Check);
        }
    }

    [TestMethod]
    public void Where_the_mock_has_no_entry_they_stay_real()
    {
        using var real = new RealFolder();
        var path = real.Write("file", "");
        using var box = new Sandbox();

        Libc.ChangeMode(path, Mode("600")).ShouldBe(0);

        Mock.Bypass(() => File.GetUnixFileMode(path)).ShouldBe(Mode("600"));
    }

    [TestMethod]
    public void An_overlay_keeps_a_change_to_a_real_file_in_memory()
    {
        using var real = new RealFolder();
        var path = real.Write("file", "");
        var before = File.GetUnixFileMode(path);

        Libc.ChangeMode(path, Mode("700")).ShouldBe(0);

        (File.GetUnixFileMode(path), Mock.Bypass(() => File.GetUnixFileMode(path))).ShouldBe(
            (Mode("700"), before)
        );
    }

    [TestMethod]
    public void What_a_mock_cannot_serve_fails_with_the_library_the_path_and_the_cure()
    {
        using var box = new Sandbox(new() { ["file"] = "" });
        using var handle = File.OpenHandle("file");

        Libc.DescribeDrive(box["file"], new byte[512]).ShouldBe(-1);
        Libc.ChangeOwner((int)handle.DangerousGetHandle(), -1, -1).ShouldBe(-1);

        Refusals.Select(refusal => refusal.Path).ShouldBe([box["file"], box["file"]]);
        Refusals.ShouldAllBe(refusal =>
            refusal.Message.Contains("MockFs.Native.Tests")
            && refusal.Message.Contains("scope.Lend")
        );
    }

    [TestMethod]
    public void Under_the_suites_overlay_the_disk_serves_that()
    {
        using var handle = File.OpenHandle(this["file"], FileMode.Create, FileAccess.Write);

        Libc.ChangeOwner((int)handle.DangerousGetHandle(), -1, -1).ShouldBe(0);

        IsReal("file").ShouldBeTrue();
    }

    private static void UseCommonCalls(string folder)
    {
        var (file, moved) = ($"{folder}/file", $"{folder}/moved");
        (Libc.Open(file, Libc.ReadOnly), Marshal.GetLastPInvokeError()).ShouldBe((-1, 2));
        File.WriteAllText(file, "one");
        var fd = Libc.Open(file, Libc.WriteOnly | Libc.Append);
        (Libc.Write(fd, "two"u8, 3), Libc.Sync(fd), Libc.Lock(fd, Libc.ExclusiveAtOnce)).ShouldBe(
            (3, 0, 0)
        );
        Should.Throw<IOException>(() => File.ReadAllText(file));
        Libc.Close(fd).ShouldBe(0);

        (Libc.ChangeMode(file, Mode("640")), Libc.Rename(file, moved)).ShouldBe((0, 0));
        (Libc.Link(moved, $"{folder}/hard"), Libc.SymLink("hard", $"{folder}/soft")).ShouldBe(
            (0, 0)
        );
        (Libc.Link(moved, $"{folder}/hard"), Marshal.GetLastPInvokeError()).ShouldBe((-1, 17));
        (File.ReadAllText($"{folder}/soft"), File.GetUnixFileMode(moved)).ShouldBe(
            ("onetwo", Mode("640"))
        );

        using (
            var handle = new SafeFileHandle(
                Libc.Open(file, Libc.ReadWrite | Libc.Create),
                ownsHandle: true
            )
        )
        {
            RandomAccess.Write(handle, "new"u8, 0);
            Libc.Sync((int)handle.DangerousGetHandle()).ShouldBe(0);
        }

        File.ReadAllText(file).ShouldBe("new");
        Listing(folder).ShouldBe(["file", "hard", "moved", "soft"]);
    }
}
