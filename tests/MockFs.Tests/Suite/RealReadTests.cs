using System.IO.MemoryMappedFiles;
using System.Net.Sockets;
using System.Reflection;
using MockFs.Routing;
using MockFs.Suite;
using MockFs.Tests.Differential;

namespace MockFs.Tests.Suite;

/// <summary>What the tests have not changed is read from the disk, and moves into memory when they do.</summary>
[TestClass]
[DoNotParallelize]
public sealed class RealReadTests : UnderOverlay
{
    [TestMethod]
    public void Reading_leaves_nothing_in_memory()
    {
        var volume = Suite.Overlay.Mount.Volume;
        Real.Write("folder/file", "real");
        var before = volume.NodesMade;

        using var reader = File.OpenRead(Real["folder/file"]);
        (Rest(reader), Listing(Real["folder"]).Single()).ShouldBe(("real", "file"));

        Handles.IsFake(reader.SafeFileHandle.DangerousGetHandle()).ShouldBeFalse();
        (volume.NodesMade, volume.MainDrive.Used).ShouldBe((before, 0));
    }

    [TestMethod]
    public void A_file_that_was_opened_for_writing_but_not_changed_is_the_disks_again()
    {
        OpenShared(Real.Write("file", "old"), FileAccess.ReadWrite).Dispose();
        Suite.Overlay.Mount.Volume.MainDrive.Used.ShouldBe(0);

        Real.Write("file", "new");

        File.ReadAllText(Real["file"]).ShouldBe("new");
    }

    [TestMethod]
    [DataRow(FileOptions.None)]
    [DataRow(FileOptions.Asynchronous)]
    public async Task A_reader_that_was_already_open_sees_the_tests_write(FileOptions options)
    {
        var path = Real.Write("file", "one");
        using var reader = new FileStream(
            path,
            FileMode.Open,
            FileAccess.Read,
            FileShare.ReadWrite,
            0,
            options
        );
        reader.ReadByte().ShouldBe('o');

        File.AppendAllText(path, "two");

        (await new StreamReader(reader).ReadToEndAsync()).ShouldBe("netwo");
        Should.Throw<IOException>(() =>
            File.Open(path, FileMode.Open, FileAccess.Write, FileShare.None)
        );
        Real.Read("file").ShouldBe("one");
    }

    [TestMethod]
    public void Readers_that_open_while_the_first_write_is_made_all_see_it()
    {
        for (var round = 0; round < 50; round++)
        {
            var path = Real.Write($"{round}", "one");
            var write = Task.Run(() => File.AppendAllText(path, "two"));
            List<FileStream> readers = [];
            while (!write.IsCompleted && readers.Count < 200)
            {
                readers.Add(OpenShared(path));
            }

            write.Wait();
            readers.Select(Rest).ToList().ShouldAllBe(text => text == "onetwo");
            readers.ForEach(reader => reader.Dispose());
        }
    }

    [TestMethod]
    [OSCondition(ConditionMode.Exclude, OperatingSystems.Windows)]
    public void A_file_that_is_replaced_by_a_move_is_never_missing()
    {
        var path = Real["file"];
        File.WriteAllText(path, "");
        var writer = Task.Run(() =>
        {
            for (var round = 0; round < 3000; round++)
            {
                File.WriteAllText(Real["next"], "");
                File.Move(Real["next"], path, overwrite: true);
            }
        });

        while (!writer.IsCompleted)
        {
            File.Exists(path).ShouldBeTrue();
        }

        writer.Wait();
    }

    [TestMethod]
    public void Real_hard_links_stay_one_file()
    {
        Outsider.HardLink(Real.Write("one", "a"), Real["two"]);

        File.AppendAllText(Real["one"], "b");
        File.ReadAllText(Real["two"]).ShouldBe("ab");
        File.Delete(Real["one"]);

        (File.ReadAllText(Real["two"]), Real.Read("two")).ShouldBe(("ab", "a"));
    }

