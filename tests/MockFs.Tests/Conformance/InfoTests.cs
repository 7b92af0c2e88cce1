using System.Runtime.Serialization;
using static MockFs.Tests.Conformance.KnownDifferences;

namespace MockFs.Tests.Conformance;

[TestClass]
public sealed class InfoTests
{
    [TestMethod]
    public void An_info_tells_the_same_facts_of_every_kind_of_path() =>
        Oracle.Compare(t =>
        {
            t.Make("file.txt", "dir.d/", ".hidden");
            foreach (
                var name in new[]
                {
                    "file.txt",
                    "file.txt/",
                    "dir.d",
                    "dir.d/",
                    ".hidden",
                    "missing",
                    "missing/x",
                    "file.txt/x",
                }
            )
            {
                var (file, directory) = (new FileInfo(t[name]), new DirectoryInfo(t[name]));
                foreach (var info in new FileSystemInfo[] { file, directory })
                {
                    t.Step(() =>
                        (
                            info.Name,
                            info.FullName,
                            info.Extension,
                            info.ToString(),
                            info.Exists,
                            info.LinkTarget
                        )
                    );
                    t.Step(() => (info.Attributes, info.UnixFileMode));
                    t.Step(() =>
                        (
                            Creation(info.CreationTime),
                            Creation(info.CreationTimeUtc),
                            info.LastWriteTime,
                            info.LastWriteTimeUtc,
                            info.LastAccessTime,
                            info.LastAccessTimeUtc
                        )
                    );
                    t.Step(() => info.ResolveLinkTarget(returnFinalTarget: false));
                }

                t.Step(() =>
                    (
                        file.Directory,
                        file.DirectoryName,
                        file.IsReadOnly,
                        directory.Parent,
                        directory.Root
                    )
                );
                t.Step(() => file.Length);
            }
        });

    [TestMethod]
    public void An_info_keeps_what_it_saw_until_it_acts_or_is_refreshed() =>
        Oracle.Compare(t =>
        {
            var (file, directory) = (new FileInfo(t["file"]), new DirectoryInfo(t["dir"]));
            t.Step(() => (file.Exists, directory.Exists));
            t.Step(() => file.Create());
            t.Step(() => directory.Create());
            t.Step(() => (file.Exists, file.Length, directory.Exists));
            File.WriteAllText(t["file"], "outside");
            Directory.Delete(t["dir"]);
            t.Step(() => (file.Length, directory.Exists));
            file.Refresh();
            directory.Refresh();
            t.Step(() => (file.Length, directory.Exists));
            t.Step(() => file.Delete());
            t.Step(() => file.Exists);
            t.Make("file");
            t.Step(() => file.Exists);
        });

    [TestMethod]
    public void A_FileInfo_opens_copies_moves_and_replaces() =>
        Oracle.Compare(t =>
        {
            t.Make("file", "other", "third", "fourth");
            foreach (var info in new[] { new FileInfo(t["missing/x"]), new FileInfo(t["file"]) })
            {
                t.Step(() => info.OpenRead());
                t.Step(() => info.OpenWrite());
                t.Step(() => info.OpenText());
                t.Step(() => info.AppendText());
                t.Step(() => info.Open(FileMode.Open));
                t.Step(() => info.Open(FileMode.Open, FileAccess.Read));
                t.Step(() => info.Open(FileMode.Append, FileAccess.Write, FileShare.None));
                t.Step(() => info.Open(new FileStreamOptions()));
                t.Step(() => info.CopyTo(t["copy"]));
                t.Step(() => info.CopyTo(t["copy"], overwrite: true));
                t.Step(() => info.MoveTo(t["other"]));
                t.Step(() => info.MoveTo(t["other"], overwrite: true));
                t.Step(() => (info, info.Name, info.Exists));
                t.Step(() => info.Replace(t["third"], t["backup"]));
                t.Step(() => info.CreateText());
                t.Step(() => info.Replace(t["fourth"], null, ignoreMetadataErrors: true));
            }
        });

    [TestMethod]
    public void A_DirectoryInfo_creates_moves_and_deletes() =>
        Oracle.Compare(t =>
        {
            t.Make("file");
            var info = new DirectoryInfo(t["dir"]);
            t.Step(() => info.MoveTo(t["moved"]));
            t.Step(() => info.CreateSubdirectory(Path.Join("a", "b")));
            t.Step(() => info.CreateSubdirectory(Path.Join("..", "outside")));
            t.Step(() => info.MoveTo(t["file"]));
            t.Step(() => info.MoveTo(t["moved"]));
            t.Step(() => (info, info.Name, info.Exists));
            t.Step(() => info.Delete());
            t.Step(() => info.Delete(recursive: true));
            t.Step(() => info.Exists);
            t.Step(() => new DirectoryInfo(t["file"]).Create());
        });

    [TestMethod]
    public void Attributes_are_kept_as_far_as_the_system_keeps_them() =>
        Oracle.Compare(t =>
        {
            t.Make("file", "dir/", "held");
            var handle = t.Hold(File.OpenHandle(t["held"], access: FileAccess.ReadWrite));
            foreach (
                var attributes in new[]
                {
                    FileAttributes.ReadOnly,
                    FileAttributes.Hidden,
                    FileAttributes.System | FileAttributes.Archive,
                    FileAttributes.Directory,
                    (FileAttributes)(-1),
                    FileAttributes.Normal,
                }
            )
            {
                t.Case = $"{attributes}";
                foreach (var name in new[] { "file", "dir", "missing", "missing/x" })
                {
                    t.Step(() => File.SetAttributes(t[name], attributes), $"SetAttributes {name}");
                    t.Step(() => File.GetAttributes(t[name]), $"GetAttributes {name}");
                }

                t.Step(() => File.SetAttributes(handle, attributes));
                t.Step(() => File.GetAttributes(handle));
            }

            t.Case = null;
            var info = new FileInfo(t["file"]);
            t.Step(() => info.IsReadOnly = true);
            t.Step(() => (info.Attributes, info.UnixFileMode));
            t.Step(() => info.OpenWrite());
            t.Step(() => info.Attributes = FileAttributes.Normal);
            t.Step(() => info.IsReadOnly);
        });

    [TestMethod]
    [Obsolete("Calls an obsolete member.")]
    public void An_info_cannot_be_serialized() =>
        Oracle.Compare(t =>
            t.Step(() =>
                new FileInfo(t["file"]).GetObjectData(
                    new SerializationInfo(typeof(FileInfo), new FormatterConverter()),
                    default
                )
            )
        );
}
