using System.Text;
using static MockFs.Tests.Archives.RealArchive;

namespace MockFs.Tests.Archives;

/// <summary>Tars that are written byte by byte, for what TarWriter cannot write. Each character of a string is one byte.</summary>
[TestClass]
public sealed class TarTests
{
    private static readonly byte[] End = new byte[1024];

    [TestMethod]
    public void Owners_and_attributes_of_any_value_are_passed_over()
    {
        byte[] tar =
        [
            .. Entry("gnu", "1", fields: [(108, "\u0080\0\0\0\u00FF\u00FF\u00FF\u00FE")]),
            .. Pax('x', "uid=4294967294", "SCHILY.xattr.user.blob=\0\n\u00FF\n9 path=x"),
            .. Entry("pax", "2"),
            .. End,
        ];

        Files(tar).ShouldBe(["gnu=1", "pax=2"]);
    }

    [TestMethod]
    public void Each_form_of_a_long_name_holds_for_one_entry()
    {
        byte[] tar =
        [
            .. Entry("label", type: 'V'),
            .. Entry("././@LongLink", "gnu/B\u00C3\u00A4r\0", 'L'),
            .. Entry("cut\u00C3", "1"),
            .. Entry("././@LongLink", "gnu/B\u00C3\u00A4r\0", 'K'),
            .. Entry("hard", type: '1', fields: [(157, "cut")]),
            .. Pax('x', "path=pax/name", "size=1"),
            .. Entry("cut", "2", fields: [(124, "00000000000")]),
            .. Entry("name", "3", fields: [(257, "ustar\000"), (345, "prefix")]),
            .. Entry("times", "4", fields: [(257, "ustar  \0"), (345, "07236701562")]),
            .. End,
        ];

        Files(tar).ShouldBe(["gnu/Bär=1", "hard=1", "pax/name=2", "prefix/name=3", "times=4"]);
    }

    [TestMethod]
    public void Times_are_read_in_each_form()
    {
        var items = Load([
            .. Entry("binary", fields: [(136, new string('\u00FF', 12))]),
            .. Pax('g', "mtime=100"),
            .. Pax('x', "mtime=-1.123456700"),
            .. Entry("own"),
            .. Entry("global"),
            .. End,
        ]).Items;

        items["binary"].LastWriteTime.ShouldBe(DateTimeOffset.FromUnixTimeSeconds(-1));
        items["own"].LastWriteTime.ShouldBe(DateTimeOffset.UnixEpoch.AddTicks(-11_234_567));
        items["global"].LastWriteTime.ShouldBe(DateTimeOffset.FromUnixTimeSeconds(100));
    }

    [TestMethod]
    public void An_appended_entry_replaces_one_name_and_not_its_hard_links() =>
        Files([
                .. Entry("a", "old"),
                .. Entry("b", type: '1', fields: [(157, "a")]),
                .. Entry("./a", "new"),
                .. End,
            ])
            .ShouldBe(["a=new", "b=old"]);

    [TestMethod]
    public void The_end_mark_may_be_missing_unless_gzip_shows_a_cut()
    {
        var tar = Entry("a", "1");

        Files(tar).ShouldBe(["a=1"]);
        Files(RawZip.GZip(tar)).ShouldBe(["a=1"]);
        Refusal(RawZip.GZip(tar)[..^8]).ShouldContain("cut off");
        Refusal([.. tar, .. Pax('x', "path=b")]).ShouldContain("cut off");
    }

    [TestMethod]
    public void What_an_earlier_record_left_after_the_end_mark_is_ignored()
    {
        byte[] entries = [.. Entry("a", "1"), .. Entry("b", "2")];

        Files([.. entries, .. End, .. entries[512..]]).ShouldBe(["a=1", "b=2"]);
        Refusal([.. entries, .. End, .. entries, .. Entry("c"), .. End])
            .ShouldContain("tar --concatenate");
    }

    [TestMethod]
    [DataRow('\0')]
    [DataRow('0')]
    [DataRow('5')]
    public void No_data_follows_a_directory_whatever_its_size(char type) =>
        Files([
                .. Entry("d/", type: type, fields: [(100, "0000755"), (124, "00000002000")]),
                .. Entry("d/a", "1"),
                .. Entry("e", "2"),
                .. End,
            ])
            .ShouldBe(["d/a=1", "e=2"]);

    [TestMethod]
    public void What_would_be_garbled_or_lost_is_refused_with_the_cure()
    {
        Refusal([.. Entry("B\u00E4r"), .. End]).ShouldContain(@"'B\xE4r' is not UTF-8");
        Refusal([.. Entry("a"), .. End, .. Entry("b"), .. End]).ShouldContain("tar --concatenate");
        Refusal([.. Entry("a"), (byte)'c', .. Entry("b")[1..], .. End])
            .ShouldContain("header at byte 512");
        Refusal([.. Entry("a", type: 'S'), .. End]).ShouldContain("without --sparse");
        Refusal([.. Entry("a", type: '6'), .. End]).ShouldContain("'a' is a pipe");
    }

    private static byte[] Pax(char type, params string[] records) =>
        Entry(
            "PaxHeader",
            string.Concat(records.Select(record => $"{record.Length + 5:000} {record}\n")),
            type
        );

    private static byte[] Entry(
        string name,
        string data = "",
        char type = '0',
        (int Offset, string Value)[] fields = null
    )
    {
        var bytes = new byte[512 + ((data.Length + 511) & ~511)];
        (int, string)[] usual =
        [
            (0, name),
            (100, "0000644"),
            (124, Convert.ToString(data.Length, 8).PadLeft(11, '0')),
            (148, "        "),
            (156, $"{type}"),
            (512, data),
        ];
        foreach (var (offset, value) in usual.Concat(fields ?? []))
        {
            Encoding.Latin1.GetBytes(value).CopyTo(bytes, offset);
        }

        var checksum = bytes.Take(512).Sum(value => value);
        Encoding
            .Latin1.GetBytes(Convert.ToString(checksum, 8).PadLeft(6, '0') + '\0')
            .CopyTo(bytes, 148);
        return bytes;
    }
}
