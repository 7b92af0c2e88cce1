namespace MockFs.Storage;

// The operations that add, remove and move names. Where two errors apply, the order of the checks is Linux's.
internal sealed partial class Volume
{
    public Error CreateDirectory(ReadOnlySpan<char> path, UnixFileMode mode)
    {
        using var call = Begin(FileOperation.CreateDirectory, path);
        if (call.Refusal is { } refusal)
        {
            return refusal;
        }

        var error = FindRoom(path, forDirectory: true, out var at);
        if (error == Error.None)
        {
            Create(
                at,
                new DirectoryNode(this),
                mode & (Metadata.DirectoryMode | UnixFileMode.StickyBit)
            );
        }

        return call.End(error);
    }

    public Error CreateSymlink(ReadOnlySpan<char> path, string target, bool isDirectoryLink = false)
    {
        using var call = Begin(FileOperation.CreateLink, path);
        if (call.Refusal is { } refusal)
        {
            return refusal;
        }

        Lookup at = default;
        var error =
            target.Length == 0 ? Error.NotFound
            : Traits.IsPathTooLong(target) ? Error.NameTooLong
            : FindRoom(path, forDirectory: false, out at);
        if (error == Error.None)
        {
            Create(
                at,
                new LinkNode(target) { IsDirectoryLink = isDirectoryLink },
                Metadata.DirectoryMode
            );
        }

        return call.End(error);
    }

    public Error Link(ReadOnlySpan<char> existing, ReadOnlySpan<char> path)
    {
        using var call = Begin(FileOperation.CreateLink, path);
        return call.Refusal ?? call.End(LinkLocked(existing, path));
    }

    public Error Unlink(ReadOnlySpan<char> path)
    {
        using var call = Begin(FileOperation.Delete, path);
        return call.Refusal ?? call.End(UnlinkLocked(path));
    }

    public Error RemoveDirectory(ReadOnlySpan<char> path)
    {
        using var call = Begin(FileOperation.Delete, path);
        return call.Refusal ?? call.End(RemoveDirectoryLocked(path));
    }

    /// <summary>Moves an entry in one step. POSIX's <c>rename</c> always replaces.</summary>
    public Error Rename(ReadOnlySpan<char> from, ReadOnlySpan<char> to, bool replace = true)
    {
        using var call = Begin(FileOperation.Move, from, to);
        return call.Refusal ?? call.End(RenameLocked(from, to, replace));
    }

    /// <summary>Why Windows' <c>ReplaceFile</c> would not start: it opens both files, the old one first, to delete them.</summary>
    public Error CheckReplace(
        ReadOnlySpan<char> replacement,
        ReadOnlySpan<char> replaced,
        bool ignoresMetadataErrors
    )
    {
        lock (Gate)
        {
            var error = CheckReplaceable(
                replaced,
                new OpenRequest(
                    Access.Read | Access.Delete,
                    OpenOptions.DeleteOnClose | OpenOptions.RefuseDirectory
                )
            );
            error =
                error != Error.None
                    ? error
                    : CheckReplaceable(
                        replacement,
                        new OpenRequest(
                            Access.Read | Access.Delete,
                            OpenOptions.RefuseDirectory,
                            Access.None
                        )
                    );
            if (error != Error.None || !Traits.HasAttributes)
            {
                return error;
            }

            // The old file's metadata is about to be written to the new one.
            var fresh = NodeAt(replacement)!;
            return fresh == NodeAt(replaced) ? Error.SharingViolation
                : fresh.Metadata.IsReadOnly && !ignoresMetadataErrors ? Error.AccessDenied
                : Error.None;
        }
    }