    [TestMethod]
    public void A_listing_that_was_asked_for_earlier_shows_what_the_tests_have_made_since()
    {
        Real.Write("folder/old", "");
        var listing = Directory.EnumerateFiles(Real["folder"]);

        File.WriteAllText(Real["folder/new"], "");
        File.Delete(Real["folder/old"]);

        listing.ShouldBe([Real["folder/new"]]);
    }

    [TestMethod]
    public void Links_lead_from_the_disk_into_memory_and_back()
    {
        NeedLinks();
        Real.Write("real/file", "real");
        Really(() => Directory.CreateSymbolicLink(Real["in"], "made"));
        Directory.CreateDirectory(Real["made"]);
        Directory.CreateSymbolicLink(Real["made/out"], "../real");

        File.ReadAllText(Real["in/out/file"]).ShouldBe("real");
        Listing(Real["in/out"]).ShouldBe(["file"]);
        File.WriteAllText(Real["in/out/file"], "changed");

        (File.ReadAllText(Real["real/file"]), Real.Read("real/file")).ShouldBe(("changed", "real"));
    }

    [TestMethod]
    public void A_link_in_memory_leads_into_an_allowed_folder_and_not_to_where_the_disks_does()
    {
        NeedLinks();
        Real.Write("allowed/file", "old");
        Real.Write("precious/file", "old");
        Really(() => Directory.CreateSymbolicLink(Real["link"], "precious"));
        using var suite = new WholeSuite(DiskMode.Overlay, Real["allowed"]);
        Directory.Delete(Real["link"]);
        Directory.CreateSymbolicLink(Real["link"], "allowed");

        File.WriteAllText(Real["link/new"], "new");
        File.Delete(Real["link/file"]);

        Mock.Bypass(() => (Listing(Real["allowed"]).Single(), Listing(Real["precious"]).Single()))
            .ShouldBe(("new", "file"));
    }

    [TestMethod]
    public void A_recursive_delete_does_not_go_into_an_allowed_folder()
    {
        Real.Write("outer/allowed/file", "real");
        using var suite = new WholeSuite(DiskMode.Overlay, Real["outer/allowed"]);

        Directory.Delete(Real["outer"], recursive: true);

        (Directory.Exists(Real["outer"]), Real.Read("outer/allowed/file")).ShouldBe(
            (false, "real")
        );
    }

    [TestMethod]
    [OSCondition(OperatingSystems.Linux)]
    public void Sockets_devices_and_the_kernels_files_are_the_disks_own()
    {
        using var socket = new Socket(
            AddressFamily.Unix,
            SocketType.Stream,
            ProtocolType.Unspecified
        );
        socket.Bind(new UnixDomainSocketEndPoint(Real["first"]));
        Really(() => File.Move(Real["first"], Real["socket"]));
        Really(() => File.CreateSymbolicLink(Real["mtab"], "/proc/self/mounts"));
        Really(() => File.CreateSymbolicLink(Real["real null"], "/dev/null"));
        File.CreateSymbolicLink(Real["own null"], "/dev/null");

        File.Exists(Real["socket"]).ShouldBeTrue();
        Listing(Real.Path).ShouldContain("socket");
        ShouldBeRefused(() => File.WriteAllText(Real["socket"], "x"), Real["socket"], "socket");
        File.ReadAllText(Real["mtab"]).ShouldContain(" /proc ");
        foreach (var link in new[] { Real["real null"], Real["own null"] })
        {
            File.WriteAllText(link, "gone");
            File.ReadAllText(link).ShouldBe("");
        }
    }

    [TestMethod]
    [OSCondition(ConditionMode.Exclude, OperatingSystems.Windows)]
    public void A_mode_that_is_set_through_a_real_handle_stays_in_memory()
    {
        var path = Real.Write("file", "");
        var before = File.GetUnixFileMode(path);
        using var handle = File.OpenHandle(path);

        File.SetUnixFileMode(handle, Mode("700"));

        File.GetUnixFileMode(path).ShouldBe(Mode("700"));
        Mock.Bypass(() => File.GetUnixFileMode(path)).ShouldBe(before);
    }

