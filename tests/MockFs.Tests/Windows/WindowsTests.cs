using System.IO.MemoryMappedFiles;
using System.Security.AccessControl;
using Microsoft.Win32.SafeHandles;

namespace MockFs.Tests.Windows;

[TestClass]
[OSCondition(OperatingSystems.Windows)]
public class WindowsTests
{
    private readonly string name = Path.GetFileName(Sandbox.NewPath());

    [TestMethod]
    public void Every_spelling_of_a_path_leads_to_the_same_file()
    {
        using var box = new Sandbox(
            new()
            {
                [$"/{name}/a.txt"] = "here",
                [$"Q:/{name}/a.txt"] = "drive",
                [$"//{name}/share/a.txt"] = "share",
            }
        );
        var drive = box.Root[..2];

        new[]
        {
            $"/{name}/a.txt",
            $@"{drive}\{name}/A.TXT",
            $@"\\?\{drive}\{name}\a.txt",
            $@"\\.\{drive}\{name}\x\..\a.txt. ",
        }.ShouldAllBe(path => File.ReadAllText(path) == "here");
        new[] { $@"q:\{name}\a.txt", $@"Q:{name}\a.txt" }.ShouldAllBe(path =>
            File.ReadAllText(path) == "drive"
        );
        new[] { $@"\\{name}\share\a.txt", $@"\\?\UNC\{name}\share\a.txt" }.ShouldAllBe(path =>
            File.ReadAllText(path) == "share"
        );
        Directory.GetLogicalDrives().ShouldBe([$@"{drive}\", @"Q:\"], ignoreOrder: true);
        Should.Throw<DirectoryNotFoundException>(() => Directory.CreateDirectory($@"R:\{name}"));
    }

    [TestMethod]
    public void Full_paths_come_from_the_mocks_current_directory()
    {
        using var box = new Sandbox(new() { [$"Q:/{name}/sub"] = new MockTree() });

        Directory.SetCurrentDirectory($"Q:/{name}/sub/");

        new[] { "a", @"..\a", @"\a", "Q:a", "Q:", "R:a", "." }
            .Select(Path.GetFullPath)
            .ShouldBe([
                $@"Q:\{name}\sub\a",
                $@"Q:\{name}\a",
                @"Q:\a",
                $@"Q:\{name}\sub\a",
                $@"Q:\{name}\sub",
                @"R:\a",
                $@"Q:\{name}\sub",
            ]);
    }

    [TestMethod]
    public void A_relative_path_that_passes_through_starts_at_the_mocks_current_directory()
    {
        using var real = new RealFolder();
        real.Write(name, "real");
        using var fs = Mock.Install(
            options: new() { CurrentDirectory = real.Path, Passthrough = [real.Path] }
        );

        File.ResolveLinkTarget(name, returnFinalTarget: false).ShouldBeNull();
        File.ResolveLinkTarget(name, returnFinalTarget: true).ShouldBeNull();
        Should.Throw<FileNotFoundException>(() =>
            File.ResolveLinkTarget("missing", returnFinalTarget: true)
        );
    }

    [TestMethod]
    public void A_watcher_whose_directory_has_become_a_file_reports_an_error()
    {
        using var box = new Sandbox(new() { ["w"] = new MockTree() });
        using var watcher = new FileSystemWatcher(box["w"]);
        Exception error = null;
        watcher.Error += (_, reported) => error = reported.GetException();
        Directory.Delete("w");
        File.WriteAllText("w", "");

        watcher.EnableRaisingEvents = true;
        File.WriteAllText("other", "");

        error.ShouldBeOfType<System.ComponentModel.Win32Exception>().NativeErrorCode.ShouldBe(87);
    }

    [TestMethod]
    public async Task An_asynchronous_handle_is_asynchronous_and_works_both_ways()
    {
        using var box = new Sandbox();
        await using var stream = new FileStream(
            "a",
            FileMode.Create,
            FileAccess.ReadWrite,
            FileShare.None,
            bufferSize: 0,
            useAsync: true
        );
        using var borrowed = new SafeFileHandle(
            stream.SafeFileHandle.DangerousGetHandle(),
            ownsHandle: false
        );

        await stream.WriteAsync("12"u8.ToArray());
        stream.Write("3"u8);
        stream.Position = 0;

        (
            stream.IsAsync,
            borrowed.IsAsync,
            stream.ReadByte(),
            await stream.ReadAsync(new byte[9]),
            await stream.ReadAsync(new byte[9])
        ).ShouldBe((true, true, '1', 2, 0));
    }

    [TestMethod]
    public void Access_control_is_stored_and_given_back_and_never_reaches_the_disk()
    {
        const string ReadOnly = "D:P(A;;FR;;;WD)";
        using var real = new RealFolder();
        var file = new FileInfo(real.Write("a", "real"));
        var onDisk = ListOf(file.GetAccessControl());
        using var fs = Mock.Install(new() { [file.FullName] = "mocked" });
        var first = file.GetAccessControl();
        using var user = System.Security.Principal.WindowsIdentity.GetCurrent();
        first.GetOwner(typeof(System.Security.Principal.SecurityIdentifier)).ShouldBe(user.User);

        file.SetAccessControl(With(new FileSecurity(), ReadOnly));
        File.AppendAllText(file.FullName, ", and not enforced");
        using var made = new FileInfo(real["b"]).Create(
            FileMode.Create,
            FileSystemRights.FullControl,
            FileShare.None,
            1,
            FileOptions.None,
            With(new FileSecurity(), ReadOnly)
        );
        var folder = new DirectoryInfo(real["d"]);
        folder.Create(With(new DirectorySecurity(), ReadOnly));

        FileSystemSecurity[] given =
        [
            file.GetAccessControl(),
            made.GetAccessControl(),
            folder.GetAccessControl(),
        ];
        given.Select(ListOf).ShouldAllBe(list => list == ReadOnly);
        given[0].GetOwner(typeof(System.Security.Principal.SecurityIdentifier)).ShouldBe(user.User);
        made.SetAccessControl(With(new FileSecurity(), "D:P(A;;FA;;;WD)"));
        ListOf(made.GetAccessControl()).ShouldBe("D:P(A;;FA;;;WD)");
        Should.Throw<FileNotFoundException>(() => new FileInfo(real["missing"]).GetAccessControl());
        Mock.Bypass(() => (Listing(real.Path).Single(), ListOf(file.GetAccessControl())))
            .ShouldBe(("a", onDisk));
        fs.Reset();
        ListOf(file.GetAccessControl()).ShouldBe(ListOf(first));

        static string ListOf(FileSystemSecurity security) =>
            security.GetSecurityDescriptorSddlForm(AccessControlSections.Access);

        static T With<T>(T security, string list)
            where T : FileSystemSecurity
        {
            security.SetSecurityDescriptorSddlForm(list, AccessControlSections.Access);
            return security;
        }
    }

    [TestMethod]
    public void A_named_map_of_a_mock_file_belongs_to_that_mock()
    {
        using var box = new Sandbox(new() { ["a"] = "1" });
        using var map = MemoryMappedFile.CreateFromFile("a", FileMode.Open, name);
        using var again = MemoryMappedFile.OpenExisting(name);
        using var view = again.CreateViewAccessor();

        view.ReadByte(0).ShouldBe((byte)'1');
        Should.Throw<FileNotFoundException>(() =>
            Mock.Bypass(() => MemoryMappedFile.OpenExisting(name))
        );
    }

    [TestMethod]
    public void Symbolic_links_are_reparse_points_of_a_fixed_kind()
    {
        using var box = new Sandbox(new() { ["d/a"] = "1" });

        var (directory, file) = (
            Directory.CreateSymbolicLink("dir", box["d"]),
            File.CreateSymbolicLink("file", @"dir\a")
        );

        (directory.LinkTarget, directory.Attributes).ShouldBe(
            (box["d"], FileAttributes.Directory | FileAttributes.ReparsePoint)
        );
        (
            file.LinkTarget,
            file.ResolveLinkTarget(false).FullName,
            file.ResolveLinkTarget(true).FullName,
            File.ReadAllText("file")
        ).ShouldBe((@"dir\a", box["dir/a"], box["d/a"], "1"));
        new FileInfo("d/a").LinkTarget.ShouldBeNull();
        Should.Throw<UnauthorizedAccessException>(() => File.Delete("dir"));
        Directory.Delete("dir", recursive: true);
        (File.Exists("d/a"), File.Exists("file"), file.ResolveLinkTarget(true).Exists).ShouldBe(
            (true, true, false)
        );
    }
}
