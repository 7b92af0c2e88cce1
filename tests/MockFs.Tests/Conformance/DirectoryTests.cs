namespace MockFs.Tests.Conformance;

[TestClass]
public sealed class DirectoryTests
{
    [TestMethod]
    public void Directories_are_created_with_their_parents() =>
        Oracle.Compare(t =>
        {
            t.Make("file");
            foreach (
                var name in new[]
                {
                    "a",
                    "a",
                    "a/",
                    "b/c/d",
                    "e//f/./g/../h",
                    "file",
                    "file/",
                    "file/x",
                    "file/x/y",
                    "é 😀",
                    ".hidden",
                    "dot.",
                    "a*?",
                }
            )
            {
                t.Step(() => Directory.CreateDirectory(t[name]), $"CreateDirectory {name}");
                t.Step(() =>
                    (
                        Directory.Exists(t[name]),
                        File.Exists(t[name]),
                        Directory.GetParent(t[name]),
                        Directory.GetDirectoryRoot(t[name])
                    )
                );
            }
        });

    [TestMethod]
    [DataRow(false)]
    [DataRow(true)]
    public void Every_kind_of_path_is_deleted_or_refused(bool recursive) =>
        Oracle.Compare(t =>
        {
            t.Make("file", "empty/", "slash/", "full/a", "full/b/c/d", "full/e/");
            foreach (
                var name in new[]
                {
                    "file",
                    "file/",
                    "file/x",
                    "empty",
                    "empty",
                    "slash/",
                    "full",
                    "missing/x",
                }
            )
            {
                t.Case = Situation.Of(t[name]);
                t.Step(
                    recursive
                        ? () => Directory.Delete(t[name], recursive: true)
                        : (Action)(() => Directory.Delete(t[name])),
                    $"Directory.Delete {name}{(recursive ? " recursive" : "")}"
                );
            }
        });

    [TestMethod]
    public void A_tree_with_an_open_or_read_only_file_is_deleted_or_refused() =>
        Oracle.Compare(t =>
        {
            t.Make("open/file", "locked/file");
            var stream = t.Hold(File.OpenRead(t["open/file"]));
            File.SetAttributes(t["locked/file"], FileAttributes.ReadOnly);
            t.Step(() => Directory.Delete(t["open"], recursive: true));
            t.Step(() => Directory.Delete(t["locked"], recursive: true));
            t.Step(() => stream.ReadByte());
        });

    [TestMethod]
    public void The_drive_of_a_folder_is_listed_and_ready() =>
        Oracle.Compare(t =>
        {
            var root = Path.GetPathRoot(t.Root);
            t.Step(() => Directory.GetLogicalDrives().Contains(root));
            t.Step(() => DriveInfo.GetDrives().Any(drive => drive.Name == root));
            t.Step(() => (new DriveInfo(root).IsReady, new DriveInfo(root).RootDirectory));
            t.Step(() =>
                new DriveInfo(t.Root).AvailableFreeSpace <= new DriveInfo(t.Root).TotalSize
            );
            t.Step(() => new DriveInfo(t["missing"]).IsReady);
            t.Step(() => new DriveInfo(t["missing"]).TotalSize > 0);
        });
}
