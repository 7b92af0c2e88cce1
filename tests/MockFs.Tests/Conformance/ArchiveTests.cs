using System.Formats.Tar;
using System.IO.Compression;

namespace MockFs.Tests.Conformance;

/// <summary>An archive's bytes hold the order of a listing and the present time, so each is deleted before the trees are compared.</summary>
[TestClass]
public sealed class ArchiveTests
{
    [TestMethod]
    public void A_zip_file_is_made_updated_and_extracted() =>
        Oracle.Compare(t =>
        {
            MakeSource(t);
            t.Step(() => ZipFile.CreateFromDirectory(t["source"], t["a.zip"]));
            t.Step(() => ZipFile.CreateFromDirectory(t["source"], t["a.zip"]));
            using (var zip = ZipFile.Open(t["a.zip"], ZipArchiveMode.Update))
            {
                t.Step(() => zip.CreateEntryFromFile(t["source/old"], "added").FullName);
                t.Step(() => zip.CreateEntryFromFile(t["missing"], "never"));
            }

            using (var zip = ZipFile.OpenRead(t["a.zip"]))
            {
                t.List(() =>
                    zip.Entries.Select(entry =>
                        (
                            entry.FullName,
                            entry.Length,
                            entry.ExternalAttributes,
                            entry.LastWriteTime.UtcDateTime
                        )
                    )
                );
                t.Step(() => zip.GetEntry("added").ExtractToFile(t["one"]));
                t.Step(() => zip.GetEntry("added").ExtractToFile(t["one"]));
            }

            t.Step(() => ZipFile.ExtractToDirectory(t["a.zip"], t["out"]));
            t.Step(() => ZipFile.ExtractToDirectory(t["a.zip"], t["out"], overwriteFiles: true));
            File.Delete(t["a.zip"]);
        });

    [TestMethod]
    public void A_tar_file_is_made_and_extracted() =>
        Oracle.Compare(t =>
        {
            MakeSource(t);
            RoundTrip(t);
        });

    [TestMethod]
    public void A_tar_file_keeps_symbolic_links() =>
        Oracle.CompareWithLinks(t =>
        {
            MakeSource(t);
            File.CreateSymbolicLink(t["source/sub/up"], Path.Join("..", "old"));
            File.CreateSymbolicLink(t["source/dangling"], "missing");
            Directory.CreateSymbolicLink(t["source/to-dir"], "sub");
            RoundTrip(t);
        });

    [TestMethod]
    public void A_hard_link_from_a_tar_file_is_a_second_name() =>
        Oracle.Compare(t =>
        {
            var archive = new MemoryStream();
            using (var writer = new TarWriter(archive, leaveOpen: true))
            {
                writer.WriteEntry(
                    new PaxTarEntry(TarEntryType.RegularFile, "first")
                    {
                        DataStream = new MemoryStream("text"u8.ToArray()),
                    }
                );
                writer.WriteEntry(
                    new PaxTarEntry(TarEntryType.HardLink, "second") { LinkName = "first" }
                );
            }

            archive.Position = 0;
            t.Step(() => TarFile.ExtractToDirectory(archive, t.Root, overwriteFiles: false));
            t.Step(() => File.AppendAllText(t["second"], " and more"));
            t.Step(() => File.ReadAllText(t["first"]));
            using (File.Open(t["first"], FileMode.Open, FileAccess.Read, FileShare.None))
            {
                t.Step(() => File.OpenRead(t["second"]));
            }

            t.Step(() => File.Copy(t["first"], t["second"], overwrite: true));
            t.Step(() => File.Move(t["first"], t["second"], overwrite: true));
            t.Step(() => File.Delete(t["first"]));
        });

    private static void MakeSource(Trial t)
    {
        t.Make("source/old", "source/run", "source/sub/é", "source/empty/");
        File.SetLastWriteTimeUtc(t["source/old"], TimeTests.Past);
        t.Step(() => File.SetUnixFileMode(t["source/run"], Mode("750")));
    }

    private static void RoundTrip(Trial t)
    {
        t.Make("out/", "async/");
        t.Step(() =>
            TarFile.CreateFromDirectory(t["source"], t["a.tar"], includeBaseDirectory: false)
        );
        t.List(() => Entries(t["a.tar"]));
        t.Step(() => TarFile.ExtractToDirectory(t["a.tar"], t["missing"], overwriteFiles: false));
        t.Step(() => TarFile.ExtractToDirectory(t["a.tar"], t["out"], overwriteFiles: false));
        t.Step(() =>
            TarFile.CreateFromDirectoryAsync(t["source"], t["b.tar"], includeBaseDirectory: true)
        );
        t.Step(() => TarFile.ExtractToDirectoryAsync(t["b.tar"], t["async"], overwriteFiles: true));
        File.Delete(t["a.tar"]);
        File.Delete(t["b.tar"]);
    }

    private static IEnumerable<object> Entries(string path)
    {
        using var reader = new TarReader(File.OpenRead(path));
        while (reader.GetNextEntry() is PosixTarEntry entry)
        {
            yield return (
                entry.Name,
                entry.EntryType,
                entry.Length,
                entry.Mode,
                entry.LinkName,
                entry.Uid,
                entry.UserName,
                entry.ModificationTime.UtcDateTime
            );
        }
    }
}
