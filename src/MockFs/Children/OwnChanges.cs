using MockFs.Inspection;
using MockFs.Routing;
using MockFs.Storage;

namespace MockFs.Children;

/// <summary>
/// What has changed in the mock's own copy of a lent directory, for <see cref="FolderChanges"/> to
/// write to the real folder. Every path is the one in the real folder.
/// </summary>
internal sealed class OwnChanges
{
    private readonly List<DiskWriter.Item> gone;
    private readonly List<DiskWriter.Item> changed = [];
    private readonly Dictionary<string, DiskWriter.Item> before;

    /// <param name="lent">What both sides had when they were last the same.</param>
    /// <param name="now">What the mock's copy has.</param>
    /// <param name="computed">What the functions of computed files have returned, by path.</param>
    public OwnChanges(
        List<DiskWriter.Item> lent,
        List<DiskWriter.Item> now,
        IReadOnlyDictionary<string, Content>? computed
    )
    {
        before = lent.ToDictionary(item => item.Path);
        var left = lent.ToDictionary(item => item.Path);
        foreach (var item in now)
        {
            var isSameKind =
                before.TryGetValue(item.Path, out var old)
                && old.Kind == item.Kind
                && old.Link?.Target == item.Link?.Target;
            if (isSameKind)
            {
                left.Remove(item.Path);
            }

            if (isSameKind && IsSame(old!, item))
            {
                continue;
            }

            if (item.Generator is null)
            {
                changed.Add(item);
            }
            else if (computed?.GetValueOrDefault(item.Path) is { } content)
            {
                changed.Add(item with { Content = content });
            }
            else
            {
                Uncomputed.Add(item);
            }
        }

        gone = [.. left.Values.OrderByDescending(item => item.Path.Length)];
    }

    /// <summary>The computed files that are not written yet, since their functions have to be run first.</summary>
    public List<DiskWriter.Item> Uncomputed { get; } = [];

    public bool HasAnyToWrite => gone.Count > 0 || changed.Count > 0;

    /// <summary>
    /// A computed file as the real folder has it after <see cref="WriteTo"/>: with what its function
    /// returned when it was written. Null if it has not been written yet.
    /// </summary>
    public DiskWriter.Item? FindWritten(string path)
    {
        var written = changed.Find(item => item.Path == path) ?? before.GetValueOrDefault(path);
        return written?.Kind == EntryKind.File ? written : null;
    }

    /// <summary>Whether <see cref="WriteTo"/> writes or removes the entry at a path.</summary>
    public bool HasChanged(string path) => changed.Concat(gone).Any(item => item.Path == path);

    /// <summary>A path at which one side's change would undo the other's.</summary>
    public string? FindClash(List<string> reallyGone, IEnumerable<string> reallyChanged)
    {
        if (!HasAnyToWrite && Uncomputed.Count == 0)
        {
            return null;
        }

        var ownPaths = changed.Concat(Uncomputed).Select(item => item.Path).ToList();
        return reallyChanged.FirstOrDefault(IsChangedHere) ?? ownPaths.Find(IsGoneThere);

        bool IsChangedHere(string path) =>
            ownPaths.Exists(own => Mount.IsWithin(own, path))
            || gone.Exists(item => Mount.IsWithin(path, item.Path));

        bool IsGoneThere(string path) =>
            reallyGone.Exists(removed => Mount.IsWithin(path, removed));
    }

    /// <summary>Call it on the real disk, when there is no clash. Then no real link is on the way.</summary>
    public void WriteTo(string folder)
    {
        foreach (var item in gone)
        {
            Remove(item.Path);
        }

        var rewritten = changed.FindAll(CanRewrite);
        foreach (var item in rewritten)
        {
            Rewrite(item);
        }

        var rest = changed.Except(rewritten).ToList();
        if (rest.Count > 0)
        {
            DiskWriter.WriteAll(rest, folder);
        }
    }

    private static bool IsSame(DiskWriter.Item old, DiskWriter.Item item)
    {
        if (old.Metadata.Mode != item.Metadata.Mode)
        {
            return false;
        }

        // A computed file is written once, unless it has been an ordinary file since.
        if (item.Generator is not null)
        {
            return old.Generator is not null;
        }

        return item.Kind != EntryKind.File || item.Content!.HasSameBytes(old.Content!.Clone());
    }

    private static void Remove(string path)
    {
        FileSystemInfo item = Directory.Exists(path) ? new DirectoryInfo(path) : new FileInfo(path);
        if (item.Exists || item.LinkTarget is not null)
        {
            RealTree.Unlock(item);
            item.Delete();
        }
    }

    private static void Rewrite(DiskWriter.Item item)
    {
        using var file = File.OpenHandle(
            item.Path,
            FileMode.Truncate,
            FileAccess.Write,
            FileShare.ReadWrite | FileShare.Delete
        );
        DiskWriter.WriteContent(item.Content!, file);
        File.SetLastWriteTimeUtc(file, new DateTime(item.Metadata.WriteTime, DateTimeKind.Utc));
    }

    /// <summary>
    /// Whether to write over the real file in place, so that whoever has it open sees the change. A
    /// file with another name is replaced instead, since that name may be outside the folder.
    /// </summary>
    private bool CanRewrite(DiskWriter.Item item) =>
        item.Kind == EntryKind.File
        && before.GetValueOrDefault(item.Path)
            is { Kind: EntryKind.File, Metadata: { IsReadOnly: false } old }
        && old.Mode == item.Metadata.Mode
        && Suite.Disk.Host.Look(item.Path) is { Id.Kind: EntryKind.File, Links: <= 1 };
}
