namespace MockFs.Storage;

/// <summary>
/// Remembers each original node as it was before its first change, so that a volume can be compared with, and returned
/// to, its installed state without ever having copied it. Removed names are in <see cref="DirectoryNode.Removed"/>.
/// </summary>
internal sealed class Journal(Volume volume)
{
    private readonly Dictionary<Node, State> originals = [];

    /// <summary>Call before changing a node.</summary>
    public void Remember(Node node)
    {
        if (node.IsOriginal && !node.IsRemembered)
        {
            node.IsRemembered = true;
            var file = node as FileNode;
            originals.Add(
                node,
                new State(node.Metadata, file?.Content.Clone(), file?.Generator, node.IsFromSource)
            );
        }
    }

    /// <summary>The node's original state, or null if it has not changed.</summary>
    public State? OriginalOf(Node node) => node.IsRemembered ? originals[node] : null;

    /// <summary>Returns the volume to its installed state.</summary>
    public void Rewind()
    {
        var changed = originals.Keys.OfType<DirectoryNode>().ToList();
        RemoveAddedNames(changed);
        RestoreRemovedNames(changed);
        RestoreNodes();
    }

    private void RemoveAddedNames(List<DirectoryNode> changed)
    {
        var pending = new Stack<DirectoryNode>(changed);
        while (pending.TryPop(out var directory))
        {
            foreach (var entry in directory.Known.Where(entry => !entry.IsOriginal))
            {
                volume.Detach(entry);
                if (entry.Node is DirectoryNode { IsOriginal: false } added)
                {
                    pending.Push(added);
                }
            }
        }
    }

    private static void RestoreRemovedNames(List<DirectoryNode> changed)
    {
        foreach (var directory in changed)
        {
            foreach (var (name, node) in directory.Removed ?? [])
            {
                directory.Add(new Entry(name, node) { IsOriginal = true });
            }

            directory.Removed = null;
        }
    }

    private void RestoreNodes()
    {
        foreach (var (node, state) in originals)
        {
            node.Metadata = state.Metadata;
            node.IsFromSource = state.IsFromSource;
            node.IsRemembered = false;
            if (node is FileNode file)
            {
                file.Content = state.Content!;
                file.Generator = state.Generator;
                file.Mapping?.Reload(0);
                Volume.Charge(file, file.Content.Stored);
            }
        }

        originals.Clear();
    }

    internal sealed record State(
        Metadata Metadata,
        Content? Content,
        Func<byte[]>? Generator,
        bool IsFromSource
    );
}
