namespace MockFs.Storage;

// Reading and changing what an inode knows.
internal sealed partial class Volume
{
    /// <summary>Whether there is an entry at a path, whatever the permissions, and without anyone hearing of it.</summary>
    public EntryKind? KindAt(ReadOnlySpan<char> path, Follow follow = Follow.Never)
    {
        lock (Gate)
        {
            return this.Find(path, follow, out var entry, asOwner: true) == Error.None
                ? entry.Node.Kind
                : null;
        }
    }

    public Error Stat(ReadOnlySpan<char> path, Follow follow, out NodeInfo info)
    {
        Entry entry = null!;
        using var call = Begin(FileOperation.GetMetadata, path);
        var error = call.Refusal ?? call.End(NoteMiss(path, this.Find(path, follow, out entry)));
        info = error == Error.None ? entry.Node.Info : default;
        return error;
    }

    public NodeInfo Stat(OpenFile file)
    {
        lock (Gate)
        {
            var info = file.Node.Info;
            return file.Computed is null ? info : info with { Length = file.Computed.Length };
        }
    }

    public Error CheckAccess(ReadOnlySpan<char> path, Permission wanted)
    {
        lock (Gate)
        {
            var error = this.Find(path, Follow.Always, out var entry);
            if (error != Error.None)
            {
                return error;
            }

            return User.May(entry.Node, wanted) ? Error.None : Error.AccessDenied;
        }
    }

    public Error ReadLink(ReadOnlySpan<char> path, out string target)
    {
        target = null!;
        Entry entry = null!;
        using var call = Begin(FileOperation.GetMetadata, path);
        var error = call.Refusal ?? call.End(this.Find(path, Follow.IfSlash, out entry));
        if (error != Error.None)
        {
            return error;
        }

        if (entry.Node is not LinkNode link)
        {
            return Error.InvalidArgument;
        }

        Visit(link);
        target = link.Target;
        return Error.None;
    }

    public Error SetMetadata(ReadOnlySpan<char> path, Follow follow, in MetadataChange change)
    {
        using var call = Begin(FileOperation.SetMetadata, path);
        if (call.Refusal is { } refusal)
        {
            return refusal;
        }

        var error = this.Find(path, follow, out var entry);
        return call.End(error != Error.None ? error : SetMetadata(entry, entry.Node, change));
    }

    public Error SetMetadata(OpenFile file, in MetadataChange change)
    {
        using var call = Begin(FileOperation.SetMetadata, file);
        return call.Refusal ?? call.End(SetMetadata(file.Entry, file.Node, change));
    }

    /// <summary>The last step of a copy, which is no operation of its own and cannot fail.</summary>
    public void CopyMetadata(OpenFile file, in MetadataChange change)
    {
        lock (Gate)
        {
            SetMetadata(file.Entry, file.Node, change);
        }
    }

    /// <summary>What watchers are told of a change of metadata.</summary>
    private static Change Describe(in MetadataChange change)
    {
        var times =
            (change.WriteTime is null ? 0 : Change.WriteTime)
            | (change.AccessTime is null ? 0 : Change.AccessTime)
            | (change.CreationTime is null ? 0 : Change.CreationTime);
        var setsOnlyTimes =
            times != Change.None && change.Mode is null && change.Attributes is null;
        return setsOnlyTimes ? times : times | Change.Attributes;
    }

    private Error SetMetadata(Entry entry, Node node, in MetadataChange change)
    {
        if (node.Drive.IsReadOnly)
        {
            return Error.ReadOnlyVolume;
        }

        if (!User.Owns(node))
        {
            return Error.NotPermitted;
        }

        Journal.Remember(node);
        Apply(node, change);
        node.Metadata.ChangeTime = Now;
        Notify(entry, Describe(change));
        return Error.None;
    }
}
