using System.IO.MemoryMappedFiles;

namespace MockFs.Tests.Crashes;

[TestClass]
public class CrashTests
{
    private static readonly MockOptions Crashable = new() { Crashable = true };
    private static readonly CrashOptions Kill = new() { Kind = CrashKind.Kill };

    [TestMethod]
    public void The_states_of_small_random_histories_are_those_of_a_brute_force_enumeration()
    {
        for (var seed = 0; seed < (Conformance.Disk.IsWine ? 60 : 300); seed++)
        {
            using var box = new Sandbox(new() { ["a"] = Reference.Original }, Crashable);
            var (reference, random) = (new Reference(), new Random(seed));
            var steps = Enumerable
                .Range(1, 7)
                .Select(step => Step(box.Fs, reference, random, (byte)step))
                .ToList();

            var states = box
                .Fs.Crashes(new() { SectorSize = Reference.SectorSize })
                .Select(crash =>
                    Reference.Describe(
                        crash.Marks.Count,
                        Files(crash, box)
                            .Select(file => (file.Key, ((MockFile)file.Value).ReadAllBytes()))
                    )
                );

            states.Order().ShouldBe(reference.AllStates().Order(), string.Join("; ", steps));
            box.Fs.Crashes(Kill).Last().Tree.ToJson().ShouldBe(box.Fs.Snapshot().ToJson());
        }
    }

    [TestMethod]
    public void The_failure_tells_what_happened_why_and_how_to_see_it_again()
    {
        using var box = new Sandbox(new() { ["settings"] = "old" }, Crashable);
        File.WriteAllText("temp", "new!");
        File.Move("temp", "settings", overwrite: true);

        var failure = Should.Throw<MockCheckException>(() =>
            box.Fs.CheckCrashes(_ => Require(File.ReadAllText("settings") is "old" or "new!"))
        );

        failure
            .Message.Replace(box.Root + Path.DirectorySeparatorChar, "")
            .ShouldBe(
                """
                The check failed after a power loss, in state 6 of 6.

                What the code had done:
                  Create temp
                  Write 4 bytes at 0 of temp   <- its bytes lost, its length kept
                  Move temp to settings
                  -- the power failed here --
                The system keeps changes in memory for a while, so a power loss can undo any that were not flushed to the disk.

                What the files then held:
                  temp: there is no such file
                  settings: 4 bytes, all zeros

                Likely cause: 'temp' was renamed before it was flushed, so the new name reached the disk and the bytes did not. Call Flush(flushToDisk: true) on its FileStream before the move. Closing a stream does not do that.

                The check threw InvalidDataException:
                  The settings are damaged.

                To get this state again: Mock.Install(fs.Crashes().ElementAt(5).Tree)
                """.ReplaceLineEndings("\n")
            );
        using var again = Mock.Install(box.Fs.Crashes().ElementAt(5).Tree);
        File.ReadAllText("settings").ShouldBe("\0\0\0\0");
    }

    [TestMethod]
    public void Writing_in_place_and_a_promise_that_came_too_early_are_named()
    {
        using var box = new Sandbox(new() { ["settings"] = "old" }, Crashable);
        File.WriteAllText("settings", "new");
        box.Fs.Mark("saved");

        Should
            .Throw<MockCheckException>(() =>
                box.Fs.CheckCrashes(_ => Require(File.ReadAllText("settings") != ""), Kill)
            )
            .Message.ShouldContain("was written over in place");
        Should
            .Throw<MockCheckException>(() =>
                box.Fs.CheckCrashes(crash =>
                    Require(crash.Marks is [] || File.ReadAllText("settings") != "old")
                )
            )
            .Message.ShouldContain("the mark 'saved' was made before");
        box.Fs.Crashes(Kill)
            .ElementAt(1)
            .ToString()
            .ShouldBe(
                $"The process was killed after \"Empty {box["settings"]}\". Nothing before that was lost."
            );
    }

