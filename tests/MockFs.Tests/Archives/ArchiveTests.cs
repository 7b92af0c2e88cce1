using System.Formats.Tar;
using System.IO.Compression;
using System.Text;
using static MockFs.Tests.Archives.RealArchive;

namespace MockFs.Tests.Archives;

[TestClass]
public sealed class ArchiveTests : IDisposable
{
    private static readonly DateTimeOffset Then = new(
        new DateTime(2001, 2, 3, 4, 5, 6, DateTimeKind.Local)
    );

    private readonly RealFolder real = new();

    public void Dispose() => real.Dispose();

    [TestMethod]
    public void A_zip_from_Windows_loads_with_its_times()
    {
        using var box = new Sandbox(
            new() { ["z"] = Load(Zip((@"docs\sub\a.txt", "a"), (@"empty\", ""))) }
        );

        Listing("z").ShouldBe(["docs", "docs/sub", "docs/sub/a.txt", "empty"]);
        (
            File.ReadAllText("z/docs/sub/a.txt"),
            File.GetLastWriteTimeUtc("z/docs/sub/a.txt")
        ).ShouldBe(("a", Then.UtcDateTime));
    }

    [TestMethod]
    public void A_zip_from_Unix_keeps_its_modes_and_links()
    {
        using var box = new Sandbox(
            new()
            {
                ["."] = Load(
                    RawZip.Of(
                        new("run", "#!") { UnixMode = 0x81E8 },
                        new("link", "run") { UnixMode = 0xA1FF }
                    )
                ),
            }
        );

        (
            box.Fs.Find("run").Mode,
            box.Fs.Find("link").LinkTarget,
            File.ReadAllText("link")
        ).ShouldBe((Mode("750"), "run", "#!"));
    }

    [TestMethod]
    [DataRow(false)]
    [DataRow(true)]
    public void A_tar_is_told_by_its_content_and_keeps_times_modes_and_links(bool compressed)
    {
        var tar = Tar(
            new PaxTarEntry(TarEntryType.Directory, "./"),
            new PaxTarEntry(TarEntryType.RegularFile, "./d/a")
            {
                DataStream = new MemoryStream("1"u8.ToArray()),
                Mode = Mode("600"),
                ModificationTime = Then,
            },
            new GnuTarEntry(TarEntryType.HardLink, "e/hard") { LinkName = "./d/a" },
            new UstarTarEntry(TarEntryType.SymbolicLink, "soft") { LinkName = "d/a" }
        );
        using var box = new Sandbox(new() { ["t"] = Load(compressed ? RawZip.GZip(tar) : tar) });

        (box.Fs.Find("t/d/a").Mode, box.Fs.Find("t/d/a").LastWriteTime).ShouldBe(
            (Mode("600"), Then)
        );
        File.AppendAllText("t/e/hard", "2");
        File.ReadAllText("t/soft").ShouldBe("12");
    }

    [TestMethod]
    [DataRow("../out")]
    [DataRow(@"a\..\..\out")]
    [DataRow("/abs")]
    [DataRow(@"C:\abs")]
    public void An_entry_that_climbs_out_is_named(string name) =>
        Refusal(Zip((name, ""))).ShouldContain($"'{name}' climbs out");

    [TestMethod]
    public void Links_cannot_be_used_to_climb_out()
    {
        Refusal(
                Tar(
                    new PaxTarEntry(TarEntryType.SymbolicLink, "up") { LinkName = ".." },
                    new PaxTarEntry(TarEntryType.RegularFile, "up/out")
                )
            )
            .ShouldContain("'up/out'");
        Refusal(Tar(new PaxTarEntry(TarEntryType.HardLink, "hard") { LinkName = "../out" }))
            .ShouldContain("'hard' climbs out");
        Refusal(Tar(new PaxTarEntry(TarEntryType.HardLink, "hard") { LinkName = "missing" }))
            .ShouldContain("no file in the archive");
    }

    [TestMethod]
    public void A_zip_may_name_its_own_top_with_a_slash()
    {
        using var box = new Sandbox(new() { ["z"] = Load(Zip(("/", ""), ("a", "1"))) });

        Listing("z").ShouldBe(["a"]);
    }

    [TestMethod]
    public void A_sparse_entry_is_refused_rather_than_misread() =>
        Refusal(
                Tar(
                    new PaxTarEntry(
                        TarEntryType.RegularFile,
                        "GNUSparseFile.1/disk.img",
                        [new("GNU.sparse.major", "1"), new("GNU.sparse.name", "disk.img")]
                    )
                )
            )
            .ShouldContain("'disk.img' is stored as a sparse file");

    [TestMethod]
    public void Damage_is_reported_with_its_cause()
    {
        var zip = Zip(("a.txt", "some text"));
        var tar = Tar(
            new UstarTarEntry(TarEntryType.RegularFile, "a")
            {
                DataStream = new MemoryStream(
                    Enumerable.Range(0, 5000).Select(value => (byte)(value * value >> 3)).ToArray()
                ),
            }
        );

        Refusal("just text"u8.ToArray()).ShouldContain("not a zip, tar or tar.gz");
        Refusal([]).ShouldContain("not a zip, tar or tar.gz");
        Refusal(zip[..^30]).ShouldContain("no central directory");
        Refusal(tar[..2000]).ShouldContain("cut off");
        Refusal(RawZip.GZip(tar)[..300]).ShouldContain("cut off");
        zip[zip.AsSpan().IndexOf("some"u8)]++;
        Refusal(zip).ShouldContain("checksum");
    }

    [TestMethod]
    [DataRow("FD377A585A00", "xz")]
    [DataRow("425A6839", "bzip2")]
    [DataRow("28B52FFD", "Zstandard (zst)")]
    [DataRow("377ABCAF271C", "7z")]
    [DataRow("526172211A07", "RAR")]
    public void Another_format_is_named_with_the_cure_even_if_it_holds_a_zip(
        string signature,
        string format
    )
    {
        var message = Refusal([.. Convert.FromHexString(signature), .. Zip(("inner", ""))]);

        message.ShouldContain($"the {format} format");
        message.ShouldContain("Mock.LazyDirectory");
    }

    [TestMethod]
    public void A_file_that_only_starts_like_a_tar_or_tar_gz_is_not_taken_for_an_empty_one()
    {
        Files(new byte[10240]).ShouldBeEmpty();
        Refusal([.. new byte[0x8001], .. "CD001"u8]).ShouldContain("ISO 9660");
        Refusal([.. new byte[2048], 1]).ShouldContain("not a zip, tar or tar.gz");
        Refusal(RawZip.GZip("just text"u8.ToArray())).ShouldContain("not a zip, tar or tar.gz");
        Refusal("version https://git-lfs.github.com/spec/v1\n"u8.ToArray())
            .ShouldContain("git lfs pull");
    }

    [TestMethod]
    public void Damage_to_any_byte_gives_a_tree_or_an_error_that_names_the_archive()
    {
        var tar = Tar(new PaxTarEntry(TarEntryType.SymbolicLink, "a") { LinkName = "b" });
        var zip = RawZip.At(
            0,
            zip64: true,
            [new("d/a", "text"), new("l", "d") { UnixMode = 0xA1FF }]
        );
        foreach (var whole in new[] { zip, tar[..600], RawZip.GZip(tar) })
        {
            var refused = 0;
            for (var i = 0; i < whole.Length; i++)
            {
                File.WriteAllBytes(
                    real["damaged"],
                    [.. whole[..i], (byte)~whole[i], .. whole[(i + 1)..]]
                );
                try
                {
                    Mock.Archive(real["damaged"]);
                }
                catch (InvalidDataException exception)
                    when (exception.Message.Contains(real["damaged"]))
                {
                    refused++;
                }
            }

            refused.ShouldBeGreaterThan(0);
        }
    }

    [TestMethod]
    public void A_size_past_the_limit_is_refused_before_it_is_unpacked()
    {
        var zip = Zip(("bomb", "x"));
        BitConverter.TryWriteBytes(
            zip.AsSpan(zip.AsSpan().IndexOf("PK\x01\x02"u8) + 24),
            2_000_000_000
        );

        Refusal(zip).ShouldContain("limit of 1 GiB");
    }

    [TestMethod]
    public void A_missing_archive_fails_at_once() =>
        Should
            .Throw<FileNotFoundException>(() => Mock.Archive(real["missing.zip"]))
            .FileName.ShouldBe(real["missing.zip"]);

    [TestMethod]
    [DataRow(400)]
    [DataRow(150)]
    public async Task An_entry_that_the_heap_cannot_hold_is_refused_with_its_size(int mebibytes)
    {
        using var real = new RealFolder();
        using (var zip = ZipFile.Open(real["large.zip"], ZipArchiveMode.Create))
        using (var entry = zip.CreateEntry("large", CompressionLevel.Fastest).Open())
        {
            var piece = new byte[1 << 20];
            Array.Fill(piece, (byte)1);
            for (var count = 0; count < mebibytes; count++)
            {
                entry.Write(piece);
            }
        }

        var (exitCode, output) = await Child.Run(
            [.. Child.Command, "archive", real["large.zip"]],
            new() { ["DOTNET_GCHeapHardLimit"] = $"{256 << 20:X}" }
        );

        exitCode.ShouldBe(0, output);
        output.ShouldContain($"{mebibytes << 20} bytes");
        output.ShouldContain("has no room");
    }

    private static byte[] Zip(params (string Name, string Text)[] files)
    {
        var bytes = new MemoryStream();
        using (var zip = new ZipArchive(bytes, ZipArchiveMode.Create))
        {
            foreach (var (name, text) in files)
            {
                var entry = zip.CreateEntry(name, CompressionLevel.NoCompression);
                entry.LastWriteTime = Then;
                using var stream = entry.Open();
                stream.Write(Encoding.UTF8.GetBytes(text));
            }
        }

        return bytes.ToArray();
    }

    private static byte[] Tar(params TarEntry[] entries)
    {
        var bytes = new MemoryStream();
        using (var tar = new TarWriter(bytes))
        {
            Array.ForEach(entries, tar.WriteEntry);
        }

        return bytes.ToArray();
    }
}
