namespace MockFs.Tests.Inspection;

[TestClass]
public class WalkTests
{
    private static readonly MockTree Tree = new()
    {
        ["a/x.log"] = "123",
        ["a/obj/y.log"] = "1",
        ["b.txt"] = "12",
        ["link"] = Mock.Symlink("a"),
    };

    public static IEnumerable<(string, WalkOptions)> Walks =>
        [
            ("a a/obj a/obj/y.log a/x.log b.txt link", new()),
            ("a b.txt link a/obj a/x.log a/obj/y.log", new() { BreadthFirst = true }),
            ("a/obj/y.log a/x.log", new() { Include = ["**/*.log"] }),
            ("a/obj b.txt", new() { Include = ["*.txt", "a/obj"] }),
            ("a a/x.log link", new() { Exclude = ["**/obj", "*.txt"] }),
            ("a/x.log b.txt", new() { Filter = entry => entry.Length > 1 }),
            ("a a/obj a/x.log b.txt link", new() { Descend = entry => entry.Name != "obj" }),
            ("a a/obj link", new() { Kinds = EntryKind.Directory | EntryKind.Symlink }),
            ("a b.txt link", new() { MaxDepth = 1 }),
            ("", new() { MaxDepth = 0 }),
            (
                "b.txt a a/x.log a/obj a/obj/y.log link",
                new() { Sort = (one, other) => other.Length.CompareTo(one.Length) }
            ),
            ("a/x.log link/x.log", new() { FollowLinks = true, Include = ["*/x.log"] }),
        ];

    [TestMethod]
    [DynamicData(nameof(Walks))]
    public void Each_option_shapes_the_walk(string expected, WalkOptions options)
    {
        using var box = new Sandbox(Tree);

        string.Join(' ', box.Fs.Walk(".", options)).ShouldBe(expected);
    }

    [TestMethod]
    public void An_entry_tells_where_and_what_it_is()
    {
        using var box = new Sandbox(Tree);

        var entry = box.Fs.Walk("a").Single(entry => entry.Name == "y.log");

        (
            entry.Path,
            entry.RelativePath,
            entry.Kind,
            entry.Length,
            entry.Depth,
            entry.Mode
        ).ShouldBe((box["a/obj/y.log"], "obj/y.log", EntryKind.File, 1, 2, Mode("644")));
        entry.LastWriteTime.UtcDateTime.ShouldBe(File.GetLastWriteTimeUtc(entry.Path));
        (
            box.Fs.Find("link").LinkTarget,
            box.Fs.Find("link", followLink: true).Kind,
            box.Fs.Find("missing")
        ).ShouldBe(("a", EntryKind.Directory, null));
    }

    [TestMethod]
    public void A_directory_is_read_only_when_the_walk_reaches_it()
    {
        using var box = new Sandbox(Tree);
        using var walk = box.Fs.Walk().GetEnumerator();

        walk.MoveNext();
        File.WriteAllText("a/late", "");
        walk.MoveNext();

        walk.Current.RelativePath.ShouldBe("a/late");
    }

    [TestMethod]
    public void Cycles_and_dangling_links_are_reported_while_the_walk_goes_on()
    {
        using var box = new Sandbox(
            new()
            {
                ["d/up"] = Mock.Symlink(".."),
                ["d/z"] = "",
                ["gone"] = Mock.Symlink("nothing"),
                ["self"] = Mock.Symlink("self"),
            }
        );
        var errors = new List<string>();

        var walk = string.Join(
            ' ',
            box.Fs.Walk(
                ".",
                new() { FollowLinks = true, OnError = error => errors.Add(error.Message) }
            )
        );

        walk.ShouldBe("d d/up d/z gone self");
        errors.ShouldBe([
            Problem("d/up", "makes a cycle"),
            Problem("gone", "leads nowhere"),
            Problem("self", "makes a cycle"),
        ]);

        string Problem(string link, string problem) =>
            $"The link '{box[link]}' {problem}, so it was not followed.";
    }

    [TestMethod]
    public void Bad_arguments_fail_before_the_walk_starts()
    {
        using var box = new Sandbox(Tree);

        Should.Throw<DirectoryNotFoundException>(() => box.Fs.Walk("missing"));
        Should.Throw<ArgumentException>(() => box.Fs.Walk(".", new() { MaxDepth = -1 }));
        Should
            .Throw<ArgumentException>(() => box.Fs.Walk(".", new() { Include = ["a?"] }))
            .Message.ShouldContain("'a?'");
        Should
            .Throw<ArgumentException>(() => box.Fs.Walk(".", new() { Exclude = ["../a"] }))
            .Message.ShouldContain("'../a'");
    }
}
