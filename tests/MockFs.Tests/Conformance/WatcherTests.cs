namespace MockFs.Tests.Conformance;

[TestClass]
public sealed class WatcherTests
{
    private const NotifyFilters Usual =
        NotifyFilters.FileName | NotifyFilters.DirectoryName | NotifyFilters.LastWrite;

    [TestMethod]
    [DataRow(Usual)]
    [DataRow(NotifyFilters.FileName)]
    [DataRow(NotifyFilters.DirectoryName)]
    [DataRow(NotifyFilters.LastWrite)]
    [DataRow(NotifyFilters.LastAccess)]
    [DataRow(NotifyFilters.Size)]
    [DataRow(NotifyFilters.Attributes)]
    [DataRow(NotifyFilters.CreationTime)]
    [DataRow(NotifyFilters.Security)]
    public void Each_operation_raises_the_same_events(NotifyFilters filter) =>
        Oracle.Compare(t =>
        {
            if (filter == NotifyFilters.Security && OperatingSystem.IsWindows())
            {
                Assert.Inconclusive(
                    "Only access control lists pass this filter here, and a mock reports no change to one."
                );
            }

            t.Case = $"{filter}";
            t.Make("w/", "outside/file", "outside/dir/");
            var watch = t.Hold(
                new Watch(t, new FileSystemWatcher(t["w"]) { NotifyFilter = filter })
            );
            watch.Step(() => File.WriteAllText(t["w/a"], "text"));
            watch.Step(() => File.AppendAllText(t["w/a"], "more"));
            watch.Step(() => File.ReadAllText(t["w/a"]));
            watch.Step(() => File.OpenWrite(t["w/a"]).Dispose());
            watch.Step(() => File.Create(t["w/empty"]).Dispose());
            watch.Step(() => File.Open(t["w/new"], FileMode.CreateNew).Dispose());
            watch.Step(() =>
                File.OpenHandle(
                        t["w/reserved"],
                        FileMode.CreateNew,
                        FileAccess.Write,
                        preallocationSize: 10
                    )
                    .Dispose()
            );
            watch.Step(() => File.Create(t["w/brief"], 1, FileOptions.DeleteOnClose).Dispose());
            watch.Step(() => File.ReadAllText(t["w/empty"]));
            watch.Step(() => File.SetLastWriteTimeUtc(t["w/a"], TimeTests.Past));
            watch.Step(() => File.SetAttributes(t["w/new"], FileAttributes.ReadOnly));
            watch.Step(() => File.Copy(t["w/a"], t["w/b"]));
            watch.Step(() => File.Copy(t["w/empty"], t["w/b"], overwrite: true));
            watch.Step(() => File.Move(t["w/b"], t["w/c"]));
            watch.Step(() => File.Move(t["w/c"], t["w/empty"], overwrite: true));
            watch.Step(() => File.Replace(t["w/a"], t["w/empty"], t["w/backup"]));
            watch.Step(() => File.Move(t["w/backup"], t["outside/backup"]));
            watch.Step(() => File.Move(t["outside/file"], t["w/arrived"]));
            watch.Step(() => File.Delete(t["w/arrived"]));
            watch.Step(() => File.Delete(t["w/missing"]));
            watch.Step(() => Directory.CreateDirectory(t["w/dir"]));
            watch.Step(() => File.WriteAllText(t["w/dir/below"], "text"));
            watch.Step(() => Directory.GetFiles(t["w/dir"]));
            watch.Step(() => Directory.SetLastWriteTimeUtc(t["w/dir"], TimeTests.Past));
            watch.Step(() => Directory.SetLastWriteTimeUtc(t["w"], TimeTests.Past));
            watch.Step(() => Directory.Move(t["w/dir"], t["w/renamed"]));
            watch.Step(() => Directory.Move(t["w/renamed"], t["outside/left"]));
            watch.Step(() => Directory.Move(t["outside/dir"], t["w/came"]));
            watch.Step(() => Directory.Delete(t["w/came"]));
        });

