using CsCheck;
using MockFs.Tests.Conformance;
using MockFs.Tests.Differential;

namespace MockFs.Tests.HandOver;

/// <summary>Random calls in a new temp folder and in a real twin, with a real child's commands between them.</summary>
[TestClass]
[TestCategory("Differential")]
[DoNotParallelize]
[OSCondition(OperatingSystems.Linux)]
public sealed class OutsiderTests : InScratch
{
    private static readonly uint Count =
        uint.Parse(Environment.GetEnvironmentVariable("MOCKFS_SEQUENCES") ?? "500") / 5;

    private static readonly Gen<string> Commands = Gen.OneOf(
        Paths.Directory.Select(path => $"mkdir {path}"),
        Paths.File.Select(path => $"printf written > {path}"),
        Paths.File.Select(path => $"printf more >> {path}"),
        Paths.File.Select(path => $"cksum {path}"),
        Paths.Any.Select(path => $"rm -r {path.TrimEnd('/')}"),
        Gen.Select(Paths.Any, Paths.Any, (from, to) => $"mv -T {from} {to}"),
        Gen.Select(Paths.File, Paths.File, (from, to) => $"ln -T {from} {to}"),
        Gen.Select(Paths.Any, Paths.Link, (target, path) => $"ln -sT {target} {path}"),
        Gen.Select(Paths.Any, Gen.OneOfConst("700", "750", "775"), (path, mode) =>
            $"chmod {mode} {path}"
        ),
        Paths.File.Select(path => $"test -f {path} && flock -n {path} true"),
        Gen.Const("find . -printf '%p %y %m\\n' | sort")
    );

    private static readonly Gen<Call[]> Sequences = Gen.Frequency(
        (4, Calls.Mixed),
        (1, Commands.Select(command => new Call(command, [], null) { IsOutsiders = true }))
    ).Array[30];

    [TestMethod]
    public void Beside_a_real_child_every_answer_is_the_disks()
    {
        using var twinsShell = Mock.Bypass(() => new Shell());
        var commands = 0;
        for (uint index = 0; index < Count; index++)
        {
            var calls = Sequences.Generate(new PCG(index, index), null, out _);
            Play(calls, twinsShell, childLivesOn: index % 2 == 0, $"sequence {index + 1}");
            commands += calls.Count(call => call.IsOutsiders);
        }

        Console.WriteLine($"{Count} sequences with {commands} commands.");
        commands.ShouldBeGreaterThan((int)Count);
    }

    private void Play(Call[] calls, Shell twinsShell, bool childLivesOn, string name)
    {
        using var realHome = new RealFolder();
        var home = Directory.CreateTempSubdirectory("mockfs-mock-").FullName;
        using var twin = new Trial(realHome.Path, nameof(OutsiderTests));
        using var overlaid = new Trial(home, nameof(OutsiderTests));
        Mock.Bypass(() => Directory.CreateDirectory(twin.Root));
        Directory.CreateDirectory(overlaid.Root);
        IsReal(home).ShouldBeFalse();
        var (twinsPlayer, player) = (new Player(twin), new Player(overlaid));
        Shell shell = null;
        var story = name;
        try
        {
            foreach (var call in calls)
            {
                if (IsKnownToDiffer(call, twin))
                {
                    continue;
                }

                story += $"\n{call}";
                var (actual, expected) = call.IsOutsiders
                    ? (
                        (shell ??= new()).Run($"cd {overlaid.Root} && {call}"),
                        twinsShell.Run($"cd {twin.Root} && {call}")
                    )
                    : (player.Play(call), Mock.Bypass(() => twinsPlayer.Play(call)));
                Assert.IsTrue(
                    actual == expected,
                    $"{story}\nexpected: {expected}\nactual: {actual}"
                );
                if (!childLivesOn)
                {
                    shell?.Dispose();
                    shell = null;
                }
            }
        }
        finally
        {
            shell?.Dispose();
        }

        overlaid.Dispose();
        Mock.Bypass(twin.Dispose);
        var (tree, twinsTree) = (Describe(overlaid), Mock.Bypass(() => Describe(twin)));
        Assert.IsTrue(
            tree.SequenceEqual(twinsTree),
            string.Join(
                '\n',
                [
                    story,
                    "expected:",
                    .. twinsTree.Except(tree),
                    "actual:",
                    .. tree.Except(twinsTree),
                ]
            )
        );
        Refusals.ShouldBeEmpty(story);
    }

    /// <summary>The overlay moves a real link's access time by reading it, and a file is handed over without its set-id bits.</summary>
    private static bool IsKnownToDiffer(Call call, Trial twin) =>
        (call.Name.Contains("SetLastAccessTime") && IsLink(twin[call.Paths[0]]))
        || (
            call.Name.Contains("SetUnixFileMode") && call.Name.Split(' ')[^1].Length > "755".Length
        );

    private static bool IsLink(string path) =>
        Path.Exists(path) && File.GetAttributes(path).HasFlag(FileAttributes.ReparsePoint);

    private static List<string> Describe(Trial trial) =>
        [.. Tree.Describe(trial.Root).Select(trial.Normalize)];
}
