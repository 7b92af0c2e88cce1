using System.Text;
using static MockFs.Tests.Archives.RawZip;
using static MockFs.Tests.Archives.RealArchive;

namespace MockFs.Tests.Archives;

[TestClass]
public sealed class ZipTests
{
    private static readonly DateTimeOffset Then = new(2001, 2, 3, 13, 5, 7, TimeSpan.Zero);

    [TestMethod]
    public void Names_in_code_page_437_and_in_unmarked_UTF8_stay_apart() =>
        Files(
                Of(
                    new("B\u0084r.txt", "1"),
                    new("B\u0094r.txt", "2"),
                    new("B\u00C3\u00BCr.txt", "3"),
                    new("Ma\u00E1", "4")
                )
            )
            .ShouldBe(["Bär.txt=1", "Bör.txt=2", "Bür.txt=3", "Maß=4"]);

    [TestMethod]
    [DataRow(866, "Папка")]
    [DataRow(932, "テスト")]
    [DataRow(936, "文件")]
    [DataRow(850, "Søren")]
    [DataRow(1252, "Bär")]
    public void A_name_in_another_code_page_is_refused_rather_than_garbled(
        int codePage,
        string name
    )
    {
        var bytes = CodePagesEncodingProvider.Instance.GetEncoding(codePage).GetBytes(name);

        var message = Refusal(Of(new RawZip(Encoding.Latin1.GetString(bytes))));

        message.ShouldContain("is not UTF-8");
        message.ShouldContain("Mock.LazyDirectory");
    }

    [TestMethod]
    public void The_Unicode_name_field_counts_unless_the_entry_was_renamed()
    {
        var field = Field(0x7075, [1, .. Checksum("??"u8.ToArray()), .. "文件"u8]);

        Files(Of(new("??", "1") { Extra = field }, new("renamed", "2") { Extra = field }))
            .ShouldBe(["renamed=2", "文件=1"]);
    }

    [TestMethod]
    [DataRow("a/b")]
    [DataRow("./a//b")]
    [DataRow(@"a\b")]
    public void Entries_that_fall_on_one_name_load_only_if_they_are_alike(string second)
    {
        Refusal(Of(new("a/b", "1"), new(second, "2")))
            .ShouldContain($"'a/b' and '{second}' differ");
        Files(Of(new("a/b", "1"), new(second, "1"))).ShouldBe(["a/b=1"]);
    }

    [TestMethod]
    public void A_backslash_from_Unix_is_part_of_a_name_where_names_can_have_one() =>
        Files(Of(new RawZip(@"d/a\b", "1") { UnixMode = 0x81A4 }))
            .ShouldBe([OperatingSystem.IsWindows() ? "d/a/b=1" : @"d/a\b=1"]);

    [TestMethod]
    public void A_zip_from_DOS_has_its_attributes_and_no_modes()
    {
        var zip = Of(
            new("plain") { UnixMode = 0x8100, MadeBy = 0 },
            new("no link", "plain") { UnixMode = 0xA1FF, MadeBy = 0 },
            new("read-only") { DosAttributes = 0x01 },
            new("folder") { DosAttributes = 0x10 },
            new("folder/inner")
        );
        using var box = new Sandbox(new() { ["."] = Load(zip), ["usual"] = "" });

        box.Fs.Find("plain").Mode.ShouldBe(box.Fs.Find("usual").Mode);
        box.Fs.Find("no link").LinkTarget.ShouldBeNull();
        (new FileInfo("plain").IsReadOnly, new FileInfo("read-only").IsReadOnly).ShouldBe(
            (false, true)
        );
        File.Exists("folder/inner").ShouldBeTrue();
    }

    [TestMethod]
    [DataRow("")]
    [DataRow("#!/bin/sh\n")]
    public void A_zip_that_is_cut_off_after_a_stored_zip_is_not_taken_for_that(string launcher)
    {
        var inner = Of(new RawZip("inner", "1"));
        byte[] whole =
        [
            .. Encoding.UTF8.GetBytes(launcher),
            .. Of(new("lib.jar") { Bytes = inner }, new("last")),
        ];
        var endOfInner = whole.AsSpan().IndexOf(inner) + inner.Length;

        Files(whole).Length.ShouldBe(2);
        Refusal(whole[..endOfInner]).ShouldContain("cut off");
        Refusal(whole[..^30]).ShouldContain("cut off");
    }