    /// <summary>Gives the file at a path what Windows' <c>ReplaceFile</c> keeps of the one that it replaces.</summary>
    public void Inherit(ReadOnlySpan<char> path, in Metadata old)
    {
        lock (Gate)
        {
            if (Traits.HasAttributes && NodeAt(path) is { } node)
            {
                Journal.Remember(node);
                node.Metadata.CreationTime = old.CreationTime;
                node.Metadata.Attributes =
                    (node.Metadata.Attributes & ~WindowsRules.Protected)
                    | (old.Attributes & WindowsRules.Protected);
            }
        }
    }

    private Node? NodeAt(ReadOnlySpan<char> path) =>
        this.Find(path, Follow.Always, out var entry) == Error.None ? entry.Node : null;

    private Error CheckReplaceable(ReadOnlySpan<char> path, in OpenRequest request)
    {
        var error = this.Find(path, Follow.Always, out var entry);
        return error != Error.None ? error : CheckOpen(entry, request, mustBeDirectory: false);
    }

    private static bool ActsAsDirectory(Node node) =>
        node is DirectoryNode or LinkNode { IsDirectoryLink: true };

    /// <summary>Checks that a new entry can be made at <paramref name="path"/>.</summary>
    private Error FindRoom(ReadOnlySpan<char> path, bool forDirectory, out Lookup at)
    {
        var error = this.Resolve(path, Follow.Never, out at);
        return error != Error.None ? error
            : at.Entry is not null ? Error.Exists
            : at.EndsInSeparator && !forDirectory ? Error.NotFound
            : User.MayAddTo(at.Parent);
    }

    private Error LinkLocked(ReadOnlySpan<char> existing, ReadOnlySpan<char> path)
    {
        Lookup at = default;
        var error = this.Find(existing, Follow.IfSlash, out var source);
        error = error != Error.None ? error : FindRoom(path, forDirectory: false, out at);
        if (
            error is Error.None or Error.AccessDenied
            && at.Parent is not null
            && at.Entry is null
            && (
                at.Parent.Drive != source.Node.Drive
                || AreApart(at.Parent, source.Parent ?? at.Parent)
            )
        )
        {
            return Error.CrossDevice;
        }

        if (error != Error.None || source.Node is DirectoryNode)
        {
            return error != Error.None ? error : Error.NotPermitted;
        }

        Journal.Remember(source.Node);
        source.Node.Metadata.ChangeTime = Now;
        Notify(Attach(at.Parent!, new Entry(at.Name.ToString(), source.Node)), Change.Created);
        return Error.None;
    }

    /// <summary>A read-only drive refuses before the last name is looked up.</summary>
    private Error ResolveToRemove(ReadOnlySpan<char> path, out Lookup found)
    {
        var error = this.Resolve(path, Follow.Never, out found);
        return error == Error.None && found.IsPlainName
            ? found.Parent.Drive.CheckWritable()
            : error;
    }

    private Error UnlinkLocked(ReadOnlySpan<char> path)
    {
        var error = ResolveToRemove(path, out var found);
        if (error != Error.None || found.Entry is not { } entry)
        {
            return error != Error.None ? error : Error.NotFound;
        }

        if (!found.IsPlainName || found.EndsInSeparator)
        {
            return ActsAsDirectory(entry.Node) ? Error.IsDirectory : Error.NotDirectory;
        }

        error = User.MayRemove(entry);
        return error != Error.None ? error
            : ActsAsDirectory(entry.Node) ? Error.IsDirectory
            : Remove(entry);
    }

    private Error RemoveDirectoryLocked(ReadOnlySpan<char> path)
    {
        var error = ResolveToRemove(path, out var found);
        if (error != Error.None || found.Entry is not { } entry)
        {
            return error != Error.None ? error : Error.NotFound;
        }

        if (!found.IsPlainName)
        {
            return found.Name switch
            {
                "." => Error.InvalidArgument,
                ".." => Error.NotEmpty,
                _ => Error.Busy,
            };
        }

        error = User.MayRemove(entry);
        return error != Error.None ? error
            : ActsAsDirectory(entry.Node) ? Remove(entry)
            : Error.NotDirectory;
    }

