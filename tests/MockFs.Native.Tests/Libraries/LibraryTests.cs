using System.Runtime.InteropServices;
using static MockFs.Tests.Libraries.Fixture;

namespace MockFs.Tests.Libraries;

/// <summary>A native library's own calls, under the suite's overlay and in a test's own mock.</summary>
[TestClass]
[TestCategory("Hooks")]
[DoNotParallelize]
[OSCondition(OperatingSystems.Linux)]
public sealed class LibraryTests : InScratch
{
    private const int NotFound = -2;
    private const int Denied = -13;

    public LibraryTests() => Prepare();

    public static IEnumerable<string> AllLinkings => Linkings;

    [TestMethod]
    [DynamicData(nameof(AllLinkings))]
    public void One_that_is_loaded_from_a_temp_folder_shares_files_both_ways(string linking)
    {
        var bytes = BytesOf(linking);
        var loose = Path.GetTempFileName();
        File.WriteAllBytes(this["libcopy.so"], bytes);
        File.WriteAllText(loose, "abc");

        var library = NativeLibrary.Load(this["libcopy.so"]);

        IsReal(loose).ShouldBeFalse("only what it asks for leaves memory");
        (Call("count_bytes", loose, library), Call("append", loose, library)).ShouldBe((3, 6));
        File.ReadAllText(loose).ShouldBe("abcnative");
        File.Delete(loose);
        File.WriteAllText(loose, "in memory again");
        (IsReal(loose), Call("remove_by_table", loose, library), File.Exists(loose)).ShouldBe(
            (false, 0, false)
        );
        NativeLibrary.Free(library);
        Refusals.ShouldBeEmpty();
    }

    [TestMethod]
    [DataRow("append", "native")]
    [DataRow("append_on_own_thread", "native")]
    [DataRow("save_by_rename", "saved")]
    [DataRow("write_by_stream", "stream")]
    public void What_it_makes_is_the_disks(string function, string text)
    {
        foreach (var path in new[] { this["new"], Sandbox.NewPath() })
        {
            Call(function, path).ShouldBe(text.Length);
            File.AppendAllText(path, "!");
            (File.ReadAllText(path), Call("count_bytes", path)).ShouldBe(
                (text + "!", text.Length + 1)
            );
            File.Delete(path);
            IsReal(path).ShouldBeFalse();
        }

        Refusals.ShouldBeEmpty();
    }

    [TestMethod]
    [DataRow("count_bytes_by_stream")]
    [DataRow("measure_or_throw")]
    public void The_CPlusPlus_library_sees_the_tests_files_and_can_throw(string function)
    {
        File.WriteAllText(this["file"], "four");

        (Call(function, this["file"]), Call(function, this["missing"])).ShouldBe((4, -1));
    }

    [TestMethod]
    public void A_destructor_may_use_a_file_as_its_thread_ends()
    {
        for (var round = 0; round < 30; round++)
        {
            var thread = new Thread(() => Call("look_as_thread_ends", Root));
            thread.Start();
            thread.Join();
            Call("look_as_own_thread_ends", Root).ShouldBe(0);

            // A collection stumbles over a thread that the runtime still takes for alive.
            GC.Collect();
        }

        IsReal("").ShouldBeTrue();
    }

    [TestMethod]
    public void A_listing_of_a_real_folder_has_the_tests_entries()
    {
        using var real = new RealFolder();
        real.Write("old", "");
        File.WriteAllText(real["new"], "");

        Call("count_entries", real.Path).ShouldBe(2);

        var inner = real.Write("inner/old", "");
        File.WriteAllText(real["inner/new"], "");
        Call("count_matches", $"{real.Path}/*/*").ShouldBe(2);
        File.Delete(inner);
        Call("count_entries", real["inner"]).ShouldBe(Denied);
    }

