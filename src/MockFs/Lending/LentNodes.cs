using MockFs.OnDisk;
using MockFs.Storage;

namespace MockFs.Lending;

/// <summary>A node, and the real entry that it went to the disk as, or was last read from.</summary>
/// <param name="Node">The node.</param>
/// <param name="Real">That entry as it was then.</param>
/// <param name="Content">A file's bytes as they were then. They are the node's own, or what its function returned.</param>
internal sealed record LentNode(Node Node, DiskEntry Real, Content? Content);

/// <summary>
/// Knows which node each entry of a real folder came from. An entry that has not changed comes back as that very node, with all
/// that a disk cannot hold, and a watcher or the current directory follows one that was renamed. The volume's lock guards it.
/// </summary>
internal sealed class LentNodes(Volume volume)
{
    public Dictionary<Identity, LentNode> ByIdentity { get; set; } = [];

    /// <summary>Call it when an item has been written, and has its metadata.</summary>
    public void Add(TreeItem item, DiskEntry real) =>
        ByIdentity[real.Identity] = new(item.Node, real, item.Content);

    /// <summary>The node that a real entry came from, unless it cannot be on that drive.</summary>
    public LentNode? Find(DiskEntry real, Drive drive) =>
        ByIdentity.GetValueOrDefault(real.Identity) is { } known
        && known.Real.LinkTarget == real.LinkTarget
        && (known.Node.Drive == drive || known.Node.IsMountPoint)
            ? known
            : null;

    /// <summary>A node for an entry that came from none.</summary>
    public Node Build(DiskEntry real, Content? content, Drive drive) =>
        volume.Build(
            new(real.Id.Kind!.Value)
            {
                Content = content,
                LinkTarget = real.LinkTarget,
                IsDirectoryLink = real.IsDirectoryLink,
                Metadata = ChangeBetween(null, real),
            },
            drive
        );

    /// <summary>Gives the volume the directories on the way to a real one, for a watcher or the current directory to hold on to.</summary>
    /// <param name="top">The lent directory.</param>
    /// <param name="way">The real folder and the directories below it.</param>
    public void Reveal(DirectoryNode top, List<Surveyed> way)
    {
        using var setUp = volume.History?.BeginSetUp();
        var parent = top;
        foreach (var step in way.Skip(1))
        {
            var known = Find(step.Real, parent.Drive)
                ?? new(Build(step.Real, null, parent.Drive), step.Real, null);
            ByIdentity[step.Real.Identity] = known;
            volume.Place(parent, step.Name, known.Node);
            parent = (DirectoryNode)known.Node;
        }
    }

    /// <summary>What a child or the test has changed of an entry's metadata. Its owner stays the mock's.</summary>
    public static MetadataChange ChangeBetween(DiskEntry? before, DiskEntry now)
    {
        var (old, fresh) = (before?.Metadata, now.Metadata);
        var isLink = now.LinkTarget is not null;
        return new()
        {
            Mode = isLink || old?.Mode == fresh.Mode ? null : fresh.Mode,
            Attributes = isLink || old?.Attributes == fresh.Attributes ? null : fresh.Attributes,
            WriteTime = old?.WriteTime == fresh.WriteTime ? null : fresh.WriteTime,
        };
    }
}
