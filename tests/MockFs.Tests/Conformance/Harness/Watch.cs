using System.Collections.Concurrent;
using System.Runtime.CompilerServices;

namespace MockFs.Tests.Conformance;

/// <summary>Logs the events that each action causes in a watcher.</summary>
internal sealed class Watch : IDisposable
{
    public static readonly TimeSpan Patience = TimeSpan.FromSeconds(30);

    private const string Sentinel = "sentinel-";

    private readonly BlockingCollection<Event> events = [];
    private readonly Trial trial;
    private readonly FileSystemWatcher watcher;
    private int sentinels;

    public Watch(Trial trial, FileSystemWatcher watcher)
    {
        (this.trial, this.watcher) = (trial, watcher);
        if (watcher.Filters.Count > 0)
        {
            watcher.Filters.Add(Sentinel + "*");
        }

        watcher.Created += Add;
        watcher.Changed += Add;
        watcher.Deleted += Add;
        watcher.Renamed += Add;
        watcher.Error += (_, error) => events.Add(new(Text.Of(error.GetException()), null));
        watcher.EnableRaisingEvents = true;
    }

    /// <summary><paramref name="awaitEvent"/> holds the sentinel back until the action's first event has come.</summary>
    public void Step(
        Action action,
        bool awaitEvent = false,
        [CallerArgumentExpression(nameof(action))] string name = ""
    )
    {
        trial.Step(action, name);
        List<Event> seen = [];
        while (awaitEvent && seen.Count == 0)
        {
            TakeInto(seen);
        }

        // Events come in order, so once a sentinel's has come, all the earlier ones have.
        var sentinel = MakeSentinel();
        while (!TakeInto(seen).StartsWith(sentinel, StringComparison.Ordinal)) { }

        var isMove = name.Contains(".Move(") || name.Contains(".Replace(");
        if (OperatingSystem.IsLinux() && Mock.Current is null && isMove)
        {
            JoinHalvesOfMove(seen);
        }

        trial.Step(() => seen.ConvertAll(one => one.Text), $"events of {name}");
    }

    public void Dispose() => watcher.Dispose();

    private static Event Describe(FileSystemEventArgs change) =>
        new(
            Text.Of(
                (
                    change.ChangeType,
                    change.Name,
                    change.FullPath,
                    (change as RenamedEventArgs)?.OldFullPath
                )
            ),
            change
        );

    /// <summary>
    /// The kernel queues a move as two events, and .NET waits only a moment for the second. If the
    /// moving thread loses its processor in between, the disk reports a deletion and a creation.
    /// </summary>
    private void JoinHalvesOfMove(List<Event> seen)
    {
        for (var index = 0; index < seen.Count - 1; index++)
        {
            if (
                seen[index].Change is { ChangeType: WatcherChangeTypes.Deleted } from
                && seen[index + 1].Change is { ChangeType: WatcherChangeTypes.Created } to
                && from.Name != to.Name
            )
            {
                seen[index] = Describe(
                    new RenamedEventArgs(
                        WatcherChangeTypes.Renamed,
                        watcher.Path,
                        to.Name,
                        from.Name
                    )
                );
                seen.RemoveAt(index + 1);
                return;
            }
        }
    }

    private void Add(object sender, FileSystemEventArgs change) => events.Add(Describe(change));

    private string MakeSentinel()
    {
        // Between them, these steps pass every NotifyFilter.
        var name = $"{Sentinel}{++sentinels}-";
        var path = Path.Join(watcher.Path, name);
        File.WriteAllText(path + "file", "x");
        File.SetLastWriteTimeUtc(path + "file", TimeTests.Past);
        if (OperatingSystem.IsWindows())
        {
            File.SetLastAccessTimeUtc(path + "file", TimeTests.Past);
            File.SetCreationTimeUtc(path + "file", TimeTests.Past);
        }

        File.SetAttributes(path + "file", FileAttributes.ReadOnly);
        if (watcher.NotifyFilter == NotifyFilters.DirectoryName)
        {
            Directory.CreateDirectory(path + "directory");
        }

        return name;
    }

    /// <summary>Waits for an event, and returns the name in it.</summary>
    private string TakeInto(List<Event> seen)
    {
        events
            .TryTake(out var next, Patience)
            .ShouldBeTrue(
                $"no event came {(Mock.Current is null ? "from the disk" : "from the mock")} after {trial.Log[^1]}"
            );

        // The kernel merges an event with the one before it if they are the same and that one is still unread.
        if (
            !next.Name.StartsWith(Sentinel, StringComparison.Ordinal)
            && next.Text != seen.LastOrDefault()?.Text
        )
        {
            seen.Add(next);
        }

        return next.Name;
    }

    /// <summary>An error has no change.</summary>
    private sealed record Event(string Text, FileSystemEventArgs Change)
    {
        public string Name => Change?.Name ?? "";
    }
}
