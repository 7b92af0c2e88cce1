using CsCheck;

namespace MockFs.Tests.Json;

[TestClass]
public class RoundTripTests
{
    private static readonly Gen<string> Paths = Gen.OneOfConst("a", "type", "é 😀", "$", ".x")
        .Array[1, 3]
        .Select(names => string.Join('/', names));

    private static readonly Gen<MockItem> Items = Gen.Select(
        Gen.OneOf<MockItem>(
            Gen.Byte.Array[0, 20].Select(bytes => (MockItem)bytes),
            Gen.OneOfConst("", "\uFEFFtext", "a\r\n\"\\\u2028\u007F", "😀")
                .Select(text => (MockItem)text),
            Gen.Long[0, 20_000].Select(length => (MockItem)Mock.SparseFile(length)),
            Gen.Const<MockItem>(Mock.Directory()),
            Paths.Select(target => (MockItem)Mock.Symlink(target)),
            Paths.Select(target => (MockItem)Mock.HardLink(target))
        ),
        Gen.Int[0, 0xFFF].Nullable(),
        Gen.Long[DateTime.UnixEpoch.Ticks, DateTime.MaxValue.Ticks].Nullable(),
        (item, mode, time) =>
            item is MockSymlink or MockHardLink
                ? item
                : item with
                {
                    Mode = (UnixFileMode?)mode,
                    LastWriteTime = time is null ? null : new(time.Value, TimeSpan.Zero),
                }
    );

    [TestMethod]
    public void Snapshot_JSON_and_install_give_back_the_same_tree()
    {
        var (random, entries) = (new PCG(1, 2026), 0);
        for (var round = 0; round < 300; round++)
        {
            using var original = new Sandbox(null, new() { Privileged = true });
            foreach (
                var (path, item) in Gen.Select(Paths, Items)
                    .Array[0, 25]
                    .Generate(random, null, out _)
            )
            {
                TryAdd(original.Fs, path, item);
            }

            var json = original.Fs.Snapshot(".").ToJson();
            using var copy = new Sandbox(MockTree.FromJson(json), new() { Privileged = true });

            entries += copy.Fs.Walk().Count();
            Describe(copy.Fs).ShouldBe(Describe(original.Fs), json);
        }

        entries.ShouldBeGreaterThan(2000);
    }

    /// <summary>Random items often clash, and then nothing is added.</summary>
    private static void TryAdd(MockScope fs, string path, MockItem item)
    {
        try
        {
            fs.Add(new() { [path] = item });
        }
        catch (ArgumentException clash)
        {
            clash.Message.ShouldContain(path);
        }
    }

    /// <summary>Writes each file's path into it afterwards, which shows which names share a file.</summary>
    private static List<string> Describe(MockScope fs)
    {
        var entries = fs.Walk().ToList();
        var files = entries.FindAll(entry => entry.Kind == EntryKind.File);
        List<string> lines =
        [
            .. entries.Select(entry =>
                $"{entry} {entry.Kind} {entry.Mode} {entry.LinkTarget} {entry.LastWriteTime.Ticks} {entry.LastAccessTime.Ticks}"
            ),
            .. files.Select(file => Convert.ToBase64String(fs.ReadAllBytes(file.Path))),
        ];
        files.ForEach(file => fs[file.Path] = file.RelativePath);
        return [.. lines, .. files.Select(file => fs[file.Path])];
    }
}
