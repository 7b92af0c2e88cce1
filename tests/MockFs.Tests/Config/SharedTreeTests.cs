using Microsoft.Extensions.Time.Testing;

namespace MockFs.Tests.Config;

/// <summary>A large tree is built in full at its first install, and from a plan at later ones.</summary>
[TestClass]
public class SharedTreeTests
{
    private readonly string root = $"/shared-{Guid.NewGuid():N}";
    private readonly MockTree inner = new() { ["note.txt"] = "inner" };

    [TestMethod]
    public void Every_install_gives_the_same_tree()
    {
        var tree = Large();
        var options = new MockOptions { Clock = new FakeTimeProvider(), Capacity = 10_000 };

        var seen = Enumerable
            .Range(0, 3)
            .Select(_ =>
            {
                using var fs = Mock.Install(tree, options);
                var free = new DriveInfo(Path.GetFullPath(root)).AvailableFreeSpace;
                File.Delete($"{root}/many/7");
                Directory.Move($"{root}/inner", $"{root}/moved");
                var changes = string.Join('\n', fs.Changes());
                fs.Reset();
                return $"{free} {new DriveInfo(Path.GetFullPath(root)).AvailableFreeSpace}\n{changes}\n{fs.Snapshot().ToJson()}";
            })
            .ToList();

        seen[0].ShouldContain("many/99");
        seen.ShouldAllBe(one => one == seen[0]);
    }

    /// <summary>It runs alone, since an edit of any shared tree drops the plans of all.</summary>
    [TestMethod]
    [DoNotParallelize]
    public void A_later_install_makes_only_what_it_touches_at_its_own_time()
    {
        var (tree, clock) = (Large(), new FakeTimeProvider());
        Mock.Install(tree, new() { Clock = clock }).Dispose();
        Mock.Install(tree, new() { Clock = clock }).Dispose();
        clock.Advance(TimeSpan.FromDays(1));
        var installed = clock.GetUtcNow().UtcDateTime;

        using var fs = Mock.Install(tree, new() { Clock = clock });
        clock.Advance(TimeSpan.FromDays(1));

        File.GetLastWriteTimeUtc($"{root}/many/5").ShouldBe(installed);
        File.GetLastWriteTimeUtc($"{root}/dated").ShouldBe(DateTime.UnixEpoch);
        MockFs.Routing.Router.Active.Volume.NodesMade.ShouldBeLessThan(40);
    }

    [TestMethod]
    public void A_change_to_an_inner_tree_shows_in_the_next_install()
    {
        var tree = Large();
        Mock.Install(tree).Dispose();
        Mock.Install(tree).Dispose();

        inner["note.txt"] = "changed";

        using var fs = Mock.Install(tree);
        File.ReadAllText($"{root}/inner/note.txt").ShouldBe("changed");
    }

    private MockTree Large()
    {
        var tree = new MockTree
        {
            [$"{root}/inner"] = inner,
            [$"{root}/dated"] = Mock.File("x") with
            {
                LastWriteTime = DateTimeOffset.UnixEpoch,
                Attributes = FileAttributes.ReadOnly,
            },
            [$"{root}/link"] = Mock.Symlink("inner"),
            ["relative.txt"] = "here",
        };
        for (var index = 0; index < 100; index++)
        {
            tree[$"{root}/many/{index}"] = "content";
        }

        return tree;
    }
}
