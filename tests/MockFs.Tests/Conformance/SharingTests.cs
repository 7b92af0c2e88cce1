namespace MockFs.Tests.Conformance;

[TestClass]
public sealed class SharingTests
{
    private static readonly FileShare[] Shares =
    [
        FileShare.None,
        FileShare.Read,
        FileShare.Write,
        FileShare.ReadWrite,
        FileShare.Delete,
        FileShare.ReadWrite | FileShare.Delete,
    ];

    [TestMethod]
    public void Every_access_and_share_meets_every_other() =>
        Oracle.Compare(t =>
        {
            t.Make("file");
            var ways = Enum.GetValues<FileAccess>()
                .SelectMany(_ => Shares, (access, share) => (Access: access, Share: share))
                .ToList();
            foreach (var first in ways)
            {
                using var held = File.Open(t["file"], FileMode.Open, first.Access, first.Share);
                foreach (var second in ways)
                {
                    t.Step(
                        () => File.Open(t["file"], FileMode.Open, second.Access, second.Share),
                        $"{second} after {first}"
                    );
                }
            }
        });

    [TestMethod]
    public void An_open_file_is_deleted_moved_copied_and_replaced() =>
        Oracle.Compare(t =>
        {
            (string Name, Action<string, string> Call)[] operations =
            [
                ("delete", (held, _) => File.Delete(held)),
                ("truncate", (held, _) => File.WriteAllText(held, "new")),
                ("move", (held, _) => File.Move(held, held + "-moved")),
                ("move over", (held, other) => File.Move(other, held, overwrite: true)),
                ("copy", (held, other) => File.Copy(held, other, overwrite: true)),
                ("copy over", (held, other) => File.Copy(other, held, overwrite: true)),
                ("replace", (held, other) => File.Replace(other, held, null)),
                ("set time", (held, _) => File.SetLastWriteTimeUtc(held, TimeTests.Past)),
                ("move parent", (held, _) =>
                    Directory.Move(
                        Path.GetDirectoryName(held),
                        Path.GetDirectoryName(held) + "-moved"
                    )
                ),
            ];
            foreach (var share in Shares)
            {
                foreach (var (name, call) in operations)
                {
                    var dir = $"{name} with {share}";
                    t.Make($"{dir}/held", $"{dir}/other");
                    using var stream = File.Open(
                        t[$"{dir}/held"],
                        FileMode.Open,
                        FileAccess.ReadWrite,
                        share
                    );
                    t.Step(() => call(t[$"{dir}/held"], t[$"{dir}/other"]), dir);
                    t.Step(
                        () => (File.Exists(t[$"{dir}/held"]), stream.Length, stream.ReadByte()),
                        $"after {dir}"
                    );
                    stream.WriteByte(1);
                }
            }
        });

    [TestMethod]
    public void Ranges_are_locked_and_unlocked() =>
        Oracle.Compare(t =>
        {
            t.Make("file-of-some-length");
            var (first, second, reader) = (
                Open(FileAccess.ReadWrite),
                Open(FileAccess.Write),
                Open(FileAccess.Read)
            );
            t.Step(() => first.Lock(0, 5));
            t.Step(() => first.Lock(3, 5));
            t.Case = "locked";
            t.Step(() => second.Lock(4, 1));
            t.Step(() => second.WriteByte(1));
            t.Step(() => reader.ReadByte());
            t.Step(() => reader.Lock(10, 100));
            t.Step(() => first.Unlock(1, 1));
            t.Step(() => first.Unlock(0, 5));
            t.Case = "unlocked";
            t.Step(() => first.Lock(-1, 1));
            t.Step(() => first.Lock(long.MaxValue, 2));
            t.Step(() => reader.ReadByte());

            FileStream Open(FileAccess access) =>
                t.Hold(
                    new FileStream(
                        t["file-of-some-length"],
                        FileMode.Open,
                        access,
                        FileShare.ReadWrite,
                        bufferSize: 0
                    )
                );
        });

    [TestMethod]
    public void Delete_on_close_follows_the_same_file_or_name() =>
        Oracle.Compare(t =>
        {
            t.Make("held", "dir/");
            using (Open("moved"))
            {
                t.Step(() => File.Move(t["moved"], t["elsewhere"]));
                t.Step(() => File.WriteAllText(t["moved"], "newcomer"));
            }

            using (t.Hold(File.Open(t["held"], FileMode.Open, FileAccess.Read, FileShare.None)))
            {
                t.Step(() => Open("held"));
            }

            t.Step(() => Open("dir"));
            using (Open("twice"))
            {
                t.Step(() => Open("twice"));
                t.Step(() => File.Exists(t["twice"]));
            }

            FileStream Open(string name) =>
                new(
                    t[name],
                    FileMode.OpenOrCreate,
                    FileAccess.ReadWrite,
                    FileShare.ReadWrite | FileShare.Delete,
                    0,
                    FileOptions.DeleteOnClose
                );
        });
}