    [TestMethod]
    public async Task A_check_runs_in_a_mock_of_its_own_with_the_same_options_and_first_directory()
    {
        using var box = new Sandbox(
            new()
            {
                ["sub/a"] = "1",
                ["twin"] = Mock.HardLink("sub/a"),
                ["big/b"] = "234",
            },
            Crashable with
            {
                Capacity = 10,
                CaseSensitive = false,
            }
        );
        Directory.SetCurrentDirectory("sub");
        File.AppendAllText("a", "5");
        var before = box.Fs.Snapshot().ToJson();

        var result = await box.Fs.CheckCrashesAsync(async crash =>
        {
            await File.WriteAllTextAsync("TWIN", "x");
            (
                Directory.GetCurrentDirectory(),
                File.ReadAllText("sub/a"),
                new DriveInfo(box.Root).TotalFreeSpace
            ).ShouldBe((box.Root, "x", 6));
            Mock.Current.Changes().Count.ShouldBe(2);
        });

        (result.Runs, box.Fs.Snapshot().ToJson(), Mock.Current).ShouldBe((3, before, box.Fs));
    }

    [TestMethod]
    [DataRow(true)]
    [DataRow(false)]
    public void Overlaid_and_loaded_files_crash_too(bool overlay)
    {
        using var real = new RealFolder();
        Array.ForEach(["changed", "deleted", "dir/other"], name => real.Write(name, "real"));
        using var box = new Sandbox(
            overlay ? null : new() { [real.Path] = Mock.Load(real.Path) },
            Crashable with
            {
                Overlay = overlay,
            }
        );
        File.AppendAllText(real["changed"], "!");
        File.Delete(real["deleted"]);
        Directory.Move(real["dir"], real["moved"]);
        var seen = new List<string>();

        box.Fs.CheckCrashes(
            _ =>
                seen.Add(
                    string.Join(
                        ' ',
                        Listing(real.Path)
                            .Where(name => File.Exists(real[name]))
                            .Select(name => $"{name}={File.ReadAllText(real[name])}")
                    )
                ),
            Kill
        );

        seen.ShouldBe([
            "changed=real deleted=real dir/other=real",
            "changed=real! deleted=real dir/other=real",
            "changed=real! dir/other=real",
            "changed=real! moved/other=real",
        ]);
    }

    [TestMethod]
    public void A_views_write_counts_from_when_it_was_made_and_a_streams_buffer_does_not()
    {
        using var box = new Sandbox(new() { ["mapped"] = "o", ["buffered"] = "o" }, Crashable);
        using var map = MemoryMappedFile.CreateFromFile("mapped");
        using var view = map.CreateViewAccessor();
        using var stream = File.OpenWrite("buffered");

        view.Write(0, (byte)'n');
        stream.WriteByte((byte)'n');
        box.Fs.Mark("done");

        Texts(box, Kill).ShouldBe(["0 o o", "0 o n", "1 o n"]);
        Texts(box, new()).ShouldContain("1 o o");
    }

    [TestMethod]
    public void A_flush_saves_the_names_on_its_own_drive_only_and_the_tests_set_up_is_safe_at_once()
    {
        using var box = new Sandbox(
            new() { ["a"] = "1", ["drive"] = Mock.Drive(new() { ["b"] = "2" }) },
            Crashable
        );
        box.Fs["c"] = "3";
        File.Delete("a");
        File.Delete("drive/b");
        using (var stream = File.OpenWrite("c"))
        {
            stream.Flush(flushToDisk: true);
        }

        box.Fs.Mark("flushed");
        var seen = new HashSet<string>();
        box.Fs.CheckCrashes(crash =>
            seen.Add(
                $"{crash.Marks.Count}: {string.Join(' ', Listing().Where(File.Exists))} {File.ReadAllText("c")}"
            )
        );

        seen.ShouldBe(
            [
                "0: a c drive/b 3",
                "0: c drive/b 3",
                "0: a c 3",
                "0: c 3",
                "1: c drive/b 3",
                "1: c 3",
            ],
            ignoreOrder: true
        );
    }

