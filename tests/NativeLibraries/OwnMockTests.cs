using System.Runtime.InteropServices;

namespace NativeLibraries;

/// <summary>Children and a library's own imports, in a test that has a mock of its own.</summary>
[TestClass]
[TestCategory("Usual")]
public sealed partial class OwnMockTests : InTempFolder
{
    [TestMethod]
    public void In_one_loan_each_side_sees_the_other_and_the_later_write_wins()
    {
        using var fs = Mock.Install(new() { [Folder] = Mock.Directory() });
        using (fs.Lend(Folder))
        {
            File.WriteAllText(this["in"], "b\na\n");
            Run("sort", "in", "-o", "out");
            File.ReadAllText(this["out"]).ShouldBe("a\nb\n");
            File.WriteAllText(this["out"], "later");
        }

        fs[this["out"]].ShouldBe("later");
    }

    /// <summary>It writes a TIFF on a thread of its own.</summary>
    [TestMethod]
    public void Libvips_saves_to_relative_paths_in_a_lent_current_directory()
    {
        using var fs = Mock.Install(options: new() { CurrentDirectory = Folder });
        using (fs.Lend())
        {
            using var image = NetVips.Image.Black(10, 10);
            image.WriteToFile("image.tif");
            image.WriteToFile("image.png");
        }

        fs.Walk()
            .Where(entry => entry.Length > 0)
            .Select(entry => entry.Name)
            .ShouldBe(["image.png", "image.tif"]);
    }

    [TestMethod]
    public void A_save_that_flushes_its_directory_by_an_import_survives_every_crash()
    {
        using var fs = Mock.Install(
            new() { [this["app.json"]] = "old" },
            new() { Crashable = true }
        );
        using (var stream = File.Create(this["app.tmp"]))
        {
            stream.Write("new"u8);
            stream.Flush(flushToDisk: true);
        }

        File.Move(this["app.tmp"], this["app.json"], overwrite: true);
        var descriptor = Open(Folder, 0);
        (Sync(descriptor), Close(descriptor)).ShouldBe((0, 0));
        fs.Mark("saved");

        fs.CheckCrashes(crash =>
            (crash.Marks.Count == 0 || File.ReadAllText(this["app.json"]) == "new").ShouldBeTrue()
        );
    }

    [LibraryImport("libc", EntryPoint = "open", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int Open(string path, int flags);

    [LibraryImport("libc", EntryPoint = "fsync")]
    private static partial int Sync(int descriptor);

    [LibraryImport("libc", EntryPoint = "close")]
    private static partial int Close(int descriptor);
}