    [TestMethod]
    public void A_relative_path_or_a_reader_is_no_way_to_a_real_file()
    {
        using var real = new RealFolder();
        var path = real.Write("file", "real");
        (Call("append_after_moving", real.Path), Call("shut_through_reader", path)).ShouldBe(
            (Denied, Denied)
        );

        Directory.SetCurrentDirectory(real.Path);
        try
        {
            using var box = new Sandbox(new() { ["file"] = "mock" });
            using var lent = box.Fs.Lend();
            Directory.SetCurrentDirectory(lent.Path);
            Call("append", "file").ShouldBe(6);
            box.Fs[box["file"]].ShouldBe("mocknative");
        }
        finally
        {
            Directory.SetCurrentDirectory(AppContext.BaseDirectory);
        }

        real.Read("file").ShouldBe("real");
    }

    [TestMethod]
    public void It_changes_no_file_that_was_there_and_reads_none_that_is_out_of_date()
    {
        using var real = new RealFolder();
        string[] paths =
        [
            real.Write("untouched", "real"),
            real.Write("changed", "real"),
            real.Write("deleted", "real"),
        ];
        File.WriteAllText(paths[1], "changed");
        File.Delete(paths[2]);

        paths.Select(path => Call("count_bytes", path)).ShouldBe([4, Denied, NotFound]);
        paths.Select(path => Call("append", path)).ShouldBe([Denied, Denied, Denied]);
        (Call("remove_by_table", paths[0]), Call("write_by_stream", paths[0])).ShouldBe(
            (Denied, -1)
        );

        paths.Select(real.Read).ShouldAllBe(text => text == "real");
        Refusals.Count().ShouldBe(6);
        Refusals.ShouldAllBe(refusal =>
            refusal.Message.Contains("libfixture.so")
            && refusal.Message.Contains(refusal.Path)
            && refusal.Message.Contains("MockFsAllow")
        );
    }

    [TestMethod]
    public void Its_own_thread_may_go_on_with_what_it_began_inside_a_bypass()
    {
        using var real = new RealFolder();
        var path = real.Write("file", "");

        Mock.Bypass(() => Call("append", path) + Call("append_on_own_thread", path)).ShouldBe(12);

        Call("append", path).ShouldBe(Denied);
    }

    [TestMethod]
    public void In_a_tests_own_mock_a_path_that_only_that_has_fails()
    {
        using var box = new Sandbox(new() { ["file"] = "abc" });

        (Call("count_bytes", "file"), Call("append", "new")).ShouldBe((Denied, Denied));

        Refusals.Select(refusal => refusal.Path).ShouldBe([box["file"], box["new"]]);
        Refusals.ShouldAllBe(refusal =>
            refusal.Message.Contains("libfixture.so") && refusal.Message.Contains("scope.Lend")
        );
    }

    [TestMethod]
    public void In_a_forked_child_no_hook_runs()
    {
        using var box = new Sandbox(new() { ["file"] = "abc" });
        using var lent = box.Fs.Lend();

        Call("count_bytes_in_fork", Path.Join(lent.Path, "file")).ShouldBe(3);
        Call("count_bytes_in_fork", box["file"]).ShouldBe(unchecked((byte)NotFound));
    }

    [TestMethod]
    public void In_a_lent_folder_it_sees_the_tests_files_by_the_mocks_paths()
    {
        using var box = new Sandbox(new() { ["work/file"] = "abc" });
        using (var lent = box.Fs.Lend("work"))
        {
            (Call("count_bytes", "work/file"), Call("append", box["work/file"])).ShouldBe((3, 6));
            (
                Call("append_on_own_thread", box["work/one"]),
                Call("append_on_own_thread", Path.Join(lent.Path, "two"))
            ).ShouldBe((6, 6));
            File.AppendAllText("work/one", "!");
            (
                Call("count_bytes_by_stream", box["work/one"]),
                Call("save_by_rename", box["work/three"])
            ).ShouldBe((7, 5));
        }

        Listing()
            .Where(File.Exists)
            .Select(name => box.Fs[name])
            .ShouldBe(["abcnative", "native!", "saved", "native"]);
        Refusals.ShouldBeEmpty();
    }
}
