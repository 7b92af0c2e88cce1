namespace MockFs.Tests.Storage;

[TestClass]
public class StressTests
{
    private const int Threads = 8;
    private const int Rounds = 1000;

    [TestMethod]
    public async Task Eight_threads_on_one_tree_lose_no_write_and_no_event()
    {
        using var box = new Sandbox(
            new()
            {
                ["shared"] = "",
                ["own"] = new MockTree(),
                ["arena/a/b/c"] = new MockTree(),
            }
        );
        var (created, errors) = (0, 0);
        using var watcher = new FileSystemWatcher(box["own"]);
        watcher.Created += (_, _) => created += File.Exists("shared") ? 1 : 0;
        watcher.Error += (_, _) => errors++;
        watcher.EnableRaisingEvents = true;
        using var arenaWatcher = new FileSystemWatcher(box["arena"])
        {
            IncludeSubdirectories = true,
            EnableRaisingEvents = true,
        };

        await Task.WhenAll(
                Enumerable
                    .Range(0, Threads)
                    .Select(id =>
                        Task.Factory.StartNew(() => Work(id), TaskCreationOptions.LongRunning)
                    )
            )
            .WaitAsync(TimeSpan.FromMinutes(2));
        box.Fs.WaitForWatchers();

        File.ReadAllBytes("shared")
            .ShouldBe(
                Enumerable.Range(0, Threads * Rounds).Select(index => (byte)((index % Threads) + 1))
            );
        Enumerable.Range(0, Threads).ShouldAllBe(id => box.Fs[$"own/{id}"] == $"{Rounds - 1}");
        (created, errors, box.Fs.OpenFiles.Count).ShouldBe((Threads * Rounds, 0, 0));
    }

    private static void Work(int id)
    {
        var random = new Random(id);
        using var shared = File.OpenHandle(
            "shared",
            FileMode.Open,
            FileAccess.Write,
            FileShare.ReadWrite
        );
        for (var round = 0; round < Rounds; round++)
        {
            RandomAccess.Write(shared, [(byte)(id + 1)], (round * Threads) + id);
            File.WriteAllText($"own/{id}.tmp", $"{round}");
            File.Move($"own/{id}.tmp", $"own/{id}", overwrite: true);
            Directory.GetFiles("own").ShouldContain(Path.Join("own", $"{id}"));

            // Here the threads race for the same names, so a disk's own errors are expected, and no others.
            var (one, other) = (AnyPath(), AnyPath());
            Outcome(
                random.Next(5) switch
                {
                    0 => () => Directory.CreateDirectory(one),
                    1 => () => Directory.Move(one, other),
                    2 => () => Directory.Delete(one, recursive: true),
                    3 => () => File.AppendAllText(one, "x"),
                    _ => () => Listing("arena"),
                }
            );
        }

        string AnyPath() =>
            "arena/" + string.Join('/', random.GetItems<char>("abc", random.Next(1, 4)));
    }
}
