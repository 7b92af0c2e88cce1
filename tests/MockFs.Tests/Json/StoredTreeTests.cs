namespace MockFs.Tests.Json;

/// <summary>Each resource is what <c>ToJson</c> wrote at the commit in its name. Users keep such files, so never edit it.</summary>
[TestClass]
public sealed class StoredTreeTests
{
    private static readonly DateTimeOffset Then = new DateTimeOffset(
        2001,
        2,
        3,
        4,
        5,
        6,
        TimeSpan.Zero
    ).AddTicks(1234567);

    private static string Stored => Read("WrittenByD518cb3.json");

    [TestMethod]
    public void A_tree_with_drives_means_what_it_did()
    {
        var stored = Read("WrittenBy2318ee0.json");
        var tree = MockTree.FromJson(stored);
        using var box = new Sandbox(tree);

        tree.ToJson().ShouldBe(stored);
        Listing()
            .ShouldBe([
                "blank",
                "cd",
                "cd/docs",
                "cd/docs/readme.txt",
                "cd/link",
                "plain.txt",
                "usb",
                "usb/inner",
                "usb/inner/deep",
                "usb/photo.txt",
            ]);
        (File.ReadAllText("cd/link"), box.Fs.Find("usb").Mode).ShouldBe(("read me", Mode("750")));
        File.ReadAllBytes("usb/inner/deep").ShouldBe([0, 255]);

        // One drive is read-only. Another has 90 bytes left, and the one inside it has space of its own.
        Outcome(() => File.WriteAllText("cd/new", "")).ShouldNotBe("ok");
        File.WriteAllBytes("usb/inner/large", new byte[1000]);
        File.WriteAllBytes("usb/rest", new byte[90]);
        Should.Throw<IOException>(() => File.WriteAllBytes("usb/more", [1]));
    }

    [TestMethod]
    public void Nothing_is_lost_in_reading_it()
    {
        var tree = MockTree.FromJson(Stored);

        tree.ToJson().ShouldBe(Stored);
        var file = tree["all/file"];
        (file.Mode, file.Attributes, file.UserId, file.GroupId).ShouldBe(
            (Mode("4755"), FileAttributes.Hidden | FileAttributes.Archive, 7, -2)
        );
        (file.CreationTime, file.LastWriteTime, file.LastAccessTime).ShouldBe(
            (Then.AddYears(-1), Then, Then.AddYears(1))
        );
    }

    [TestMethod]
    public void Each_kind_of_item_and_content_means_what_it_did()
    {
        using var box = new Sandbox(MockTree.FromJson(Stored));

        File.ReadAllText("snapshot/to file").ShouldBe("line 1\r\n\t\"é\" \\ 😀\n");
        File.ReadAllBytes("snapshot/bom.txt").ShouldBe([0xEF, 0xBB, 0xBF, 0xC3, 0xA9]);
        File.ReadAllText("snapshot/to dir/type").ShouldBe("Buffer");
        new FileInfo("snapshot/dangling").LinkTarget.Replace('\\', '/').ShouldBe("../nowhere");
        (new FileInfo("snapshot/empty.txt").Length, new FileInfo("snapshot/zeros").Length).ShouldBe(
            (0, 1L << 33)
        );
        Listing("plain/empty").ShouldBeEmpty();
        (box.Fs.Find("all/directory").Mode, box.Fs.Find("all/directory").LastWriteTime).ShouldBe(
            (Mode("1777"), Then)
        );

        File.AppendAllText("plain/hard", "!");
        File.AppendAllText("snapshot/twin/of binary", "\t");
        File.ReadAllText("plain/soft").ShouldBe("text!");
        File.ReadAllBytes("snapshot/binary").ShouldBe([0, 255, 8, 6, 7, 9]);

        using var sparse = File.OpenRead("snapshot/sparse");
        (sparse.ReadByte(), sparse.ReadByte(), sparse.ReadByte()).ShouldBe((1, 2, 0));
        sparse.Position = 4_999_999_999;
        (sparse.ReadByte(), sparse.ReadByte()).ShouldBe((7, -1));
    }

    private static string Read(string resource)
    {
        using var reader = new StreamReader(
            typeof(StoredTreeTests).Assembly.GetManifestResourceStream(resource)
        );
        return reader.ReadToEnd();
    }
}
