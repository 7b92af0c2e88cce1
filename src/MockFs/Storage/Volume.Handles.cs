namespace MockFs.Storage;

// Opening, locking and closing.
internal sealed partial class Volume
{
    private readonly List<OpenFile> openFiles = [];
    private int foreignFiles;

    public IReadOnlyList<OpenFile> OpenFiles => openFiles;

    private bool IsOutOfHandles => openFiles.Count - foreignFiles >= settings.MaxOpenFiles;

    public Error Open(ReadOnlySpan<char> path, in OpenRequest request, out OpenFile file)
    {
        Error error;
        Func<byte[]>? generator;
        file = null!;
        var operation = request.Has(OpenOptions.Incidental) ? Call.Unreported : FileOperation.Open;
        using (var call = Begin(operation, path))
        {
            if (request.Has(OpenOptions.Create | OpenOptions.Truncate | OpenOptions.Supersede))
            {
                History?.BeginStep();
            }

            error = call.Refusal ?? call.End(NoteMiss(path, OpenLocked(path, request, out file)));
            generator =
                error == Error.None && request.Access != Access.None
                    ? (file.Node as FileNode)?.Generator
                    : null;
        }

        if (generator is not null)
        {
            Compute(file, generator);
        }

        return error;
    }

    /// <summary>Holds a file as another process would with <see cref="FileShare.None"/>.</summary>
    public Error OpenForeign(ReadOnlySpan<char> path, out OpenFile file)
    {
        lock (Gate)
        {
            file = null!;
            var request = new OpenRequest(Access.Read, Share: Access.None)
            {
                Lock = FileLock.Exclusive,
            };
            var error = this.Find(path, Follow.Always, out var entry, asOwner: true);
            if (error == Error.None)
            {
                error = Rules.CheckOpen(entry, request);
            }

            if (error == Error.None)
            {
                file = Register(
                    new OpenFile(this, entry, request) { IsForeign = true, Lock = request.Lock }
                );
            }

            return error;
        }
    }

    /// <summary>
    /// A second handle on the same file, which a memory map keeps after the first is closed. Later opens must
    /// share <paramref name="access"/>.
    /// </summary>
    public OpenFile Retain(OpenFile file, Access access) =>
        OpenUnchecked(file.Entry, new OpenRequest(access, OpenOptions.Incidental));

    /// <summary>
    /// Opens an entry with no check of permissions or sharing, for a caller that has passed those before.
    /// </summary>
    public OpenFile OpenUnchecked(Entry entry, in OpenRequest request)
    {
        lock (Gate)
        {
            return Register(new OpenFile(this, entry, request) { Lock = request.Lock });
        }
    }

    public void Close(OpenFile file)
    {
        lock (Gate)
        {
            var entry = file.Entry;
            if (file.Has(OpenOptions.DeleteOnClose) || entry.IsDeletePending)
            {
                History?.BeginStep();
            }

            if (file.Has(OpenOptions.DeleteOnClose))
            {
                DeleteOnClose(file);
            }

            Unregister(file);
            if (entry is { IsDeletePending: true, Parent: not null } && !IsOpen(entry))
            {
                entry.IsDeletePending = false;
                if (entry.Node is not DirectoryNode { IsEmpty: false })
                {
                    Delete(entry);
                }
            }

            Release(file.Node);
        }
    }

    public Error LockFile(OpenFile file, FileLock wanted)
    {
        lock (Gate)
        {
            return Rules.LockFile(file, wanted);
        }
    }

    public Error LockRange(OpenFile file, long offset, long length, bool unlock)
    {
        lock (Gate)
        {
            return unlock
                ? Rules.UnlockRange(file, offset, length)
                : Rules.LockRange(file, offset, length);
        }
    }

    private static bool IsOpen(Entry entry)
    {
        var file = entry.Node.Opens?.First;
        while (file is not null && file.Entry != entry)
        {
            file = file.Next;
        }

        return file is not null;
    }

    /// <summary>What an open does with a symbolic link at the end of its path.</summary>
    private static Follow FollowFor(in OpenRequest request)
    {
        var creates = request.Has(OpenOptions.Create);
        if (request.Has(OpenOptions.MustCreate | OpenOptions.NoFollow))
        {
            return creates ? Follow.Never : Follow.IfSlash;
        }

        return creates ? Follow.UnlessSlash : Follow.Always;
    }

