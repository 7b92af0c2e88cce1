using System.Runtime.Loader;
using MockFs.OnDisk;
using MockFs.Routing;
using MockFs.Storage;

namespace MockFs.Suite;

/// <summary>Says, as the process ends, what became of the tests' files: in the file that <c>MOCKFS_REPORT</c> names, and as a warning.</summary>
/// <param name="mode">What the suite asked for.</param>
/// <param name="overlay">Null under the guard.</param>
/// <param name="path">The report's file, if one is wanted.</param>
/// <param name="start">A moment before any test ran.</param>
internal sealed class Report(DiskMode mode, Overlay? overlay, string? path, DateTime start)
{
    private const int MostWarnedOf = 5;

    private string? written;

    public void WriteAtExit()
    {
        // This comes before any exit handler, and a runner may not wait for those.
        AssemblyLoadContext.Default.Unloading += _ => Write();
        ProcessEnd.Add(isOrdinary =>
        {
            Write();
            if (isOrdinary && FindWarning() is { } warning)
            {
                StandardError.Say(warning);
            }
        });
    }

    public string Describe()
    {
        var program = AppDomain.CurrentDomain.FriendlyName;
        List<string> lines =
        [
            $"MockFs report for {program} (process {Environment.ProcessId}), with MockFsDisk={mode}",
        ];
        Add("Still in memory", FindInMemory());
        Add("Handed to the disk", [.. overlay?.HandOver?.Record ?? []]);
        Add(
            "Deleted by the tests, but still on the disk",
            FindDeleted().FindAll(IsOnDisk).ConvertAll(Describe)
        );
        var refusals = Refusals.All;
        Add("Refusals", [.. refusals.Kept.Select(refusal => refusal.Message)], refusals.Count);
        return string.Join('\n', lines) + "\n\n";

        void Add(string title, List<string> items, int? count = null)
        {
            lines.Add($"\n{title}: {count ?? items.Count}");
            lines.AddRange(items.Select(item => $"  {item}"));
        }
    }

    /// <summary>
    /// Names the real entries that appeared during the run and that the tests have deleted. The
    /// next run would find them, and could take them for its own work. Null if there are none.
    /// </summary>
    public string? FindWarning()
    {
        var appeared = FindDeleted()
            .FindAll(entry => entry.IsNew && IsOnDisk(entry))
            .ConvertAll(entry => entry.Path);
        if (appeared.Count == 0)
        {
            return null;
        }

        var more = appeared.Count - MostWarnedOf;
        return "MockFs: the tests deleted real entries that appeared during this run. Under MockFsDisk=Overlay they are still on the disk, where the next run will find them: "
            + string.Join(", ", appeared.Take(MostWarnedOf).Select(entry => $"'{entry}'"))
            + (more > 0 ? $" and {more} more, which MOCKFS_REPORT lists. " : ". ")
            + "Delete them inside Mock.Bypass, or list their folder in a MockFsAllow item.";
    }

    private static bool IsOnDisk((string Path, bool IsNew) deleted) =>
        Disk.Host.Look(deleted.Path) is not null;

    private static string Describe((string Path, bool IsNew) deleted) =>
        deleted.IsNew ? $"{deleted.Path} (appeared during this run)" : deleted.Path;

    private static string Describe(Entry entry) =>
        entry.Node switch
        {
            LinkNode link => $"{entry.GetPath()} -> {link.Target}",
            DirectoryNode => entry.GetPath() + Path.DirectorySeparatorChar,
            var file => $"{entry.GetPath()} ({file.Length} bytes)",
        };

    private List<string> FindInMemory()
    {
        if (overlay is null)
        {
            return [];
        }

        lock (overlay.Mount.Volume.Gate)
        {
            return [.. overlay.Changes.InMemory().Select(Describe)];
        }
    }

    private List<(string Path, bool IsNew)> FindDeleted()
    {
        if (overlay is null)
        {
            return [];
        }

        lock (overlay.Mount.Volume.Gate)
        {
            var hidden = overlay
                .Changes.Hidden()
                .OrderBy(shadow => shadow.Path, StringComparer.Ordinal);
            return [.. hidden.Select(shadow => (shadow.Path, IsNew(shadow.Original.Seen)))];
        }
    }

    /// <summary>
    /// Whether a real entry appeared during this run, or is a file that a child has written over. A
    /// folder goes by its birth, since its change time moves with its entries.
    /// </summary>
    private bool IsNew(DiskEntry real)
    {
        var time = real.IsDirectory && real.Birth != 0 ? real.Birth : real.ChangeTime;
        return time >= start.Ticks;
    }

    private void Write()
    {
        var text = path is null ? null : Describe();
        if (text == written)
        {
            return;
        }

        try
        {
            overlay?.HandOver?.Keep(path!);
            OwnFiles.Rewrite(path!, (old, time) => Merge(time >= start ? old : "", text!));
            written = text;
        }
        catch (Exception exception) when (Disk.IsError(exception))
        {
            StandardError.Say(
                $"MockFs could not write its report to '{path}'. {exception.Message}"
            );
        }
    }

    /// <summary>A runner is often several processes, which all get the variable. So it keeps what others have written since this one started.</summary>
    private string Merge(string ofThisRun, string text) =>
        (written is null ? ofThisRun : ofThisRun.Replace(written, "", StringComparison.Ordinal))
        + text;
}
