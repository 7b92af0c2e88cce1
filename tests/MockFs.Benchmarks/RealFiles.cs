using static MockFs.Benchmarks.Timing;

namespace MockFs.Benchmarks;

/// <summary>Real files through a fresh overlay, against the disk alone.</summary>
internal sealed class RealFiles(bool quick)
{
    private const int Fixtures = 20;

    private readonly int rounds = quick ? 5 : 15;

    /// <summary>Each test copies the fixtures to a temp folder of its own, rewrites them there, checks them, and cleans up.</summary>
    public static double RunSuite(string fixtures, int tests)
    {
        var checkedFiles = 0;
        for (var test = 0; test < tests; test++)
        {
            var temp = Directory.CreateTempSubdirectory("mockfs-bench-");
            var (input, output) = (
                temp.CreateSubdirectory("in").FullName,
                temp.CreateSubdirectory("out").FullName
            );
            Array.ForEach(Directory.GetFiles(fixtures), file =>
                File.Copy(file, Path.Join(input, Path.GetFileName(file)))
            );
            Array.ForEach(Directory.GetFiles(input), file =>
                File.WriteAllText(
                    Path.Join(output, Path.GetFileName(file)),
                    File.ReadAllText(file).ToUpperInvariant()
                )
            );
            checkedFiles += Directory
                .GetFiles(output)
                .Count(file => File.ReadAllText(file).StartsWith('X'));
            temp.Delete(recursive: true);
        }

        return checkedFiles == tests * Fixtures
            ? checkedFiles
            : throw new InvalidOperationException("The sample suite failed.");
    }

    public IEnumerable<string> Run()
    {
        using var disk = Disk.Create(Contender.RealDisk);
        var (large, samples, fixtures) = (
            Fill($"{disk.Root}/large", 1, 32 << 20),
            Fill($"{disk.Root}/samples", 300, 100_000),
            Fill($"{disk.Root}/fixtures", Fixtures, 2000)
        );
        FillTree($"{disk.Root}/tree");

        yield return "\n| through a fresh overlay | time, against the disk's |\n|---|---|";
        var files = Directory.GetFiles(samples);
        (string Name, Action Work)[] rows =
        [
            ("stream a 32 MiB file in 4 KiB calls", () => Stream($"{large}/0")),
            ("read the first 16 bytes of 300 files of 100 KB", () => Array.ForEach(files, Sample)),
            ("list a folder of 300 files", () => Directory.GetFiles(samples)),
            ("list 10,000 files in 220 folders", () =>
                Directory.GetFiles($"{disk.Root}/tree", "*", SearchOption.AllDirectories)
            ),
        ];
        foreach (var (name, work) in rows)
        {
            var (overlaid, plain) = Best(
                () => Time(() => InOverlay(work)),
                () => Time(work),
                rounds * 20
            );
            yield return $"| {name} | {overlaid / plain:F2}× |";
        }

        foreach (var tests in new[] { 20, 200, 2000 })
        {
            var (overlaid, plain) = Best(
                () => ChildJobs.Start($"{tests}", hook: true, fixtures, disk: "Overlay").Seconds,
                () => ChildJobs.Start($"{tests}", hook: false, fixtures).Seconds,
                tests > 200 ? 2 : rounds / 2
            );
            yield return $"| {tests:N0} temp-folder tests under MockFsDisk=Overlay, from start to exit | {overlaid / plain:F2}× ({overlaid:F2} s against {plain:F2} s) |";
        }
    }

    public static string Fill(string folder, int count, int length)
    {
        Directory.CreateDirectory(folder);
        for (var index = 0; index < count; index++)
        {
            File.WriteAllText($"{folder}/{index}", new string('x', length));
        }

        return folder;
    }

    public static void FillTree(string top)
    {
        for (var folder = 0; folder < 200; folder++)
        {
            Fill($"{top}/{folder / 10}/{folder}", 50, 1);
        }
    }

    private static void InOverlay(Action work)
    {
        using var fs = Mock.Install(null, new() { Overlay = true });
        work();
    }

    private static void Stream(string path)
    {
        using var stream = File.OpenRead(path);
        var buffer = new byte[4096];
        for (var left = stream.Length; left > 0; left -= buffer.Length)
        {
            stream.ReadExactly(buffer);
        }
    }

    private static void Sample(string path)
    {
        using var stream = File.OpenRead(path);
        stream.ReadExactly(new byte[16]);
    }
}
