using MockFs.Storage;

namespace MockFs.Crashes;

/// <summary>A number that is the same for crashes that leave the same state, so that each state is tried once. Times count only where the code has set them.</summary>
internal sealed class Fingerprint
{
    /// <summary>A larger file is told apart by which writes it has, and not by its bytes.</summary>
    private const long LargestHashed = 64 * 1024;

    /// <summary>How many entries and sectors are worth looking at. Past that, running the check again is the cheaper.</summary>
    private const int MostWork = 256;

    private readonly Crash crash;
    private readonly Hash hash = new();
    private readonly Dictionary<Node, int> seen = [];
    private long work;

    private Fingerprint(Crash crash) => this.crash = crash;

    /// <summary>Null for a state that is too large to compare.</summary>
    public static ulong? Of(Crash crash) => new Fingerprint(crash).Take();

    private ulong? Take()
    {
        var tree = new CrashedTree(crash);
        hash.Add(crash.Moment.Marks.Count);
        foreach (var (path, node) in tree.Walk())
        {
            hash.Add(path);
            if (node is DirectoryHistory directory)
            {
                work += tree.EntriesOf(directory).Count;
            }

            if (work > MostWork || !TryAdd(node))
            {
                return null;
            }
        }

        return hash.Value;
    }

    private bool TryAdd(NodeHistory history)
    {
        var node = history.Node;
        if (!seen.TryAdd(node, seen.Count))
        {
            // A second name of a file: only which file it is counts.

            hash.Add(seen[node]);
            return true;
        }

        var firstLost = crash.FirstLostOf(history);
        var mode = history.MetadataAt(firstLost)?.Mode ?? history.Origin.Metadata.Mode;
        hash.Add((long)node.Kind);
        hash.Add(node is LinkNode ? 0 : ((long?)mode ?? -1));
        hash.Add(history.LastMetadataChange(firstLost)?.Index ?? -1);
        hash.Add(history.Origin.LinkTarget);
        hash.Add(history.Origin.Source is null ? 0 : node.Id);
        return history is not FileHistory file || TryAddContent(file, firstLost);
    }

    private bool TryAddContent(FileHistory history, int firstLost)
    {
        var point = crash.Moment.Point;
        var last = history.Changes.LastBefore(point);
        var isSaved =
            history.CountRecentWrites(point) == 0
            && history.Resizes.CountBefore(firstLost) == history.Resizes.CountBefore(point);
        if (isSaved)
        {
            hash.Add(
                (long)history.Hashes.GetOrAdd(last?.Index ?? -1, _ => HashOf(history, firstLost))
            );
            return true;
        }

        if (IsSmall(history))
        {
            work += (history.Sectors.Count * (long)history.SectorSize) / 4096;
        }
        else if (history.HasFewRecentSectors(point, MostWork))
        {
            work += history.RecentWrites(point).Sum(history.CountSectors);
        }
        else
        {
            return false;
        }

        hash.Add((long)HashOf(history, firstLost));
        return true;
    }

    private static bool IsSmall(FileHistory file) =>
        file.Origin.Generator is null
        && file.LengthAt(0) <= LargestHashed
        && (long)file.Sectors.Count * file.SectorSize <= LargestHashed;

    private ulong HashOf(FileHistory history, int firstLost)
    {
        var file = new CrashedFile(crash, history);
        var own = new Hash();
        if (IsSmall(history))
        {
            own.Add(file.ToContent());
        }
        else
        {
            own.Add(history.Node.Id);
            own.Add(file.Length);
            own.Add(history.Resizes.CountBefore(firstLost));
            AddWrites(own, history, file);
        }

        return own.Value;
    }

    /// <summary>Adds which write is the last to have left a trace, and which sectors are missing up to there.</summary>
    private void AddWrites(Hash own, FileHistory history, CrashedFile file)
    {
        var point = crash.Moment.Point;
        var recent = history.RecentWrites(point).ToList();
        var traced = recent.FindLastIndex(write => file.FateOf(write) != Fate.Lost) + 1;
        own.Add(history.Writes.CountBefore(history.SavedUpTo(point)) + traced);
        foreach (var write in recent.Take(traced))
        {
            foreach (var sector in history.SectorsOf(write))
            {
                if (!file.IsKept(write, sector))
                {
                    own.Add(write.Index);
                    own.Add(sector);
                }
            }
        }
    }
}
