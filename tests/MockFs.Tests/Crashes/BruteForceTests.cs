namespace MockFs.Tests.Crashes;

/// <summary>Compares the states of small random histories with those of the <see cref="Reference"/>.</summary>
[TestClass]
public class BruteForceTests
{
    private static readonly CrashOptions PowerLoss = new() { SectorSize = Reference.SectorSize };
    private static readonly CrashOptions Kill = PowerLoss with { Kind = CrashKind.Kill };

    [TestMethod]
    public void The_states_are_those_of_a_brute_force_enumeration_and_a_sample_has_no_others()
    {
        var usual = Conformance.Disk.IsWine ? "60" : "400";
        var histories = int.Parse(
            Environment.GetEnvironmentVariable("MOCKFS_HISTORIES") ?? usual,
            null
        );
        for (var seed = 0; seed < histories; seed++)
        {
            using var box = new Sandbox(
                new() { ["a"] = Reference.Original },
                new() { Crashable = true }
            );
            var (reference, random) = (new Reference(), new Random(seed));
            var steps = Enumerable
                .Range(1, 7)
                .Select(step => Step(box.Fs, reference, random, (byte)step));
            var story = $"Seed {seed}: {string.Join("; ", steps)}";
            var states = reference.StatesAfterAPowerLoss();

            ShouldMatch(States(box, PowerLoss), states, story);
            ShouldMatch(States(box, Kill), reference.StatesAfterAKill(), story);
            States(box, PowerLoss with { MaxStates = (states.Count + 1) / 2 })
                .ShouldBeSubsetOf(states, story);
            box.Fs.Crashes(Kill).Last().Tree.ToJson().ShouldBe(box.Fs.Snapshot().ToJson());
        }
    }

    private static void ShouldMatch(List<string> states, HashSet<string> expected, string story)
    {
        expected.Except(states).ShouldBeEmpty($"Missing. {story}");
        states.Except(expected).ShouldBeEmpty($"Invented. {story}");
        states.Count.ShouldBe(expected.Count, $"Repeated. {story}");
    }

    private static List<string> States(Sandbox box, CrashOptions options) =>
        [
            .. box
                .Fs.Crashes(options)
                .Select(crash =>
                    Reference.Describe(
                        crash.Marks.Count,
                        CrashTests
                            .Files(crash, box)
                            .Select(file => (file.Key, ((MockFile)file.Value).ReadAllBytes()))
                    )
                ),
        ];

    /// <summary>Does one random thing to both the mock and the reference.</summary>
    private static string Step(MockScope fs, Reference reference, Random random, byte value)
    {
        var (name, other) = random.Next(3) == 0 ? ("b", "a") : ("a", "b");
        var (choice, offset, count) = (random.Next(12), random.Next(5), random.Next(1, 4));
        if (!reference.Has(name))
        {
            File.OpenHandle(name, FileMode.CreateNew, FileAccess.Write).Dispose();
            reference.Create(name);
            return $"create {name}";
        }

        switch (choice)
        {
            case 0:
                File.Delete(name);
                reference.Delete(name);
                return $"delete {name}";
            case 1 or 2:
                File.Move(name, other, overwrite: true);
                reference.Move(name, other);
                return $"move {name}";
            case 3:
                fs.Mark("");
                reference.Mark();
                return "mark";
        }

        var options = choice == 7 ? FileOptions.WriteThrough : FileOptions.None;
        using var handle = File.OpenHandle(name, FileMode.Open, FileAccess.Write, options: options);
        switch (choice)
        {
            case 4 or 5:
                RandomAccess.FlushToDisk(handle);
                reference.Flush(name);
                return $"flush {name}";
            case 6 when offset != RandomAccess.GetLength(handle):
                RandomAccess.SetLength(handle, offset);
                reference.Resize(name, offset);
                return $"resize {name} to {offset}";
        }

        RandomAccess.Write(handle, Enumerable.Repeat(value, count).ToArray(), offset);
        reference.Write(name, offset, count, value);
        if (options == FileOptions.WriteThrough)
        {
            reference.Flush(name, offset, offset + count);
        }

        return $"write {count} at {offset} of {name}, {options}";
    }
}