    [TestMethod]
    public void A_write_under_a_real_view_is_refused_until_that_is_gone()
    {
        var path = Real.Write("file", "a");
        using (
            var map = MemoryMappedFile.CreateFromFile(
                OpenShared(path),
                null,
                0,
                MemoryMappedFileAccess.Read,
                HandleInheritability.None,
                leaveOpen: false
            )
        )
        using (var view = map.CreateViewAccessor(0, 1, MemoryMappedFileAccess.Read))
        {
            view.ReadByte(0).ShouldBe((byte)'a');
            ShouldBeRefused(() => OpenShared(path, FileAccess.Write), path, "view");
            File.Move(path, Real["moved"]);
            ShouldBeRefused(
                () => OpenShared(Real["moved"], FileAccess.Write),
                Real["moved"],
                "view"
            );
        }

        File.WriteAllText(path, "b");
        File.ReadAllText(path).ShouldBe("b");
    }

    [TestMethod]
    [OSCondition(OperatingSystems.Linux)]
    public void A_thread_that_waits_for_the_disk_holds_up_no_other()
    {
        Child.Output(Child.Shell("mkfifo pipe", "", Real.Path));
        File.CreateSymbolicLink(Real["link"], "pipe");

        // Each open returns only when both have begun.
        var read = Task.Run(() => Rest(OpenShared(Real["link"])));
        Really(() =>
        {
            using var writer = OpenShared(Real["pipe"], FileAccess.Write);
            using (SuiteDisk.Enter())
            {
                File.AppendAllText(Real.Write("other", "a"), "b");
                writer.Write(File.ReadAllBytes(Real["other"]));
            }
        });

        read.Result.ShouldBe("ab");
    }

#if NET11_0_OR_GREATER
    [TestMethod]
    [OSCondition(ConditionMode.Exclude, OperatingSystems.Windows)]
    public void A_child_can_read_a_real_files_handle_until_the_tests_change_that_file()
    {
        var start = Child.Shell("cat", "");
        using var input = File.OpenHandle(Real.Write("input", "real"), share: FileShare.ReadWrite);
        start.StandardInputHandle = input;
        Child.Output(start).ShouldBe("real");

        File.AppendAllText(Real["input"], "!");

        ShouldBeRefused(() => Child.Output(start), Real["input"], "handle");
    }
#endif

    [TestMethod]
    public void Its_capacity_can_be_set()
    {
        Real.Write("large", new string('x', 2000));
        using var suite = new WholeSuite(DiskMode.Overlay, capacity: 1000);

        File.ReadAllText(Real["large"]).Length.ShouldBe(2000);
        File.WriteAllBytes(Real["fits"], new byte[600]);

        Should.Throw<IOException>(() => File.WriteAllBytes(Real["too much"], new byte[600]));
        Should.Throw<IOException>(() => File.Copy(Real["large"], Real["copy"]));
        new DriveInfo(Real.Path).TotalSize.ShouldBe(1000);
    }

    [TestMethod]
    public void Every_stand_in_that_routes_a_path_can_give_the_real_call_another()
    {
        Type[] pipes = [typeof(Unix.PipeCalls), typeof(MockFs.Windows.PipeCalls)];
        var paths = Unix
            .UnixEdge.Calls.Concat(MockFs.Windows.WindowsEdge.Calls)
            .Concat(pipes)
            .SelectMany(type => type.GetMethods(BindingFlags.Public | BindingFlags.Static))
            .SelectMany(method => method.GetParameters())
            .Where(parameter => parameter.Name.EndsWith("name", StringComparison.OrdinalIgnoreCase))
            .ToList();

        paths.Count.ShouldBeGreaterThan(40);
        paths
            .Where(path => !path.ParameterType.IsByRef)
            .Select(path => path.Member.Name)
            .ShouldBe(
                ["GetFullPathNameW", "CreateFileMappingW", "OpenFileMappingW"],
                ignoreOrder: true
            );
    }
}
