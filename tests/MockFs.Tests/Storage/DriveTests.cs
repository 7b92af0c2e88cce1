namespace MockFs.Tests.Storage;

[TestClass]
public class DriveTests
{
    private static readonly string Second = OperatingSystem.IsWindows() ? "Q:/" : Sandbox.NewPath();

    [TestMethod]
    [OSCondition(OperatingSystems.Linux)]
    public async Task Drives_answer_as_real_mounts_do()
    {
        await Child.RequireMounts();
        using var real = new RealFolder();
        const string Script = """
            set -e; cd "$0"; mkdir one small fixed; mount -t tmpfs -o size=64k none small
            for drive in one fixed; do mount -t tmpfs none $drive; mkdir $drive/dir; echo 1 >$drive/file; echo 2 >$drive/dir/inner; done
            mount -o remount,ro fixed; exec "$@"
            """;

        var mocked = await Child.Run(
            [.. Child.Command, "drives", real.Path, "mock"],
            Child.WithHook
        );
        Listing(real.Path).ShouldBeEmpty();
        var mounted = await Child.Run([
            "unshare",
            "-m",
            "sh",
            "-c",
            Script,
            real.Path,
            .. Child.Command,
            "drives",
            real.Path,
            "disk",
        ]);

        mounted.Output.ShouldContain("Invalid cross-device link");
        mocked.Output.Split('\n').ShouldBe(mounted.Output.Split('\n'));
    }

    [TestMethod]
    public void A_drive_is_listed_has_its_own_space_and_takes_a_moved_file_as_a_copy()
    {
        using var box = new Sandbox(
            new()
            {
                ["a"] = "123",
                [Second] = Mock.Drive(new() { ["b"] = "4" }) with { Capacity = 5 },
            },
            new() { Capacity = 100 }
        );

        File.Move("a", Path.Join(Second, "a"));

        DriveInfo
            .GetDrives()
            .Select(drive => (drive.TotalSize, drive.TotalFreeSpace))
            .ShouldBe([(100, 100), (5, 1)], ignoreOrder: true);
        Should.Throw<IOException>(() => File.WriteAllText(Path.Join(Second, "c"), "56"));
        Should
            .Throw<IOException>(() => box.Fs[Path.Join(Second, "d")] = "7")
            .Message.ShouldContain("the drive's Capacity is 5");
        box.Fs.Reset();
        new DriveInfo(Second).TotalFreeSpace.ShouldBe(4);
    }

    [TestMethod]
    public void Snapshots_and_JSON_keep_drives()
    {
        using var first = new Sandbox(
            new()
            {
                ["usb"] = Mock.Drive(new() { ["a"] = "1" }) with
                {
                    Capacity = 5,
                    IsReadOnly = true,
                },
                ["plain"] = Mock.Drive(),
            }
        );
        var json = first.Fs.Snapshot(".").ToJson(metadata: false);

        using var second = new Sandbox(MockTree.FromJson(json));

        json.ShouldBe(
            """
            {
              "plain": [{ "type": "drive" }],
              "usb": [{ "type": "drive", "capacity": 5, "readOnly": true }],
              "usb/a": "1"
            }

            """.ReplaceLineEndings("\n")
        );
        Outcome(() => File.Delete("usb/a")).ShouldStartWith("IOException");
        second.Fs.Snapshot(".").ToJson(metadata: false).ShouldBe(json);
    }

    [TestMethod]
    public void A_bad_drive_is_refused_and_leaves_nothing_behind()
    {
        using var box = new Sandbox(new() { ["dir/a"] = "1" });

        Refusal(new() { [Second] = Mock.Drive(new() { ["a"] = "123" }) with { Capacity = 2 } })
            .ShouldContain("does not fit");
        Refusal(new() { [Second] = Mock.Drive() with { Capacity = -1 } }).ShouldContain("negative");
        Refusal(new() { [Second] = Mock.Drive(new() { ["twin"] = Mock.HardLink("dir/a") }) })
            .ShouldContain("another drive");
        Refusal(new() { ["dir"] = Mock.Drive() }).ShouldContain("already there");
        (DriveInfo.GetDrives().Length, box.Fs.Changes().Count).ShouldBe((1, 0));

        string Refusal(MockTree tree) =>
            Should.Throw<ArgumentException>(() => box.Fs.Add(tree)).Message;
    }
}