    [TestMethod]
    public void Subdirectories_are_watched_as_they_come_move_and_go() =>
        Oracle.Compare(t =>
        {
            t.Make("w/old/deep/", "outside/dir/inner/");
            var watch = t.Hold(
                new Watch(t, new FileSystemWatcher(t["w"]) { IncludeSubdirectories = true })
            );
            watch.Step(() => File.WriteAllText(t["w/old/deep/a"], "text"));
            watch.Step(() => Directory.CreateDirectory(t["w/new"]));
            watch.Step(() => File.Move(t["w/old/deep/a"], t["w/new/a"]));
            watch.Step(() => Directory.SetLastWriteTimeUtc(t["w/new"], TimeTests.Past));
            watch.Step(() => Directory.Move(t["w/old"], t["w/new/moved"]));
            watch.Step(() => File.WriteAllText(t["w/new/moved/deep/b"], "text"));
            watch.Step(() => Directory.Move(t["outside/dir"], t["w/came"]));
            watch.Step(() => File.WriteAllText(t["w/came/inner/c"], "text"));

            // On Linux, .NET's watcher stops for good if another event comes within 2 ms of a watched directory's leaving.
            watch.Step(() => Directory.Move(t["w/new"], t["outside/left"]), awaitEvent: true);
            watch.Step(() => File.WriteAllText(t["outside/left/later"], "text"));
            watch.Step(() => Directory.Delete(t["w/came"], recursive: true));
            watch.Step(() => Directory.CreateDirectory(t["w/came"]));
            watch.Step(() => File.WriteAllText(t["w/came/é 😀"], "text"));
        });

    [TestMethod]
    public void Name_filters_choose_the_events() =>
        Oracle.Compare(t =>
        {
            var watch = t.Hold(
                new Watch(t, new FileSystemWatcher(t.Root, "*.txt") { Filters = { "*.log" } })
            );
            watch.Step(() => t.Make("a.txt", "b.log", "c.tmp", "D.TXT"));
            watch.Step(() => File.Move(t["a.txt"], t["a.bak"]));
            watch.Step(() => File.Move(t["c.tmp"], t["c.log"]));
            watch.Step(() => File.Move(t["a.bak"], t["a.old"]));
        });

    [TestMethod]
    public void An_open_file_is_reported_by_its_present_name() =>
        Oracle.Compare(t =>
        {
            var stream = t.Hold(
                new FileStream(
                    t["a"],
                    FileMode.CreateNew,
                    FileAccess.Write,
                    FileShare.Delete,
                    bufferSize: 0
                )
            );
            var watch = t.Hold(new Watch(t, new FileSystemWatcher(t.Root)));
            watch.Step(() => stream.WriteByte(1));
            watch.Step(() => File.Move(t["a"], t["b"]));
            watch.Step(() => stream.SetLength(9));
            watch.Step(() => File.Delete(t["b"]));
            watch.Step(() => stream.WriteByte(2));
            watch.Step(() => stream.Dispose());
        });

    [TestMethod]
    public void A_watcher_starts_through_a_link_but_follows_none_below() =>
        Oracle.CompareWithLinks(t =>
        {
            t.Make("w/", "outside/file");
            Directory.CreateSymbolicLink(t["link"], "w");
            var watch = t.Hold(
                new Watch(t, new FileSystemWatcher(t["link"]) { IncludeSubdirectories = true })
            );
            watch.Step(() => Directory.CreateSymbolicLink(t["w/out"], t["outside"]));
            watch.Step(() => File.WriteAllText(t["w/out/file"], "text"));
            watch.Step(() => Directory.Delete(t["w/out"]));
        });

    [TestMethod]
    public void Only_a_directory_can_be_watched() =>
        Oracle.Compare(t =>
        {
            t.Make("file", "gone/");
            var late = t.Hold(new FileSystemWatcher(t["gone"]));
            Directory.Delete(t["gone"]);
            t.Step(() => new FileSystemWatcher(t["missing"]));
            t.Step(() => new FileSystemWatcher(t["file"]));
            t.Step(() => late.EnableRaisingEvents = true);
        });

    [TestMethod]
    public void WaitForChanged_returns_a_change_or_times_out() =>
        Oracle.Compare(t =>
        {
            var watcher = t.Hold(new FileSystemWatcher(t.Root));
            t.Step(() => watcher.WaitForChanged(WatcherChangeTypes.All, 1).TimedOut);

            // Nothing tells when the wait has begun, so the same change is made over and over until it ends.
            var wait = Task.Factory.StartNew(
                () => watcher.WaitForChanged(WatcherChangeTypes.Created, Watch.Patience),
                TaskCreationOptions.LongRunning
            );
            while (!wait.IsCompleted)
            {
                File.WriteAllText(t["again"], "");
                File.Delete(t["again"]);
                Mock.Current?.WaitForWatchers();
            }

            t.Step(() =>
                (
                    wait.Result.ChangeType,
                    wait.Result.Name,
                    wait.Result.OldName,
                    wait.Result.TimedOut
                )
            );
        });
}