    private Error OpenLocked(ReadOnlySpan<char> path, in OpenRequest request, out OpenFile file)
    {
        file = null!;
        var error = FindToOpen(path, request, out var found);
        if (error != Error.None)
        {
            return error;
        }

        var isNew = found.Entry is null;
        var entry = found.Entry ?? Create(found, new FileNode(new Content()), request.Mode);
        if (!isNew && entry.Node is FileNode existing && request.Access != Access.None)
        {
            if (request.Has(OpenOptions.Truncate))
            {
                Resize(entry, existing, 0);
            }

            existing.Content.Refresh();
        }

        if ((isNew && request.Attributes != 0) || request.Has(OpenOptions.Supersede))
        {
            Apply(entry.Node, new() { Attributes = request.Attributes | Traits.FileAttributes });
        }

        file = Register(
            new OpenFile(this, entry, request) { WasCreated = isNew, Lock = request.Lock }
        );
        if (request.Has(OpenOptions.DeleteOnClose) && !Rules.DefersDelete)
        {
            file.KeepPath(Qualify(path));
        }

        return Error.None;
    }

    /// <summary>Makes all of an open's checks, and finds the entry, or the place where it is to be created.</summary>
    private Error FindToOpen(
        ReadOnlySpan<char> path,
        scoped in OpenRequest request,
        out Lookup found
    )
    {
        found = default;
        if (IsOutOfHandles)
        {
            return Error.TooManyOpenFiles;
        }

        var error = this.Resolve(path, FollowFor(request), out found);
        if (error != Error.None)
        {
            return error;
        }

        var creates = request.Has(OpenOptions.Create);
        if (creates && found.EndsInSeparator && found.IsPlainName)
        {
            return Error.IsDirectory;
        }

        if (found.Entry is { } entry)
        {
            return CheckOpen(entry, request, mustBeDirectory: found.EndsInSeparator);
        }

        return creates ? User.MayAddTo(found.Parent) : Error.NotFound;
    }

    private Error CheckOpen(Entry entry, in OpenRequest request, bool mustBeDirectory)
    {
        if (request.Has(OpenOptions.MustCreate))
        {
            return entry.IsDeletePending ? Error.AccessDenied : Error.Exists;
        }

        var writes = (request.Access & Access.Write) != 0 || request.Has(OpenOptions.Truncate);
        var needsFile = writes || request.Has(OpenOptions.Create | OpenOptions.RefuseDirectory);
        if (needsFile && entry.Node.ActsAsDirectory)
        {
            return Error.IsDirectory;
        }

        if (mustBeDirectory && !entry.Node.ActsAsDirectory)
        {
            return Error.NotDirectory;
        }

        // Only Windows' attribute handles can be had on a link itself.
        if (entry.Node is LinkNode && request.Access != Access.None)
        {
            return Error.LinkLoop;
        }

        if (writes && entry.Node.Drive.IsReadOnly)
        {
            return Error.ReadOnlyVolume;
        }

        var wanted =
            (writes ? Permission.Write : 0)
            | ((request.Access & Access.Read) != 0 ? Permission.Read : 0);
        return User.May(entry.Node, wanted) ? Rules.CheckOpen(entry, request) : Error.AccessDenied;
    }

    /// <summary>Runs a computed file's function, which is user code, outside the lock.</summary>
    private void Compute(OpenFile file, Func<byte[]> generator)
    {
        Content content;
        try
        {
            content = Content.Of(generator());
        }
        catch
        {
            file.Options &= ~OpenOptions.DeleteOnClose;
            Close(file);
            throw;
        }

        lock (Gate)
        {
            if (file.Node is FileNode { Generator: not null } node)
            {
                Journal.Remember(node);
                node.Content = content.Clone();
                if ((file.Access & Access.Write) == 0)
                {
                    file.Computed = content;
                }
                else
                {
                    // From the first open to write, it is an ordinary file that starts with these bytes.
                    node.Generator = null;
                    Charge(node, content.Stored);
                    using var setUp = History?.BeginSetUp();
                    History?.Filled(node, 0);
                }
            }
        }
    }

    private void DeleteOnClose(OpenFile file)
    {
        if (Rules.DefersDelete)
        {
            file.Entry.IsDeletePending = !file.Node.Drive.IsReadOnly;
            return;
        }

        // As .NET does on Unix: whatever is at the path by now. This may run on the finalizer thread, so it cannot be made to fail.
        var result = UnlinkLocked(file.Path);
        Observer?.After(FileOperation.Delete, file.Path, null, result);
    }

    private OpenFile Register(OpenFile file)
    {
        file.Node.Opens ??= new();
        file.Node.Opens.Add(file);
        file.Index = openFiles.Count;
        openFiles.Add(file);
        foreignFiles += file.IsForeign ? 1 : 0;
        return file;
    }

    private void Unregister(OpenFile file)
    {
        var opens = file.Node.Opens!;
        opens.Remove(file);
        if (opens.First is null)
        {
            file.Node.Opens = null;
        }

        file.EndLease();

        // The last handle takes its place in the list, so that no other has to move.
        var last = openFiles[^1];
        last.Index = file.Index;
        openFiles[file.Index] = last;
        openFiles.RemoveAt(openFiles.Count - 1);
        foreignFiles -= file.IsForeign ? 1 : 0;
    }
}
