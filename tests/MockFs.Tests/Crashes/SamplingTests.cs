using System.Text;

namespace MockFs.Tests.Crashes;

/// <summary>Long histories, of which only a sample can be checked.</summary>
[TestClass]
public class SamplingTests
{
    private static readonly MockOptions Crashable = new() { Crashable = true };

    public enum Bug
    {
        None,
        MovesWithoutFlush,
        FlushesAfterTheMove,
        WritesInPlace,
        DeletesBeforeTheMove,
        PromisesBeforeTheMoveIsSafe,
        TrustsTheEndOfItsLog,
    }

    [TestMethod]
    [DataRow(4000, 10_000)]
    [DataRow(4000, 1)]
    [DataRow(40, 100)]
    [DataRow(40, 2)]
    public void A_missing_flush_is_found_however_small_the_budget(int saves, int budget)
    {
        using var box = new Sandbox(new() { ["app.json"] = "v0" }, Crashable);
        for (var save = 1; save <= saves; save++)
        {
            File.WriteAllText("app.tmp", $"v{save}");
            File.Move("app.tmp", "app.json", overwrite: true);
        }

        Should
            .Throw<MockCheckException>(() =>
                box.Fs.CheckCrashes(
                    _ => File.ReadAllText("app.json").ShouldStartWith("v"),
                    new() { MaxStates = budget }
                )
            )
            .Message.ShouldContain("was renamed before it was flushed");
    }

    /// <summary>Each seed makes a program that saves several files again and again, among other work, and one of them wrongly.</summary>
    [TestMethod]
    [DataRow(Bug.None)]
    [DataRow(Bug.MovesWithoutFlush)]
    [DataRow(Bug.FlushesAfterTheMove)]
    [DataRow(Bug.WritesInPlace)]
    [DataRow(Bug.DeletesBeforeTheMove)]
    [DataRow(Bug.PromisesBeforeTheMoveIsSafe)]
    [DataRow(Bug.TrustsTheEndOfItsLog)]
    public void A_small_sample_finds_a_planted_bug_and_raises_no_false_alarm(Bug bug)
    {
        for (var seed = 0; seed < 8; seed++)
        {
            var random = new Random(seed);
            var files = Enumerable
                .Range(0, random.Next(1, 4))
                .Select(file => $"{(char)('a' + file)}")
                .ToList();
            var (victim, size) = (files[random.Next(files.Count)], random.Next(4200, 9000));
            using var box = new Sandbox(options: Crashable);
            files.ForEach(file => box.Fs[file] = Version(0, size));
            box.Fs["log"] = "";
            for (var (version, last) = (1, random.Next(50, 300)); version <= last; version++)
            {
                foreach (var file in files)
                {
                    Save(file, Version(version, size), file == victim ? bug : Bug.None, box.Fs);
                }

                File.AppendAllText("log", Version(version, size));
                File.WriteAllText($"scratch{random.Next(5)}", "never read");
            }

            var options = new CrashOptions { MaxStates = 200, Seed = seed };
            if (bug == Bug.None)
            {
                var result = box.Fs.CheckCrashes(Check, options);
                (result.Runs, result.IsComplete).ShouldBe((200, false));
            }
            else
            {
                Should.Throw<MockCheckException>(
                    () => box.Fs.CheckCrashes(Check, options),
                    $"Seed {seed}"
                );
            }

            void Check(MockCrash crash)
            {
                foreach (var file in files)
                {
                    var text = File.ReadAllText(file);
                    var version = int.Parse(text[..4], null);
                    (text == Version(version, size)).ShouldBeTrue();
                    version.ShouldBeGreaterThanOrEqualTo(crash.Marks.Count(mark => mark == file));
                }

                if (bug == Bug.TrustsTheEndOfItsLog)
                {
                    (new FileInfo("log").Length % size).ShouldBe(0);
                }
            }
        }
    }

    [TestMethod]
    public void A_sample_covers_the_whole_run_says_so_and_is_the_same_for_the_same_seed()
    {
        using var box = new Sandbox(options: Crashable);
        for (var file = 0; file < 60; file++)
        {
            File.WriteAllText($"{file}", "x");
        }

        var counts = new List<int>();
        var result = box.Fs.CheckCrashes(
            _ => counts.Add(Directory.GetFiles(".").Length),
            new() { MaxStates = 30 }
        );

        (result.Runs, result.IsComplete, counts.Min() < 15, counts.Max()).ShouldBe(
            (30, false, true, 60)
        );
        result
            .ToString()
            .ShouldStartWith("30 runs, not complete: there are more states than MaxStates (30).");
        result.ToString().ShouldContain("Left out are other moments");
        Sample(1).ShouldBe(Sample(1));
        Sample(1).ShouldNotBe(Sample(2));

        string[] Sample(int seed) =>
            [
                .. box
                    .Fs.Crashes(new() { MaxStates = 500, Seed = seed })
                    .Select(crash => crash.ToString()),
            ];
    }

    /// <summary>Large files and directories are worked out as they are read, and with a capacity they are copied.</summary>
    [TestMethod]
    public void A_large_state_is_the_same_whether_it_is_read_lazily_or_built()
    {
        Hashes(capacity: null).ShouldBe(Hashes(capacity: 100_000_000));

        static List<string> Hashes(long? capacity)
        {
            using var box = new Sandbox(
                new() { ["big"] = new string('o', 50_000) },
                Crashable with
                {
                    Capacity = capacity,
                }
            );
            using var big = File.OpenHandle("big", FileMode.Open, FileAccess.Write);
            var random = new Random(1);
            for (var step = 0; step < 60; step++)
            {
                RandomAccess.Write(
                    big,
                    Encoding.ASCII.GetBytes(Version(step, 9000)),
                    random.Next(150_000)
                );
                RandomAccess.SetLength(
                    big,
                    step % 20 == 9 ? random.Next(150_000) : RandomAccess.GetLength(big)
                );
                File.WriteAllText(
                    Path.Join(Directory.CreateDirectory($"{step}").FullName, "file"),
                    $"{step}"
                );
            }

            var hashes = new List<string>();
            box.Fs.CheckCrashes(
                _ => hashes.Add(string.Join(' ', Listing().Select(Describe))),
                new() { MaxStates = 100 }
            );
            hashes.Distinct().Count().ShouldBeGreaterThan(80);
            return hashes;
        }

        static string Describe(string path) =>
            File.Exists(path)
                ? $"{path}={Convert.ToHexString(System.Security.Cryptography.SHA256.HashData(File.ReadAllBytes(path)))}"
                : path;
    }

    private static string Version(int number, int size) =>
        $"{number:D4}".PadRight(size, (char)('a' + (number % 26)));

    private static void Save(string file, string text, Bug bug, MockScope fs)
    {
        var temp = bug == Bug.WritesInPlace ? file : $"{Guid.NewGuid():N}.tmp";
        File.WriteAllText(temp, text);
        if (bug is not (Bug.MovesWithoutFlush or Bug.FlushesAfterTheMove))
        {
            Flush(temp);
        }

        if (bug == Bug.DeletesBeforeTheMove)
        {
            File.Delete(file);
        }

        if (temp != file)
        {
            File.Move(temp, file, overwrite: true);
        }

        if (bug is not (Bug.MovesWithoutFlush or Bug.PromisesBeforeTheMoveIsSafe))
        {
            Flush(file);
        }

        if (bug != Bug.MovesWithoutFlush)
        {
            fs.Mark(file);
        }
    }

    private static void Flush(string path)
    {
        using var stream = File.OpenWrite(path);
        stream.Flush(flushToDisk: true);
    }
}
