namespace MockFs.Tests.Failures;

/// <summary>Drives that are described or ejected, and watchers that overflow.</summary>
[TestClass]
public class DeviceTests
{
    private static readonly MockDrive Stick = Mock.Drive(new() { ["a"] = "1" })
        .WithDrive(capacity: 100, driveType: DriveType.Removable, label: "STICK");

    [TestMethod]
    [DataRow(true)]
    [DataRow(false)]
    public void A_drive_shows_its_type_and_label_and_is_gone_while_it_is_ejected(bool hasLetter)
    {
        hasLetter |= OperatingSystem.IsWindows();
        var top = hasLetter ? @"E:\" : $"{Sandbox.NewPath()}/usb";
        using var fs = Mock.Install(
            MockTree.FromJson(new MockTree { [top] = Stick }.ToJson()),
            new() { WindowsPaths = hasLetter }
        );
        var (drive, file) = (new DriveInfo(top), Path.Join(top, "a"));
        using var stream = new FileStream(
            file,
            FileMode.Open,
            FileAccess.ReadWrite,
            FileShare.ReadWrite,
            0
        );
        (drive.DriveType, drive.VolumeLabel, drive.TotalSize, drive.IsReady).ShouldBe(
            (DriveType.Removable, "STICK", 100, true)
        );

        using (fs.Eject(top))
        {
            (drive.IsReady, File.Exists(file), fs[file]).ShouldBe((false, false, "1"));
            Should.Throw<DriveNotFoundException>(() => drive.TotalSize);
            Should.Throw<DirectoryNotFoundException>(() => File.WriteAllText(file, "2"));
            Should.Throw<DirectoryNotFoundException>(() =>
                Directory.CreateDirectory(Path.Join(top, "d"))
            );
            Should.Throw<IOException>(() => stream.Write("2"u8));
            Should.Throw<IOException>(() => stream.ReadByte());
            (hasLetter ? [] : Directory.GetDirectories(Path.GetDirectoryName(top))).ShouldBeEmpty();
        }

        (drive.IsReady, stream.ReadByte()).ShouldBe((true, '1'));
    }

    [TestMethod]
    public void A_drive_letter_that_only_a_key_names_is_a_fixed_drive_and_can_be_ejected()
    {
        using var fs = Mock.Install(new() { [@"D:\in\a"] = "1" }, new() { WindowsPaths = true });
        using var stream = File.OpenRead(@"D:\in\a");
        (
            new DriveInfo("d").DriveType,
            new DriveInfo(@"D:\in").VolumeLabel,
            new DriveInfo("R:").DriveType
        ).ShouldBe((DriveType.Fixed, "", DriveType.NoRootDirectory));

        using var pulled = fs.Eject("D:");

        DriveInfo
            .GetDrives()
            .Select(drive => (drive.Name[0], drive.IsReady))
            .ShouldContain(('D', false));
        Should.Throw<IOException>(() => stream.ReadByte());
    }

    [TestMethod]
    public void A_listing_fails_if_its_drive_is_ejected_meanwhile()
    {
        using var fs = Mock.Install(
            new() { [@"E:\a"] = "", [@"E:\in\b"] = "" },
            new() { WindowsPaths = true }
        );
        using var files = Directory
            .EnumerateFiles(@"E:\", "*", SearchOption.AllDirectories)
            .GetEnumerator();
        files.MoveNext().ShouldBeTrue();

        using var pulled = fs.Eject("E:");

        Should.Throw<IOException>(() => files.MoveNext());
    }

    [TestMethod]
    [OSCondition(ConditionMode.Exclude, OperatingSystems.Windows)]
    public void Only_a_drive_can_be_ejected()
    {
        using var box = new Sandbox();

        Should
            .Throw<ArgumentException>(() => box.Fs.Eject("."))
            .Message.ShouldContain("Mock.Drive");
    }

    /// <summary>On .NET 11 an overflow restarts the watcher, and a wait that ends too early shows only now and then.</summary>
    [TestMethod]
    public void A_wait_for_watchers_lasts_through_every_overflow()
    {
        for (var round = 0; round < 200; round++)
        {
            An_overflow_loses_the_pending_events_of_that_folders_watchers_and_they_go_on();
        }
    }

    [TestMethod]
    public void An_overflow_loses_the_pending_events_of_that_folders_watchers_and_they_go_on()
    {
        using var box = new Sandbox(new() { ["in"] = new MockTree(), ["other"] = new MockTree() });
        var heard = new System.Collections.Concurrent.ConcurrentQueue<string>();
        using var watcher = Watch("in");
        using var other = Watch("other");

        // While the test holds the watchers' lock, no event can be delivered.
        lock (box.Fs.Volume.Gate)
        {
            lock (box.Fs.Volume.Watchers.Gate)
            {
                File.WriteAllText("in/first", "");
                File.WriteAllText("in/lost", "");
                box.Fs.OverflowWatchers("in");
            }
        }

        box.Fs.WaitForWatchers();
        File.WriteAllText("in/later", "");
        box.Fs.WaitForWatchers();

        // On Windows the first event goes straight to the request that is waiting.
        heard.Except(["first"]).ShouldBe(["InternalBufferOverflowException in", "later"]);

        FileSystemWatcher Watch(string folder)
        {
            var made = new FileSystemWatcher(box[folder]) { IncludeSubdirectories = true };
            made.Created += (_, change) => heard.Enqueue(change.Name);
            made.Error += (_, error) =>
                heard.Enqueue($"{error.GetException().GetType().Name} {folder}");
            made.EnableRaisingEvents = true;
            return made;
        }
    }

    [TestMethod]
    public void With_changes_what_it_is_given_and_keeps_the_rest()
    {
        var time = DateTimeOffset.UnixEpoch;

        var file = Mock.File("text").With(mode: UnixFileMode.UserRead).With(lastWriteTime: time);

        (file.Mode, file.LastWriteTime, file.ReadAllText()).ShouldBe(
            (UnixFileMode.UserRead, time, "text")
        );
        Stick.With(userId: 7).Label.ShouldBe("STICK");
    }
}
