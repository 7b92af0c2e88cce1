using System.Collections.Concurrent;
using MockFs.Routing;
using MockFs.Tests.Conformance;

namespace MockFs.Tests.Differential;

/// <summary>One of the folders of a <see cref="Match"/>, with what the tests and the outsider have open in it.</summary>
internal sealed class Side : IDisposable
{
    private const string Sentinel = "sentinel";

    private readonly Trial tests;
    private readonly Trial outsiders;
    private readonly Player outsider;
    private readonly BlockingCollection<string> events = [];
    private FileSystemWatcher watcher;

    public Side(string home)
    {
        tests = new Trial(home, nameof(OutsiderTests));
        outsiders = new Trial(home, nameof(OutsiderTests));
        Tests = new Player(tests);
        outsider = new Player(outsiders);
        Directory.CreateDirectory(tests.Root);
    }

    public Player Tests { get; }

    /// <summary>Returns whether it succeeded.</summary>
    public bool PlayOutsider(Call call)
    {
        try
        {
            call.Run(outsider);
            return true;
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
        {
            return false;
        }
    }

    /// <summary>Where a call's paths really lead, with and without a last link, from the root.</summary>
    public string[] PlacesOf(Call call) =>
        [
            .. call
                .Paths.SelectMany(path =>
                    new[]
                    {
                        Links.Follow(tests[path], Intent.Change),
                        Links.Follow(tests[path], Intent.Read),
                    }
                )
                .Select(place => Path.GetRelativePath(tests.Root, place)),
        ];

    public bool Has(string place) => Path.Exists(tests[place]);

    public MockFs.OnDisk.DiskEntry Look(string place) => MockFs.OnDisk.Disk.Host.Look(tests[place]);

    public bool IsBackdated(string folder) =>
        Directory.Exists(tests[folder])
        && Directory.GetLastWriteTimeUtc(tests[folder]) < DateTime.UtcNow.AddDays(-1);

    public bool PassesOnGroup(string folder) =>
        !OperatingSystem.IsWindows()
        && Directory.Exists(tests[folder])
        && File.GetUnixFileMode(tests[folder]).HasFlag(UnixFileMode.SetGroup);

    public List<string> Describe() => [.. Tree.Describe(tests.Root).Select(tests.Normalize)];

    public void Watch()
    {
        if (watcher is not null)
        {
            return;
        }

        watcher = new FileSystemWatcher(tests.Root) { IncludeSubdirectories = true };
        watcher.Created += (_, change) => events.Add($"created {change.Name}");
        watcher.Changed += (_, change) => events.Add($"changed {change.Name}");
        watcher.Deleted += (_, change) => events.Add($"deleted {change.Name}");

        // The disk reports a move in two halves if the second is slow to come.
        watcher.Renamed += (_, change) =>
        {
            events.Add($"deleted {change.OldName}");
            events.Add($"created {change.Name}");
        };
        watcher.EnableRaisingEvents = true;
    }

    /// <summary>The kinds of event since the last time. They come in order, so once a sentinel's has come, all have.</summary>
    public string[] TakeEvents()
    {
        if (watcher is not { EnableRaisingEvents: true })
        {
            return [];
        }

        try
        {
            Directory.CreateDirectory(tests[Sentinel]).Delete();
        }
        catch (UnauthorizedAccessException)
        {
            watcher.EnableRaisingEvents = false;
            return [];
        }

        SortedSet<string> seen = [];
        while (!seen.Contains($"deleted {Sentinel}"))
        {
            events.TryTake(out var next, Conformance.Watch.Patience).ShouldBeTrue("no event came");
            seen.Add(next);
        }

        return [.. seen];
    }

    public void CloseAll()
    {
        watcher?.Dispose();
        outsiders.Dispose();
        tests.Dispose();
    }

    public void Dispose() => CloseAll();
}