    [TestMethod]
    public void Threads_share_one_history()
    {
        using var box = new Sandbox(options: Crashable);
        Parallel.For(0, 4, thread => File.WriteAllText($"{thread}", "x"));

        (box.Fs.Crashes(Kill).Count(), box.Fs.Crashes(Kill).Last().Tree.ToJson()).ShouldBe(
            (9, box.Fs.Snapshot().ToJson())
        );
    }

    [TestMethod]
    public void A_limit_thins_out_the_whole_run_the_same_way_for_the_same_seed()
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
        Sample(1).ShouldBe(Sample(1));
        Sample(1).ShouldNotBe(Sample(2));

        string[] Sample(int seed) =>
            [
                .. box
                    .Fs.Crashes(new() { MaxStates = 500, Seed = seed })
                    .Select(crash => crash.ToString()),
            ];
    }

    [TestMethod]
    public void Misuse_is_a_clear_error()
    {
        using var plain = new Sandbox();
        using var box = new Sandbox(options: Crashable);
        File.WriteAllText("undone", "");
        box.Fs.Reset();

        Should
            .Throw<InvalidOperationException>(() => plain.Fs.Mark(""))
            .Message.ShouldContain("Crashable = true");
        Should.Throw<InvalidOperationException>(() => plain.Fs.Crashes());
        Should
            .Throw<InvalidOperationException>(() => box.Fs.CheckCrashes(_ => { }))
            .Message.ShouldContain("Nothing has been changed");
        Should.Throw<ArgumentException>(() => box.Fs.Crashes(new() { SectorSize = 0 }));
#pragma warning disable MSTEST0040 // That mistake is what is tested.
        Should
            .Throw<ArgumentException>(() => box.Fs.CheckCrashes(async _ => await Task.Yield()))
            .Message.ShouldContain("Async");
#pragma warning restore MSTEST0040
    }

    [TestMethod]
    public void A_history_that_outgrows_its_limit_is_a_clear_error_and_no_harm_to_the_code()
    {
        using var box = new Sandbox(new() { ["a"] = new byte[200_000] }, Crashable);
        using var handle = File.OpenHandle("a", FileMode.Open, FileAccess.Write);
        for (var flushes = 0; flushes < 20_000; flushes++)
        {
            RandomAccess.FlushToDisk(handle);
        }

        Should
            .Throw<InvalidOperationException>(() => box.Fs.Crashes())
            .Message.ShouldContain("outgrown the limit");
    }

    private static void Require(bool isWhole) =>
        _ = isWhole ? 0 : throw new InvalidDataException("The settings are damaged.");

    private static MockTree Files(MockCrash crash, Sandbox box) =>
        ((MockDirectory)crash.Tree[box.Root.Replace('\\', '/')]).Items;

    private static string[] Texts(Sandbox box, CrashOptions options) =>
        [
            .. box
                .Fs.Crashes(options)
                .Select(crash =>
                    $"{crash.Marks.Count} {string.Join(' ', Files(crash, box).OrderBy(file => file.Key).Select(file => ((MockFile)file.Value).ReadAllText()))}"
                ),
        ];

    /// <summary>Does one random thing to both the mock and the reference.</summary>
    private static string Step(MockScope fs, Reference reference, Random random, byte value)
    {
        var (name, other) = random.Next(3) == 0 ? ("b", "a") : ("a", "b");
        var (choice, offset, count) = (random.Next(10), random.Next(4), random.Next(1, 4));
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

        using var handle = File.OpenHandle(name, FileMode.Open, FileAccess.Write);
        switch (choice)
        {
            case 4:
                RandomAccess.FlushToDisk(handle);
                reference.Flush(name);
                return $"flush {name}";
            case 5:
                RandomAccess.SetLength(handle, offset);
                reference.Resize(name, offset);
                return $"resize {name} to {offset}";
            default:
                RandomAccess.Write(handle, Enumerable.Repeat(value, count).ToArray(), offset);
                reference.Write(name, offset, count, value);
                return $"write {count} at {offset} of {name}";
        }
    }
}
