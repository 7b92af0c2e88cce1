namespace MockFs.Storage;

// Adding and removing names. Where two errors apply, the order of the checks is Linux's.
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
        return call.Refusal ?? call.End(CreateSymlinkLocked(path, target, isDirectoryLink));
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

    /// <summary>Checks that a new entry can be made at <paramref name="path"/>.</summary>
    private Error FindRoom(ReadOnlySpan<char> path, bool forDirectory, out Lookup at)
    {
        var error = this.Resolve(path, Follow.Never, out at);
        if (error != Error.None)
        {
            return error;
        }

        if (at.Entry is not null)
        {
            return Error.Exists;
        }

        return at.EndsInSeparator && !forDirectory ? Error.NotFound : User.MayAddTo(at.Parent);
    }

    private Error CreateSymlinkLocked(ReadOnlySpan<char> path, string target, bool isDirectoryLink)
    {
        if (target.Length == 0)
        {
            return Error.NotFound;
        }

        if (Traits.IsPathTooLong(target))
        {
            return Error.NameTooLong;
        }

        var error = FindRoom(path, forDirectory: false, out var at);
        if (error == Error.None)
        {
            Create(
                at,
                new LinkNode(target) { IsDirectoryLink = isDirectoryLink },
                Metadata.DirectoryMode
            );
        }

        return error;
    }

    private Error LinkLocked(ReadOnlySpan<char> existing, ReadOnlySpan<char> path)
    {
        var error = this.Find(existing, Follow.IfSlash, out var source);
        if (error != Error.None)
        {
            return error;
        }

        // Crossing to another drive is reported before a directory that may not be written to.
        error = FindRoom(path, forDirectory: false, out var at);
        var isNameFree =
            error is Error.None or Error.AccessDenied && at.Parent is not null && at.Entry is null;
        if (isNameFree && IsOnAnotherDrive(source, at.Parent!))
        {
            return Error.CrossDevice;
        }

        if (error != Error.None)
        {
            return error;
        }

        if (source.Node is DirectoryNode)
        {
            return Error.NotPermitted;
        }

        Journal.Remember(source.Node);
        source.Node.Metadata.ChangeTime = Now;
        var link = Attach(at.Parent!, new Entry(at.Name.ToString(), source.Node));
        Notify(link, Change.Created);
        return Error.None;
    }

    private bool IsOnAnotherDrive(Entry entry, DirectoryNode directory) =>
        directory.Drive != entry.Node.Drive
        || (entry.Parent is { } parent && AreApart(directory, parent));

    /// <summary>Finds the entry to delete. A read-only drive refuses even a name that is missing.</summary>
    private Error FindToRemove(ReadOnlySpan<char> path, out Lookup found)
    {
        var error = this.Resolve(path, Follow.Never, out found);
        if (error != Error.None)
        {
            return error;
        }

        if (found.IsPlainName && found.Parent.Drive.IsReadOnly)
        {
            return Error.ReadOnlyVolume;
        }

        return found.Entry is null ? Error.NotFound : Error.None;
    }

    private Error UnlinkLocked(ReadOnlySpan<char> path)
    {
        var error = FindToRemove(path, out var found);
        if (error != Error.None)
        {
            return error;
        }

        var entry = found.Entry!;

        if (!found.IsPlainName || found.EndsInSeparator)
        {
            return entry.Node.ActsAsDirectory ? Error.IsDirectory : Error.NotDirectory;
        }

        error = User.MayRemove(entry);
        if (error != Error.None)
        {
            return error;
        }

        return entry.Node.ActsAsDirectory ? Error.IsDirectory : Remove(entry);
    }

    private Error RemoveDirectoryLocked(ReadOnlySpan<char> path)
    {
        var error = FindToRemove(path, out var found);
        if (error != Error.None)
        {
            return error;
        }

        var entry = found.Entry!;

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
        if (error != Error.None)
        {
            return error;
        }

        return entry.Node.ActsAsDirectory ? Remove(entry) : Error.NotDirectory;
    }

    private Error Remove(Entry entry)
    {
        var error = entry.Node.IsMountPoint ? Error.Busy : Rules.CheckDelete(this, entry);
        if (error != Error.None)
        {
            return error;
        }

        if (entry.Node is DirectoryNode { IsEmpty: false })
        {
            return Error.NotEmpty;
        }

        Delete(entry);
        return Error.None;
    }
}
