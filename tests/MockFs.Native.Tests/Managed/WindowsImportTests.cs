using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace MockFs.Tests.Managed;

/// <summary>A managed library's own calls of Windows.</summary>
[TestClass]
[DoNotParallelize]
[OSCondition(OperatingSystems.Windows)]
public sealed partial class WindowsImportTests : InScratch
{
    private const int Write = 0x4000_0000;

    [TestMethod]
    [DataRow("disk")]
    [DataRow("suite")]
    [DataRow("mock")]
    [DataRow("lent")]
    public void The_common_calls_do_what_they_do_on_the_disk(string where)
    {
        using var real = new RealFolder();
        using var fs = where is "disk" or "suite"
            ? null
            : Mock.Install(new() { [Root] = Mock.Directory() });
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
    public void Faults_see_them()
    {
        using var box = new Sandbox(new() { ["file"] = "" });
        using var fault = box.Fs.Fail(FileOperation.Flush, "file", FileError.DiskFull);
        using var handle = CreateFileW("file", Write, FileShare.None, 0, FileMode.Open, 0, 0);

        (FlushFileBuffers(handle), Marshal.GetLastPInvokeError()).ShouldBe((0, 112));
    }

    private static void UseCommonCalls(string folder)
    {
        var (file, moved) = ($@"{folder}\file", $@"{folder}\moved");
        (
            CreateFileW(file, Write, FileShare.None, 0, FileMode.Open, 0, 0).IsInvalid,
            Marshal.GetLastPInvokeError()
        ).ShouldBe((true, 2));
        using (var handle = CreateFileW(file, Write, FileShare.None, 0, FileMode.CreateNew, 0, 0))
        {
            RandomAccess.Write(handle, "text"u8, 0);
            (FlushFileBuffers(handle), LockFile(handle, 0, 0, 1, 0)).ShouldBe((1, 1));
            Should.Throw<IOException>(() => File.WriteAllText(file, ""));
        }

        (MoveFileExA(file, moved, 0), CreateHardLinkW($@"{folder}\hard", moved, 0)).ShouldBe(
            (1, 1)
        );
        File.ReadAllText($@"{folder}\hard").ShouldBe("text");
        Listing(folder).ShouldBe(["hard", "moved"]);
    }

    [LibraryImport("kernel32", SetLastError = true, StringMarshalling = StringMarshalling.Utf16)]
    private static partial SafeFileHandle CreateFileW(
        string path,
        int access,
        FileShare share,
        nint security,
        FileMode mode,
        int flags,
        nint template
    );

    [LibraryImport("kernel32", SetLastError = true)]
    private static partial int FlushFileBuffers(SafeFileHandle handle);

    [LibraryImport("kernel32", SetLastError = true)]
    private static partial int LockFile(
        SafeFileHandle handle,
        int offsetLow,
        int offsetHigh,
        int countLow,
        int countHigh
    );

    [LibraryImport("kernel32", SetLastError = true, StringMarshalling = StringMarshalling.Utf8)]
    private static partial int MoveFileExA(string from, string to, int flags);

    [LibraryImport("kernel32", SetLastError = true, StringMarshalling = StringMarshalling.Utf16)]
    private static partial int CreateHardLinkW(string path, string existing, nint security);
}
