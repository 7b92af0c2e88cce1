using MockFs.Config;
using MockFs.Inspection;
using MockFs.Routing;
using MockFs.Sources;
using MockFs.Storage;

namespace MockFs.Children;

/// <summary>
/// Keeps a <see cref="Loan"/>'s real folder and the mock's own copy the same. It compares each with
/// <c>lent</c>, which is what both last held, and makes each side's changes on the other.
/// </summary>
internal sealed class FolderChanges(
    Volume volume,
    DirectoryNode directory,
    string folder,
    List<DiskWriter.Item> lent
)
{
    private readonly string identity = RealEntry
        .Read(folder, followLinks: false, throughSuite: false)!
        .Identity;

    public DirectoryNode Directory { get; set; } = directory;

    /// <summary>Call it with the volume's lock held. The mock takes all of the folder's changes, or none.</summary>
    /// <param name="computed">What the functions of new computed files have returned, by path.</param>
    /// <returns>The new computed files that were left out, since no function may run under the lock.</returns>
    /// <exception cref="IOException">They do not fit, or both sides have changed one file.</exception>
    public List<DiskWriter.Item> Sync(IReadOnlyDictionary<string, Content>? computed = null)
    {
        if (RealEntry.Read(folder, followLinks: false, throughSuite: false)?.Identity != identity)
        {
            throw new IOException("Something has removed or replaced the folder itself.");
        }

        var shut = new ShutDirectories();
        try
        {
            return Exchange(computed, shut);
        }
        finally
        {
            RealDisk.Run(shut.ShutAgain);
        }
    }

    private List<DiskWriter.Item> Exchange(
        IReadOnlyDictionary<string, Content>? computed,
        ShutDirectories shut
    )
    {
        var (gone, changed) = FindRealChanges(shut);
        var inMock = DiskWriter.List(volume, Directory, folder);
        var own = new OwnChanges(lent, inMock, computed);
        var files = changed
            .Where(change => change.Item is not MockDirectory)
            .Select(change => change.Path);
        if (own.FindClash(gone, files) is { } clash)
        {
            throw new IOException(
                $"'{clash}' has been changed both there and in the mock's own copy, which SQLite and memory-mapped views use."
            );
        }

        if (gone.Count > 0 || changed.Count > 0)
        {
            Apply(gone, changed);
            inMock = DiskWriter.List(volume, Directory, folder);
        }

        if (own.HasAnyToWrite)
        {
            RealDisk.Run(shut.OpenToWrite);
            RealDisk.Run(() => own.WriteTo(folder));
            shut.Forget(own.HasChanged);
        }

        // A computed file stays as it was lent.
        lent =
        [
            .. inMock
                .Select(item => item.Generator is null ? item : own.FindWritten(item.Path))
                .OfType<DiskWriter.Item>(),
        ];
        return own.Uncomputed;
    }

    private (List<string> Gone, List<(string Path, MockItem Item)> Changed) FindRealChanges(
        ShutDirectories shut
    )
    {
        var gone = lent.ToDictionary(item => item.Path);
        var changed = new List<(string Path, MockItem Item)>();
        foreach (var real in RealDisk.Run(() => ListReal(shut)))
        {
            gone.TryGetValue(real.Path, out var before);
            var isSameKind = before?.Kind == real.Kind && before.Link?.Target == real.LinkTarget;
            if (isSameKind)
            {
                gone.Remove(real.Path);
            }

            if (Describe(real, isSameKind ? before : null) is { } item)
            {
                changed.Add((real.Path, item));
            }
        }

        return ([.. gone.Keys.OrderByDescending(path => path.Length)], changed);
    }

    private List<RealEntry> ListReal(ShutDirectories shut)
    {
        var entries = new List<RealEntry>();
        var pending = new Queue<string>([folder]);
        while (pending.TryDequeue(out var next))
        {
            shut.OpenToList(next);
            foreach (var path in System.IO.Directory.GetFileSystemEntries(next))
            {
                var entry = RealEntry.Read(path, followLinks: false, throughSuite: false)
                    ?? throw new IOException(
                        $"'{path}' is a device, pipe or socket, which a mock cannot hold."
                    );
                entries.Add(entry);
                if (entry.Kind == EntryKind.Directory)
                {
                    pending.Enqueue(path);
                }
            }
        }

        var growth =
            entries.Sum(entry => entry.Kind == EntryKind.File ? entry.Length : 0)
            - lent.Sum(item => item.Content?.Length ?? 0);
        return growth <= Directory.Drive.Capacity ? entries : throw DoesNotFit();
    }

    /// <summary>A real entry as an item for the mock. Null if it is as it was lent.</summary>
    private static MockItem? Describe(RealEntry real, DiskWriter.Item? before)
    {
        var metadata = real.Metadata with
        {
            UserId = null,
            GroupId = null,
            CreationTime = null,
            AccessTime = null,
        };
        var hasSameMode =
            before is not null
            && (
                metadata.Mode is not { } mode
                || mode == (before.Metadata.Mode & Metadata.DirectoryMode)
            );
        if (real.Kind == EntryKind.Symlink)
        {
            return before is null ? new MockSymlink(real.LinkTarget!) : null;
        }

        if (real.Kind != EntryKind.File)
        {
            return hasSameMode ? null : new MockDirectory([]) { Metadata = metadata };
        }

        var looksUntouched =
            hasSameMode
            && metadata.WriteTime == before!.Metadata.WriteTime
            && real.Length == before.Content!.Length;
        var onDisk = Content.Of(new RealFile(real.Path, throughSuite: false), real.Length);

        // A change can keep a file's time and length, so its bytes are compared too. For a file that
        // nobody may read, the time has to do.
        var isUnreadable = (metadata.Mode & UnixFileMode.UserRead) == 0;
        if (looksUntouched && (isUnreadable || onDisk.HasSameBytes(before!.Content!.Clone())))
        {
            return null;
        }

        return new MockFile(onDisk.CopyToMemory()) { Metadata = metadata };
    }

    /// <summary>Makes the real folder's changes in the mock. A file that the mock has already keeps its node.</summary>
    private void Apply(List<string> gone, List<(string Path, MockItem Item)> changed)
    {
        if (Directory.Links <= 0)
        {
            throw new IOException("The mock's directory has been deleted.");
        }

        var top = Directory.Entry.GetPath();
        var removed = gone.Select(Find).OfType<Entry>().ToList();
        var rewritten = changed
            .Select(change => (Entry: Find(change.Path), change.Item))
            .Where(change => change.Entry?.Node is FileNode && !removed.Contains(change.Entry))
            .ToList();
        var freed = removed
            .Concat(rewritten.Select(change => change.Entry!))
            .Sum(entry => (entry.Node as FileNode)?.Charged ?? 0);
        var needed = changed.Sum(change => (change.Item as MockFile)?.Content.Stored ?? 0);
        if (needed - freed > Directory.Drive.Free)
        {
            throw DoesNotFit();
        }

        var additions = new MockTree();
        foreach (var (path, item) in changed)
        {
            var isRewritten =
                item is MockFile && rewritten.Exists(other => ReferenceEquals(other.Item, item));
            if (!isRewritten)
            {
                additions[Keys.Of(PathInMock(path))] = item;
            }
        }

        using var setUp = volume.History?.BeginSetUp();
        new TreeBuilder(volume).Add(additions, "path", removed, ignoresCapacity: true);
        foreach (var (entry, item) in rewritten)
        {
            if (item is MockFile file)
            {
                volume.Replace(entry!, (FileNode)entry!.Node, file.Content.Clone());
                volume.Apply(entry.Node, file.Metadata);
            }
        }

        string PathInMock(string realPath) => top + realPath[folder.Length..];

        Entry? Find(string realPath)
        {
            var error = volume.Find(
                PathInMock(realPath),
                Follow.Never,
                out var entry,
                asOwner: true
            );
            return error == Error.None ? entry : null;
        }
    }

    private IOException DoesNotFit() => new($"They do not fit: {Directory.Drive}.");
}