    private Error Remove(Entry entry)
    {
        var error = entry.Node.IsMountPoint ? Error.Busy : Rules.CheckDelete(this, entry);
        if (error != Error.None || entry.Node is DirectoryNode { IsEmpty: false })
        {
            return error != Error.None ? error : Error.NotEmpty;
        }

        Delete(entry);
        return Error.None;
    }

    private Error RenameLocked(ReadOnlySpan<char> fromPath, ReadOnlySpan<char> toPath, bool replace)
    {
        var fromError = this.Resolve(fromPath, Follow.Never, out var from);
        var toError = this.Resolve(toPath, Follow.Never, out var to);
        var error = (fromError, toError) switch
        {
            (Error.None, Error.None) when AreApart(from.Parent, to.Parent) => Error.CrossDevice,
            (Error.None, Error.None) when from.Parent.Drive.IsReadOnly => Error.ReadOnlyVolume,

            // A name that is too long before the last one stops the walk, so the rules have no order to choose.
            (Error.NameTooLong, _) when from.Name.IsEmpty => fromError,
            (Error.None, Error.NameTooLong) when to.Name.IsEmpty => toError,
            _ => Rules.FirstMoveError(this, fromError, from.Entry, toError),
        };
        if (error != Error.None || !from.IsPlainName || !to.IsPlainName)
        {
            return error != Error.None ? error : Error.Busy;
        }

        var (source, target) = (from.Entry!, to.Entry);
        if (!ActsAsDirectory(source.Node) && (from.EndsInSeparator || to.EndsInSeparator))
        {
            return Error.NotDirectory;
        }

        error = Rules.CheckMove(this, source, to.Parent, target, replace);
        if (target == source && !to.Name.SequenceEqual(source.Name))
        {
            target = null; // Only the letter case changes.
        }

        if (
            error != Error.None
            || (target?.Node == source.Node && (target == source || !Rules.DefersDelete))
        )
        {
            return error;
        }

        error = CheckMovePermissions(source, to.Parent, target);
        if (error == Error.None)
        {
            Move(source, to.Parent, to.Name.ToString(), target);
        }

        return error;
    }

    private Error CheckMovePermissions(Entry source, DirectoryNode destination, Entry? target)
    {
        var isDirectory = source.Node is DirectoryNode;
        var error = User.MayRemove(source);
        error =
            error != Error.None ? error
            : target is null ? User.MayAddTo(destination)
            : User.MayRemove(target);
        if (error != Error.None)
        {
            return error;
        }

        if (target is not null && isDirectory != target.Node is DirectoryNode)
        {
            return isDirectory ? Error.NotDirectory : Error.IsDirectory;
        }

        // A directory that changes parents has its ".." rewritten.
        return isDirectory
            && destination != source.Parent
            && !User.May(source.Node, Permission.Write)
                ? Error.AccessDenied
            : source.Node.IsMountPoint || target?.Node.IsMountPoint == true ? Error.Busy
            : target?.Node is DirectoryNode { IsEmpty: false } ? Error.NotEmpty
            : Error.None;
    }

    private void Move(Entry entry, DirectoryNode destination, string name, Entry? replaced)
    {
        if (replaced is not null)
        {
            Delete(replaced, Change.Replaced);
        }

        var now = Now;
        Notify(entry, Change.MovedFrom);
        Touch(entry.Parent!, now);
        Journal.Remember(entry.Node);
        entry.Node.Metadata.ChangeTime = now;
        Rules.AfterMove(entry.Node);
        TunnelFor(entry.Node)?.Leave(entry, now);
        Listener?.Unnamed(entry);
        entry.Parent!.Remove(entry);
        entry.Name = name;
        Attach(destination, entry, now);
        TunnelFor(entry.Node)?.Arrive(entry, now);
        currentPath = null;
        Notify(entry, Change.MovedTo);
    }
}
