using System.IO.MemoryMappedFiles;

namespace MockFs.Tests.Crashes;

/// <summary>One example of each rule in docs/crashes.md that is easily got wrong.</summary>
[TestClass]
public class RuleTests
{
    private static readonly MockOptions Crashable = new() { Crashable = true };

    [TestMethod]
    [DataRow(CrashKind.Kill, false)]
    [DataRow(CrashKind.Kill, true)]
    [DataRow(CrashKind.PowerLoss, false)]
    [DataRow(CrashKind.PowerLoss, true)]
    public void A_long_append_and_a_copy_can_be_cut_short(CrashKind kind, bool isCopy)
    {
        byte[] bytes = [.. Enumerable.Repeat((byte)1, 20_000)];
        using var box = new Sandbox(new() { ["source"] = bytes, ["log"] = "" }, Crashable);
        if (isCopy)
        {
            File.Copy("source", "log", overwrite: true);
        }
        else
        {
            Appending.Bytes("log", bytes);
        }

        Seen(box, kind, () => new FileInfo("log").Length)
            .ShouldBe([0, 4096, 8192, 12_288, 16_384, 20_000], ignoreOrder: true);
    }

    [TestMethod]
    public void A_file_can_be_empty_though_later_names_are_saved()
    {
        using var box = new Sandbox(options: Crashable);
        File.WriteAllText("first", "new");
        File.WriteAllText("second", "new");
        Flush("second");

        Promised(box, () => File.ReadAllText("first"))
            .ShouldBe(["", "\0\0\0", "new"], ignoreOrder: true);
    }

    [TestMethod]
    [DataRow("flush the moved file", true)]
    [DataRow("write and flush another file", true)]
    [DataRow("flush an unchanged file", false)]
    [DataRow("flush a file that was changed before", false)]
    [DataRow("write again and flush a file that was changed before", false)]
    [DataRow("flush a view of the moved file", false)]
    [DataRow("set up another file", false)]
    [DataRow("set up a file of the old name", true)]
    [DataRow("set up the moved file", true)]
    public void A_flush_saves_a_move_only_if_the_files_own_change_came_after_it(
        string then,
        bool isSaved
    )
    {
        using var box = new Sandbox(
            new()
            {
                ["old"] = "1",
                ["other"] = "2",
                ["changed"] = "3",
            },
            Crashable
        );
        Overwrite("changed");
        File.Move("old", "new");
        Action step = then switch
        {
            "flush the moved file" => () => Flush("new"),
            "write and flush another file" => () => Flush(Overwrite("other")),
            "flush an unchanged file" => () => Flush("other"),
            "flush a file that was changed before" => () => Flush("changed"),
            "write again and flush a file that was changed before" => () =>
                Flush(Overwrite("changed")),
            "flush a view of the moved file" => () => WriteThroughView("new", 0, 1),
            "set up another file" => () => box.Fs["x"] = "y",
            "set up a file of the old name" => () => box.Fs["old"] = "y",
            _ => () => box.Fs["new"] = "y",
        };
        step();

        Promised(box, () => File.Exists("new"))
            .ShouldBe(isSaved ? [true] : [false, true], ignoreOrder: true);
    }

    [TestMethod]
    public void The_tests_own_files_are_in_every_later_state_with_the_folders_that_they_need()
    {
        using var box = new Sandbox(new() { ["a"] = "1", ["b"] = "2" }, Crashable);
        Directory.CreateDirectory("made");
        File.Delete("a");
        box.Fs["made/below/x"] = "y";
        box.Fs["b"] = "3";

        Promised(box, () =>
                (File.Exists("a"), File.ReadAllText("made/below/x"), File.ReadAllText("b"))
            )
            .ShouldBe([(true, "y", "3"), (false, "y", "3")], ignoreOrder: true);
    }

    [TestMethod]
    [DataRow(true)]
    [DataRow(false)]
    public void A_views_flush_and_a_write_through_save_only_their_own_range(bool isView)
    {
        using var box = new Sandbox(new() { ["file"] = new string('o', 200_000) }, Crashable);
        Overwrite("file");
        if (isView)
        {
            WriteThroughView("file", 131_072, 4096);
        }
        else
        {
            using var handle = File.OpenHandle(
                "file",
                FileMode.Open,
                FileAccess.Write,
                options: FileOptions.WriteThrough
            );
            RandomAccess.Write(handle, "n"u8, 131_072);
        }

        Promised(box, () => $"{File.ReadAllText("file")[0]}{File.ReadAllText("file")[131_072]}")
            .ShouldBe(["on", "nn"], ignoreOrder: true);
    }

    [TestMethod]
    public void A_write_through_saves_no_more_length_than_its_bytes_need()
    {
        using var box = new Sandbox(new() { ["file"] = new byte[8000] }, Crashable);
        Appending.Bytes("file", new byte[1000]);
        using (
            var handle = File.OpenHandle(
                "file",
                FileMode.Open,
                FileAccess.Write,
                options: FileOptions.WriteThrough
            )
        )
        {
            RandomAccess.Write(handle, "n"u8, 2000);
        }

        Promised(box, () => new FileInfo("file").Length)
            .ShouldBe([8000, 8192, 9000], ignoreOrder: true);
    }

