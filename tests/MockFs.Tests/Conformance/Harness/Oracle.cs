using System.Runtime.CompilerServices;

namespace MockFs.Tests.Conformance;

/// <summary>Runs one body on the real disk and under a mock. The two must log the same steps and leave the same tree.</summary>
internal static class Oracle
{
    public static void Compare(Action<Trial> body, [CallerMemberName] string test = "")
    {
        KnownDifferences.SkipIfListed(test);
        if (FindDifference(body, test) is { } difference)
        {
            Assert.Fail(difference);
        }
    }

    /// <summary>As <see cref="Compare"/>, for a body that makes symbolic links, which some disks cannot.</summary>
    public static void CompareWithLinks(Action<Trial> body, [CallerMemberName] string test = "")
    {
        if (!Disk.MakesLinks)
        {
            Assert.Inconclusive("This disk cannot make symbolic links.");
        }

        Compare(body, test);
    }

    /// <summary>
    /// Says how the mock differed from the disk, or returns null. <paramref name="underlay"/> builds a starting tree for
    /// real on both sides; the mock is then an overlay, and must leave its tree on the disk as it was. A mock that
    /// <paramref name="records"/> takes no shortcut.
    /// </summary>
    public static string FindDifference(
        Action<Trial> body,
        string test,
        Action<Trial> underlay = null,
        bool records = false,
        bool asSuite = false
    )
    {
        // The two roots are equally long, so that a limit on a path's length falls at the same step.
        using var folder = new RealFolder();
        using var disk = new Trial(folder["disk"], test);
        using var mock = new Trial(folder["mock"], test);

        Directory.CreateDirectory(disk.Root);
        List<string> before = [];
        if (underlay is not null)
        {
            // Taking a fingerprint moves access times, so the twin has one taken too.
            Prepare(folder["disk"], underlay, test);
            before = Prepare(folder["mock"], underlay, test);
        }

        var expected = Run(disk, body);
        List<string> actual;
        var options = new MockOptions
        {
            CurrentDirectory = mock.Root,
            Overlay = underlay is not null,
            Privileged = Disk.IsPrivileged,
            Umask = Disk.Umask,
            Record = records,
        };
        using (
            asSuite
                ? new WholeSuite(MockFs.Suite.DiskMode.Overlay)
                : (IDisposable)Mock.Install(options: options)
        )
        {
            (asSuite || Directory.GetCurrentDirectory() == mock.Root).ShouldBeTrue(
                "the mock is not active"
            );
            actual = Run(mock, body);
        }

        return Diff(
            before,
            Fingerprint(folder["mock"]),
            "The mock changed the real disk.",
            "before",
            "after"
        ) ?? Diff(expected, actual, "The mock differs from the disk.", "disk", "mock");
    }

    private static List<string> Prepare(string home, Action<Trial> underlay, string test)
    {
        using (var trial = new Trial(home, test))
        {
            Directory.CreateDirectory(trial.Root);
            underlay(trial);
        }

        return Fingerprint(home);
    }

    private static List<string> Fingerprint(string home) =>
        Path.Exists(home) ? Tree.Fingerprint(home) : [];

    private static List<string> Run(Trial trial, Action<Trial> body)
    {
        using (trial)
        {
            body(trial);
        }

        return [.. trial.Log, .. Tree.Describe(trial.Root).Select(trial.Normalize)];
    }

    private static string Diff(
        List<string> expected,
        List<string> actual,
        string title,
        string expectedName,
        string actualName
    )
    {
        var pairs = Enumerable
            .Range(0, Math.Max(expected.Count, actual.Count))
            .Select(line =>
                (
                    Expected: expected.ElementAtOrDefault(line),
                    Actual: actual.ElementAtOrDefault(line)
                )
            )
            .Where(pair => pair.Expected != pair.Actual)
            .ToList();
        return pairs.Count == 0
            ? null
            : $"{title} Lines that differ: {pairs.Count}.{string.Concat(pairs.Take(12).Select(pair => $"\n\n{expectedName}: {pair.Expected}\n{actualName}: {pair.Actual}"))}\n";
    }
}
