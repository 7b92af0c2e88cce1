namespace MockFs.Tests.Failures;

[TestClass]
public class FailTests
{
    private static readonly Dictionary<FileOperation, Action> Calls = new()
    {
        [FileOperation.Open] = () => File.OpenRead("d/a").Dispose(),
        [FileOperation.Read] = () => File.ReadAllBytesAsync("d/a").GetAwaiter().GetResult(),
        [FileOperation.Write] = () => File.WriteAllTextAsync("d/a", "2").GetAwaiter().GetResult(),
        [FileOperation.Flush] = () => WithStream(stream => stream.Flush(flushToDisk: true)),
        [FileOperation.SetLength] = () => WithStream(stream => stream.SetLength(5)),
        [FileOperation.Delete] = () => File.Delete("d/b"),
        [FileOperation.Move] = () => File.Move("d/c", "d/moved"),
        [FileOperation.List] = () => Directory.GetFiles("d"),
        [FileOperation.CreateDirectory] = () => Directory.CreateDirectory("d/new"),
        [FileOperation.CreateLink] = () => File.CreateSymbolicLink("d/link", "a"),
        [FileOperation.GetMetadata] = () => File.GetAttributes("d/a"),
        [FileOperation.SetMetadata] = () => File.SetLastWriteTimeUtc("d/a", DateTime.UnixEpoch),
    };

    public static IEnumerable<FileOperation> Operations =>
        Enum.GetValues<FileOperation>().Where(operation => operation != FileOperation.All);

    [TestMethod]
    [DynamicData(nameof(Operations))]
    public void Each_kind_fails_its_own_calls_until_disposed(FileOperation operation)
    {
        using var box = new Sandbox(
            new()
            {
                ["d/a"] = "1",
                ["d/b"] = "",
                ["d/c"] = "",
            }
        );

        using (box.Fs.Fail(operation, "**", FileError.IOError))
        {
            Should
                .Throw<IOException>(Calls[operation])
                .HResult.ShouldBe(OperatingSystem.IsWindows() ? unchecked((int)0x8007045D) : 5);
            Outcome(
                    Calls[operation == FileOperation.List ? FileOperation.Read : FileOperation.List]
                )
                .ShouldBe("ok");
        }

        Outcome(Calls[operation]).ShouldBe("ok");
        box.Fs.OpenFiles.ShouldBeEmpty();
    }

    [TestMethod]
    public void It_skips_and_then_fails_as_often_as_asked_on_a_handle_that_is_already_open()
    {
        using var box = new Sandbox();
        using var stream = new FileStream(
            "a.log",
            FileMode.Create,
            FileAccess.Write,
            FileShare.Read,
            bufferSize: 0
        );
        using var fault = box.Fs.Fail(
            FileOperation.Write,
            "*.log",
            FileError.DiskFull,
            skip: 1,
            times: 2
        );

        Enumerable
            .Range(0, 4)
            .Select(_ => Outcome(() => stream.WriteByte(1)) == "ok")
            .ShouldBe([true, false, false, true]);
    }

    [TestMethod]
    [DataRow("d/a.txt", "d/a.txt link/a.txt")]
    [DataRow("*.txt", "a.txt")]
    [DataRow("**/*.txt", "a.txt d/a.txt d/e/a.txt link/a.txt")]
    [DataRow("d/e/../*", "d/a.txt link/a.txt")]
    [DataRow("d/e/", "d/e/a.txt")]
    [DataRow("link/**", "d/a.txt d/e/a.txt link/a.txt")]
    public void A_relative_glob_starts_at_the_current_directory_and_sees_through_links(
        string glob,
        string failing
    )
    {
        using var box = new Sandbox(
            new()
            {
                ["a.txt"] = "",
                ["d/a.txt"] = "",
                ["d/e/a.txt"] = "",
                ["link"] = Mock.Symlink("d"),
            }
        );
        using var fault = box.Fs.Fail(FileOperation.Open, glob, FileError.AccessDenied);

        string.Join(
                ' ',
                new[] { "a.txt", "d/a.txt", "d/e/a.txt", "link/a.txt" }.Where(path =>
                    Outcome(() => File.ReadAllText(path)) != "ok"
                )
            )
            .ShouldBe(failing);
    }

    [TestMethod]
    [DataRow(FileError.AccessDenied)]
    [DataRow(FileError.DiskFull)]
    [DataRow(FileError.Locked)]
    public void A_move_that_is_made_to_fail_is_not_done_another_way(FileError error)
    {
        using var box = new Sandbox(new() { ["a"] = "1" });
        using var fault = box.Fs.Fail(FileOperation.Move, box["b"], error, times: 2);

        Outcome(() => File.Move("a", "b")).ShouldNotBe("ok");
        Outcome(() => File.Move("a", "b", overwrite: true)).ShouldNotBe("ok");
        Listing().ShouldBe(["a"]);
        File.Move("a", "b");
        File.ReadAllText("b").ShouldBe("1");
    }

    [TestMethod]
    public void An_exception_is_thrown_as_it_is()
    {
        using var box = new Sandbox(new() { ["a"] = "1" });
        var mine = new TimeoutException();
        using var fault = box.Fs.Fail(FileOperation.Read, "a", mine, times: 1);

        Should.Throw<TimeoutException>(() => File.ReadAllText("a")).ShouldBeSameAs(mine);

        File.ReadAllTextAsync("a").GetAwaiter().GetResult().ShouldBe("1");
    }

    [TestMethod]
    public void The_tests_own_exception_is_not_thrown_on_the_finalizer_thread()
    {
        using var box = new Sandbox();
        using var fault = box.Fs.Fail(FileOperation.Write, "a", new TimeoutException());
        var leaker = new Thread(() => File.Create("a").WriteByte(1));
        leaker.Start();
        leaker.Join();

        GC.Collect();
        GC.WaitForPendingFinalizers();

        (box.Fs["a"], box.Fs.OpenFiles.Count).ShouldBe(("", 0));
    }

    [TestMethod]
    [DataRow("", 0, 1)]
    [DataRow("a?", 0, 1)]
    [DataRow("*.{a,b}", 0, 1)]
    [DataRow("*/../a", 0, 1)]
    [DataRow("a", -1, 1)]
    [DataRow("a", 0, 0)]
    public void A_glob_or_count_that_makes_no_sense_is_refused(string glob, int skip, int times)
    {
        using var box = new Sandbox();

        Should.Throw<ArgumentException>(() =>
            box.Fs.Fail(FileOperation.Open, glob, FileError.IOError, skip, times)
        );
        Should.Throw<ArgumentException>(() => box.Fs.Fail(0, "a", FileError.IOError));
        Should.Throw<ArgumentException>(() => box.Fs.Fail(FileOperation.Open, "a", (FileError)99));
    }

    private static void WithStream(Action<FileStream> use)
    {
        using var stream = File.OpenWrite("d/a");
        use(stream);
    }
}
