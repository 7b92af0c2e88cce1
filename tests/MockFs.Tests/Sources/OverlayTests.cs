namespace MockFs.Tests.Sources;

[TestClass]
public sealed class OverlayTests : IDisposable
{
    private readonly RealFolder real = new();

    public OverlayTests()
    {
        real.Write("a.txt", "real a");
        real.Write("sub/b.txt", "real b");
    }

    public void Dispose() => real.Dispose();

    [TestMethod]
    public void The_config_lies_on_top_and_listings_merge()
    {
        using var fs = Install(new() { ["a.txt"] = "mocked", ["sub/c.txt"] = "c" });

        Listing().ShouldBe(["a.txt", "sub", "sub/b.txt", "sub/c.txt"]);
        (File.ReadAllText("a.txt"), File.ReadAllText("sub/b.txt")).ShouldBe(("mocked", "real b"));
        fs.Changes().ShouldBeEmpty();
    }

    [TestMethod]
    public void Adding_covers_real_entries_only_until_the_code_has_written_to_them()
    {
        using var folder = new RealFolder();
        var (file, deep) = (folder.Write("file", "real"), folder.Write("tree/sub/deep", "real"));
        using var box = new Sandbox(options: new() { Overlay = true });
        File.WriteAllText(file, "work");
        File.WriteAllText(deep, "work");

        Should.Throw<ArgumentException>(() => box.Fs[Path.Join(file, "inner")] = "");
        Should.Throw<ArgumentException>(() => box.Fs.Add(new() { [folder["tree"]] = "" }));
        (box.Fs[file], box.Fs[deep]).ShouldBe(("work", "work"));

        box.Fs.Reset();
        box.Fs.Add(new() { [file] = "1", [folder["tree"]] = "2" });
        (box.Fs[file], box.Fs[folder["tree"]]).ShouldBe(("1", "2"));
    }

    [TestMethod]
    public void Every_change_stays_in_memory_and_can_be_reset()
    {
        var written = File.GetLastWriteTimeUtc(real["a.txt"]);
        using var fs = Install();

        File.AppendAllText("a.txt", "!");
        File.SetAttributes("a.txt", FileAttributes.ReadOnly);
        Directory.Move("sub", "moved");
        Directory.CreateDirectory("sub");

        Listing().ShouldBe(["a.txt", "moved", "moved/b.txt", "sub"]);
        Mock.Bypass(() => Listing(real.Path)).ShouldBe(["a.txt", "sub", "sub/b.txt"]);
        Mock.Bypass(() =>
                (
                    File.ReadAllText(real["a.txt"]),
                    File.GetLastWriteTimeUtc(real["a.txt"]),
                    new FileInfo(real["a.txt"]).IsReadOnly
                )
            )
            .ShouldBe(("real a", written, false));
        fs.Reset();
        Listing().ShouldBe(["a.txt", "sub", "sub/b.txt"]);
        File.ReadAllText("a.txt").ShouldBe("real a");
    }

    [TestMethod]
    public void A_real_directory_that_is_deleted_and_made_again_is_empty()
    {
        using var fs = Install();

        Directory.Delete("sub", recursive: true);
        Directory.CreateDirectory("sub");

        Listing("sub").ShouldBeEmpty();
        real.Has("sub/b.txt").ShouldBeTrue();
    }

    [TestMethod]
    [OSCondition(ConditionMode.Exclude, OperatingSystems.Windows)]
    public void Real_links_stay_links_and_resolve_inside_the_mock()
    {
        File.CreateSymbolicLink(real["link"], real["a.txt"]);
        using var fs = Install();

        File.WriteAllText("link", "through");

        (new FileInfo("link").LinkTarget, File.ReadAllText("a.txt"), real.Read("a.txt")).ShouldBe(
            (real["a.txt"], "through", "real a")
        );
        File.WriteAllText("/dev/null", "devices stay real");
        File.ReadAllText("/dev/null").ShouldBeEmpty();
    }

    [TestMethod]
    public void Changing_one_byte_of_a_huge_real_file_does_not_load_it()
    {
        using (var created = File.Create(real["huge"]))
        {
            created.SetLength(2L << 30);
        }

        using var fs = Install();
        var allocated = GC.GetAllocatedBytesForCurrentThread();
        using (var stream = File.Open("huge", FileMode.Open))
        {
            stream.Position = 1L << 30;
            stream.WriteByte(7);
            stream.Position -= 2;
            (stream.ReadByte(), stream.ReadByte(), stream.ReadByte(), stream.Length).ShouldBe(
                (0, 7, 0, 2L << 30)
            );
        }

        fs.Changes().ShouldBe([new MockChange(real["huge"], ChangeKind.Modified)]);
        (GC.GetAllocatedBytesForCurrentThread() - allocated).ShouldBeLessThan(2_000_000);
    }

    [TestMethod]
    public void Inspection_forces_no_source_that_nobody_touched()
    {
        using var fs = Install();
        File.Exists("a.txt").ShouldBeTrue();
        Directory.Exists("sub").ShouldBeTrue();
        File.WriteAllText("new", "");

        var snapshot = fs.Snapshot(".");
        fs.ToString().ShouldNotContain("b.txt");
        fs.Changes().Count.ShouldBe(1);
        fs.Reset();
        real.Write("a.txt", "later");
        real.Write("sub/late.txt", "");

        (File.ReadAllText("a.txt"), File.Exists("sub/late.txt")).ShouldBe(("later", true));
        using var copy = new Sandbox(snapshot);
        Listing().ShouldBe(["a.txt", "new", "sub", "sub/b.txt", "sub/late.txt"]);
    }

    private MockScope Install(MockTree config = null)
    {
        var fs = Mock.Install(config, new() { Overlay = true, CurrentDirectory = real.Path });
        Directory.GetCurrentDirectory().ShouldBe(real.Path, "the mock is not active");
        return fs;
    }
}
