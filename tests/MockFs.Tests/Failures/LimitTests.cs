namespace MockFs.Tests.Failures;

[TestClass]
public class LimitTests
{
    private static long Free => new DriveInfo(Directory.GetCurrentDirectory()).AvailableFreeSpace;

    [TestMethod]
    public void A_write_that_crosses_the_capacity_stores_what_fits_and_then_fails()
    {
        using var box = new Sandbox(new() { ["a"] = "1234" }, new() { Capacity = 10 });

        Should
            .Throw<IOException>(() => File.WriteAllText("b", "abcdefghij"))
            .HResult.ShouldBe(OperatingSystem.IsWindows() ? unchecked((int)0x80070070) : 28);

        (File.ReadAllText("b"), Free, new DriveInfo(box.Root).TotalSize).ShouldBe(
            ("abcdef", 0, 10)
        );
        Should.Throw<IOException>(() => File.Copy("a", "c"));
        using var stream = File.OpenWrite("a");
        stream.Write("4321"u8);
    }

    [TestMethod]
    public void Holes_cost_nothing_links_count_once_and_space_returns_at_the_last_close()
    {
        using var box = new Sandbox(
            new() { ["a"] = "1234", ["twin"] = Mock.HardLink("a") },
            new() { Capacity = 10 }
        );
        using (var sparse = File.OpenHandle("sparse", FileMode.Create, FileAccess.Write))
        {
            RandomAccess.Write(sparse, [1], 1L << 33);
        }

        Free.ShouldBe(5);
        using (new FileStream("a", FileMode.Open, FileAccess.Read, FileShare.Delete))
        {
            File.Delete("a");
            File.Delete("twin");
            Free.ShouldBe(5);
        }

        Free.ShouldBe(9);
    }

    [TestMethod]
    public void A_loaded_file_costs_nothing_but_its_copy_does()
    {
        using var real = new RealFolder();
        using var box = new Sandbox(
            new() { ["a"] = Mock.Load(real.Write("a", "123456")) },
            new() { Capacity = 10 }
        );

        File.Copy("a", "b");

        Free.ShouldBe(4);
        Should.Throw<IOException>(() => File.Copy("a", "c"));
    }

    [TestMethod]
    public void A_config_that_does_not_fit_fails_at_install() =>
        Should
            .Throw<ArgumentException>(() =>
                Mock.Install(new() { ["a"] = "1234" }, new() { Capacity = 3 })
            )
            .Message.ShouldContain("MockOptions.Capacity is 3");

    [TestMethod]
    public void The_default_capacity_stops_a_runaway_write_before_memory_ends()
    {
        using var box = new Sandbox();

        Free.ShouldBeInRange(256L << 20, 4L << 30);
        Should
            .Throw<IOException>(() =>
                File.OpenHandle("a", FileMode.Create, FileAccess.Write, preallocationSize: Free + 1)
            )
            .Message.ShouldContain("disk was full");
    }

    [TestMethod]
    public void Handles_run_out_and_come_back()
    {
        using var box = new Sandbox(new() { ["a"] = "1" }, new() { MaxOpenFiles = 1 });

        using (File.OpenRead("a"))
        {
            Should
                .Throw<IOException>(() => File.OpenRead("a"))
                .HResult.ShouldBe(OperatingSystem.IsWindows() ? unchecked((int)0x80070004) : 24);
        }

        File.ReadAllText("a").ShouldBe("1");
    }

    [TestMethod]
    public void A_lock_holds_until_disposed_and_is_no_open_file_of_the_test()
    {
        using var box = new Sandbox(new() { ["a"] = "1" });

        using (var held = box.Fs.Lock("a"))
        {
            Should
                .Throw<IOException>(() => File.WriteAllText("a", "2"))
                .Message.ShouldContain("being used by another process");
            Should.Throw<IOException>(() => box.Fs.Lock("a")).Message.ShouldContain("already");
            box.Fs.OpenFiles.ShouldBeEmpty();
            held.Dispose();
        }

        File.ReadAllText("a").ShouldBe("1");
        Should.Throw<FileNotFoundException>(() => box.Fs.Lock("missing"));
    }
}