    [TestMethod]
    public void Two_joined_zips_are_not_taken_for_the_second() =>
        Refusal([.. Of(new RawZip("a")), .. Of(new RawZip("b"))]).ShouldContain("joined");

    [TestMethod]
    public void A_time_is_taken_from_each_UTC_field_before_the_local_one()
    {
        var seconds = U32(Then.ToUnixTimeSeconds());
        var late = Then.AddYears(50);
        using var box = new Sandbox(
            new()
            {
                ["."] = Load(
                    Of(
                        new("extended") { Extra = Field(0x5455, [3, .. seconds]) },
                        new("in local header") { LocalExtra = Field(0x5455, [1, .. seconds]) },
                        new("old unix") { Extra = Field(0x5855, [.. U32(1), .. seconds]) },
                        new("directory/")
                        {
                            Extra = Field(0x000D, [.. U32(1), .. seconds, .. U32(0)]),
                        },
                        new("ntfs")
                        {
                            Extra = Field(
                                0x000A,
                                [
                                    .. U32(0),
                                    .. Field(1, [.. U64(Then.ToFileTime() + 7), .. new byte[16]]),
                                ]
                            ),
                        },
                        new("late")
                        {
                            Year = late.Year,
                            Extra = Field(0x5455, [1, .. U32(late.ToUnixTimeSeconds())]),
                        },
                        new("access only") { Extra = Field(0x5455, [2, .. seconds]) }
                    )
                ),
            }
        );

        Array.ForEach(["extended", "in local header", "old unix", "directory"], name =>
            File.GetLastWriteTimeUtc(name).ShouldBe(Then.UtcDateTime, name)
        );
        File.GetLastWriteTimeUtc("ntfs").ShouldBe(Then.UtcDateTime.AddTicks(7));
        File.GetLastWriteTimeUtc("late").ShouldBe(late.UtcDateTime);
        File.GetLastWriteTime("access only").ShouldBe(new DateTime(2001, 2, 3));
    }

    [TestMethod]
    [DataRow(false, false)]
    [DataRow(false, true)]
    [DataRow(true, false)]
    [DataRow(true, true)]
    public void A_zip_loads_after_a_launcher_and_before_other_bytes(
        bool offsetsAreAdjusted,
        bool zip64
    )
    {
        var launcher = "#!/bin/sh\nexec java -jar \"$0\"\n"u8.ToArray();

        var zip = At(
            offsetsAreAdjusted ? launcher.Length : 0,
            zip64,
            [new("a", "1"), new("b", "2")]
        );

        Files([.. launcher, .. zip, .. "PK\x05\x06 is no end record in this text"u8])
            .ShouldBe(["a=1", "b=2"]);
    }

    [TestMethod]
    [DataRow(8)]
    [DataRow(9)]
    public void Deflate_and_Deflate64_are_unpacked(int method)
    {
        // The two differ only in long matches, and this text has none.
        const string Text = "one, two; one, three";

        Files(
                Of(
                    new("a", Text)
                    {
                        Method = method,
                        Packed = GZip(Encoding.UTF8.GetBytes(Text))[10..^8],
                    },
                    new("b", "2")
                )
            )
            .ShouldBe([$"a={Text}", "b=2"]);
    }

    [TestMethod]
    [DataRow(12, 0, "compressed with bzip2")]
    [DataRow(14, 0, "compressed with LZMA")]
    [DataRow(93, 0, "compressed with Zstandard")]
    [DataRow(77, 0, "compressed with method 77")]
    [DataRow(99, 1, "encrypted")]
    public void An_entry_that_needs_a_library_is_named_with_the_cure(
        int method,
        int flags,
        string cause
    )
    {
        var message = Refusal(Of(new RawZip("a", "1") { Method = method, Flags = flags }));

        message.ShouldContain($"'a' is {cause}");
        message.ShouldContain("Mock.LazyDirectory");
    }

    [TestMethod]
    public void A_zip_that_lacks_some_of_its_entries_is_refused()
    {
        var zip = Of(new("a", "1"), new("b", "2"));
        zip[zip.AsSpan().LastIndexOf("PK\x01\x02"u8)] = 0;
        Refusal(zip).ShouldContain("1 of 2 entries");

        zip[^18] = 1;
        Refusal(zip).ShouldContain("split zip");
    }
}