    [TestMethod]
    public void A_truncation_can_be_lost_and_still_zero_the_rest_of_its_sector()
    {
        using var box = new Sandbox(new() { ["file"] = "abcd" }, Crashable);
        using (var stream = File.OpenWrite("file"))
        {
            stream.SetLength(2);
        }

        Seen(box, CrashKind.Kill, () => File.ReadAllText("file")).ShouldBe(["abcd", "ab"]);
        Seen(box, CrashKind.PowerLoss, () => File.ReadAllText("file"))
            .ShouldBe(["abcd", "ab", "ab\0\0"], ignoreOrder: true);
        box.Fs.Crashes()
            .ShouldContain(crash => crash.ToString().Contains("the bytes just after it zeroed"));
    }

    [TestMethod]
    public void A_kill_invents_no_order_among_the_writes_through_views()
    {
        using var box = new Sandbox(
            new() { ["a"] = new byte[200_000], ["b"] = new byte[1] },
            Crashable
        );
        using (var a = MemoryMappedFile.CreateFromFile("a"))
        using (var b = MemoryMappedFile.CreateFromFile("b"))
        using (var first = a.CreateViewAccessor())
        using (var second = b.CreateViewAccessor())
        {
            second.Write(0, (byte)1);
            first.Write(100_000, (byte)1);
            first.Write(0, (byte)1);
            box.Fs.ReadAllBytes("a")[0].ShouldBe((byte)1);
        }

        Seen(box, CrashKind.Kill, Sum).ShouldBe([0, 3]);
        Seen(box, CrashKind.PowerLoss, Sum).ShouldBe([0, 1, 2, 3], ignoreOrder: true);

        static int Sum() =>
            File.ReadAllBytes("a").Concat(File.ReadAllBytes("b")).Sum(value => value);
    }

    [TestMethod]
    public void A_views_flush_can_be_failed_and_then_saves_nothing()
    {
        using var box = new Sandbox(new() { ["file"] = "o" }, Crashable with { Record = true });
        using var map = MemoryMappedFile.CreateFromFile("file");
        using var view = map.CreateViewAccessor();
        view.Write(0, (byte)'n');

        using (box.Fs.Fail(FileOperation.Flush, "file", FileError.IOError))
        {
            Should.Throw<IOException>(view.Flush);
        }

        box.Fs.Operations[^1].ToString().ShouldBe($"Flush {box["file"]}: I/O error (injected)");
        Promised(box, () => File.ReadAllText("file")).ShouldBe(["o", "n"], ignoreOrder: true);
    }

    /// <summary>Searching a view stores what it finds, and so changes the file's time.</summary>
    [TestMethod]
    public void Calls_that_change_nothing_do_not_search_the_views()
    {
        var past = new DateTime(2020, 1, 1, 0, 0, 0, DateTimeKind.Utc);
        using var box = new Sandbox(
            new() { ["file"] = Mock.File("o") with { LastWriteTime = past }, ["other"] = "" },
            Crashable
        );
        using var map = MemoryMappedFile.CreateFromFile("file");
        using var view = map.CreateViewAccessor();
        view.Write(0, (byte)'n');

        (File.Exists("other"), File.ReadAllText("other"), Directory.GetFiles(".").Length).ShouldBe(
            (true, "", 2)
        );
        File.GetLastWriteTimeUtc("file").ShouldBe(past);
        File.Delete("other");
        File.GetLastWriteTimeUtc("file").ShouldNotBe(past);
    }

    private static HashSet<T> Seen<T>(Sandbox box, CrashKind kind, Func<T> look)
    {
        var seen = new HashSet<T>();
        box.Fs.CheckCrashes(_ => seen.Add(look()), new() { Kind = kind }).IsComplete.ShouldBeTrue();
        return seen;
    }

    /// <summary>What a power loss from now on can show.</summary>
    private static HashSet<T> Promised<T>(Sandbox box, Func<T> look)
    {
        box.Fs.Mark("now");
        var seen = new HashSet<T>();
        box.Fs.CheckCrashes(crash => seen.UnionWith(crash.Marks is [] ? [] : [look()]));
        return seen;
    }

    private static void Flush(string path)
    {
        using var stream = File.OpenWrite(path);
        stream.Flush(flushToDisk: true);
    }

    private static string Overwrite(string path)
    {
        using var stream = File.OpenWrite(path);
        stream.Write("n"u8);
        return path;
    }

    private static void WriteThroughView(string path, long offset, long length)
    {
        using var map = MemoryMappedFile.CreateFromFile(path);
        using var view = map.CreateViewAccessor(offset, length);
        view.Write(0, (byte)'n');
        view.Flush();
    }
}
