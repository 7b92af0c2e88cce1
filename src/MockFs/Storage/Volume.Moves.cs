namespace MockFs.Storage;

// Moving and replacing. Where two errors apply, the order of the checks is Linux's.
internal sealed partial class Volume
{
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
        const Access ReadAndDelete = Access.Read | Access.Delete;
        var openOld = new OpenRequest(
            ReadAndDelete,
            OpenOptions.DeleteOnClose | OpenOptions.RefuseDirectory
        );
        var openNew = new OpenRequest(
            ReadAndDelete,
            OpenOptions.RefuseDirectory,
            Share: Access.None
        );
        lock (Gate)
        {
            var error = CheckReplaceable(replaced, openOld);
            if (error == Error.None)
            {
                error = CheckReplaceable(replacement, openNew);
            }

            if (error != Error.None || !Traits.HasAttributes)
            {
                return error;
            }

            // The new file is opened without sharing, which fails if it is the old one, open already.
            var fresh = NodeAt(replacement)!;
            if (fresh == NodeAt(replaced))
            {
                return Error.SharingViolation;
            }

            // The old file's metadata is about to be written to the new one.
            return fresh.Metadata.IsReadOnly && !ignoresMetadataErrors
                ? Error.AccessDenied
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
        if (error != Error.None)
        {
            return error;
        }

        if (!from.IsPlainName || !to.IsPlainName)
        {
            return Error.Busy;
        }

        var source = from.Entry!;
        var target = to.Entry;
        if (!source.Node.ActsAsDirectory && (from.EndsInSeparator || to.EndsInSeparator))
        {
            return Error.NotDirectory;
        }

        error = Rules.CheckMove(this, source, to.Parent, target, replace);
        if (error != Error.None)
        {
            return error;
        }

        if (target == source && !to.Name.SequenceEqual(source.Name))
        {
            target = null; // Only the letter case changes.
        }

        // A move to its own name does nothing. On Unix, nor does one to another hard link of the same file.
        if (target == source || (target?.Node == source.Node && !Rules.DefersDelete))
        {
            return Error.None;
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
        if (error == Error.None)
        {
            error = target is null ? User.MayAddTo(destination) : User.MayRemove(target);
        }

        if (error != Error.None)
        {
            return error;
        }

        if (target is not null && isDirectory != (target.Node is DirectoryNode))
        {
            return isDirectory ? Error.NotDirectory : Error.IsDirectory;
        }

        // A directory that changes parents has its ".." rewritten.
        if (isDirectory && destination != source.Parent && !User.May(source.Node, Permission.Write))
        {
            return Error.AccessDenied;
        }

        if (source.Node.IsMountPoint || target?.Node.IsMountPoint == true)
        {
            return Error.Busy;
        }

        return target?.Node is DirectoryNode { IsEmpty: false } ? Error.NotEmpty : Error.None;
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
