namespace MockFs.Tests.Storage;

/// <summary>The structures that only large files and directories use give the same answers as the small ones.</summary>
[TestClass]
public class GrowthTests
{
    private readonly string root = $"/growth-{Guid.NewGuid():N}";

    [TestMethod]
    public void Thousands_of_scattered_writes_and_cuts_match_an_array()
    {
        using var fs = Mock.Install(new() { [root] = new MockTree() });
        var (random, expected) = (new Random(1), new MemoryStream());
        using (
            var file = new FileStream(
                $"{root}/a",
                FileMode.CreateNew,
                FileAccess.Write,
                FileShare.Read,
                bufferSize: 0
            )
        )
        {
            for (var step = 1; step <= 9000; step++)
            {
                var bytes = new byte[random.Next(1, 40)];
                random.NextBytes(bytes);
                file.Position = expected.Position = random.Next(400_000);
                file.Write(bytes);
                expected.Write(bytes);
                if (step % 2000 == 0)
                {
                    fs.Snapshot();
                    expected.SetLength(random.Next(100_000, 300_000));
                    file.SetLength(expected.Length);
                }
            }
        }

        fs.ReadAllBytes($"{root}/a").ShouldBe(expected.ToArray());
    }

    [TestMethod]
    public void A_large_directory_that_changes_between_listings_is_listed_as_it_was_at_each()
    {
        using var fs = Mock.Install(new() { [root] = new MockTree() });
        var (random, names) = (new Random(1), new SortedSet<string>(StringComparer.Ordinal));
        for (var step = 0; step < 1500; step++)
        {
            using var listing = Directory
                .EnumerateFiles(root)
                .Select(Path.GetFileName)
                .GetEnumerator();
            var (before, listed) = (names.ToList(), new List<string>());
            var hasMore = listing.MoveNext();

            var name = $"{random.Next(600)}";
            if (names.Remove(name))
            {
                File.Delete($"{root}/{name}");
            }
            else
            {
                names.Add(name);
                File.WriteAllText($"{root}/{name}", "x");
            }

            for (; hasMore; hasMore = listing.MoveNext())
            {
                listed.Add(listing.Current);
            }

            listed.SequenceEqual(before).ShouldBeTrue($"At step {step}.");
        }

        fs.Changes().Count.ShouldBe(names.Count);
    }

    [TestMethod]
    [DataRow(5000)]
    [DataRow(3_000_000)]
    public void Many_readers_of_a_real_file_each_get_its_bytes_and_leave_it_closed(int length)
    {
        using var real = new RealFolder();
        var (path, bytes) = (Path.Join(real.Path, "a"), new byte[length]);
        new Random(1).NextBytes(bytes);
        File.WriteAllBytes(path, bytes);

        using (Mock.Install(new() { [root] = Mock.Load(path) }))
        {
            var streams = Enumerable.Range(0, 100).Select(_ => File.OpenRead(root)).ToList();
            streams.ShouldAllBe(stream => stream.ReadByte() == bytes[0]);
            RealHandlesOn(path).ShouldBeLessThanOrEqualTo(32);
            foreach (var stream in new[] { streams[0], streams[^1] })
            {
                var rest = new MemoryStream();
                stream.CopyTo(rest, 1000);
                rest.ToArray().AsSpan().SequenceEqual(bytes.AsSpan(1)).ShouldBeTrue();
            }

            streams.ForEach(stream => stream.Dispose());
        }

        RealHandlesOn(path).ShouldBe(0);
        File.Open(path, FileMode.Open, FileAccess.ReadWrite, FileShare.None).Dispose();
    }

    [TestMethod]
    public void Two_spellings_from_a_source_are_an_error_where_case_is_ignored()
    {
        using var fs = Mock.Install(
            new() { [root] = Mock.LazyDirectory(() => new() { ["a"] = "1", ["A"] = "2" }) },
            new() { CaseSensitive = false }
        );

        Should
            .Throw<InvalidOperationException>(() => Directory.GetFiles(root))
            .Message.ShouldContain("'a' and 'A'", Case.Sensitive);
    }

    private static int RealHandlesOn(string path) =>
        !OperatingSystem.IsLinux()
            ? 0
            : Mock.Bypass(() =>
                Directory
                    .GetFileSystemEntries("/proc/self/fd")
                    .Count(fd =>
                    {
                        try
                        {
                            return new FileInfo(fd).LinkTarget == path;
                        }
                        catch (IOException)
                        {
                            // Another test has closed it.
                            return false;
                        }
                    })
            );
}
