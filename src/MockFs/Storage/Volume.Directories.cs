namespace MockFs.Storage;

// Listing directories, and the current directory.
internal sealed partial class Volume
{
    /// <summary>As <c>opendir</c>, which makes every check but reads nothing.</summary>
    public Error OpenListing(ReadOnlySpan<char> path, out DirectoryNode directory)
    {
        directory = null!;
        using var call = Begin(FileOperation.List, path);
        if (call.Refusal is { } refusal)
        {
            return refusal;
        }

        if (IsOutOfHandles)
        {
            return call.End(Error.TooManyOpenFiles);
        }

        var error = FindDirectory(path, Permission.Read, out var entry);
        directory = error == Error.None ? (DirectoryNode)entry.Node : null!;
        return call.End(NoteMiss(path, error));
    }

    /// <summary>
    /// Takes the whole listing, so later changes do not disturb it; null if the directory has been deleted since it was
    /// opened. <paramref name="describe"/> runs under the lock.
    /// </summary>
    public T[]? ReadListing<T>(DirectoryNode directory, Func<Entry, T> describe)
    {
        lock (Gate)
        {
            return directory.Links == 0 ? null : List(directory.Entry, describe);
        }
    }

    /// <summary>As <see cref="ReadListing"/>, for a caller that wants only names and kinds, and perhaps only the first.</summary>
    public IEnumerable<ListedName>? ReadNames(DirectoryNode directory)
    {
        lock (Gate)
        {
            var hidesOrShuffles =
                IsForeign is not null || ejected is not null || settings.ShuffleSeed is not null;
            if (directory.Links == 0 || hidesOrShuffles)
            {
                return ReadListing(directory, static entry => entry.Listed);
            }

            var names = directory.Names();
            Visit(directory);
            Notify(directory.Entry, Change.Read);
            return names;
        }
    }

    /// <summary>
    /// Returns a source's entries. It throws if this volume takes two of their names for the same one, since
    /// one would be lost.
    /// </summary>
    public IEnumerable<(string Name, Blueprint Blueprint)> CheckSpellings(
        IEnumerable<(string Name, Blueprint Blueprint)> listing,
        DirectoryNode directory
    )
    {
        // The user of an overlay cannot rename what the disk holds, so there the first spelling wins.
        if (NameComparer.IsExact || (directory.IsMirror && RootSource is not null))
        {
            return listing;
        }

        var all = listing.ToList();
        var spellings = all.GroupBy(entry => entry.Name, entry => entry.Name, NameComparer);
        if (spellings.FirstOrDefault(same => same.Count() > 1) is { } clash)
        {
            throw new InvalidOperationException(
                $"The source of '{directory.Entry.GetPath()}' holds '{string.Join("' and '", clash)}', which are one name under this mock's rules. Set MockOptions.CaseSensitive, or rename one."
            );
        }

        return all;
    }

    /// <summary>Lists a directory through a handle, as Windows does.</summary>
    public Error List<T>(OpenFile directory, Func<Entry, T> describe, out T[] listing)
    {
        using var call = Begin(FileOperation.List, directory);
        var error = call.Refusal
            ?? call.End(directory.Node is DirectoryNode ? Error.None : Error.NotDirectory);
        listing = error == Error.None ? List(directory.Entry, describe) : [];
        return error;
    }

    public Error FindDirectory(
        ReadOnlySpan<char> path,
        Permission wanted,
        out Entry entry,
        Follow follow = Follow.Always
    )
    {
        lock (Gate)
        {
            var error = this.Find(path, follow, out entry);
            if (error != Error.None)
            {
                return error;
            }

            if (entry.Node is not DirectoryNode)
            {
                return Error.NotDirectory;
            }

            return User.May(entry.Node, wanted) ? Error.None : Error.AccessDenied;
        }
    }

    /// <summary>Saves the changes to a directory's names. .NET has no way to ask for this, but SQLite does.</summary>
    public void FlushDirectory(ReadOnlySpan<char> path)
    {
        lock (Gate)
        {
            if (
                History is not null
                && this.Find(path, Follow.Always, out var entry, asOwner: true) == Error.None
            )
            {
                History.BeginStep();
                History.Flushed(entry.Node);
            }
        }
    }

    public Error ChangeDirectory(ReadOnlySpan<char> path)
    {
        lock (Gate)
        {
            var error = FindDirectory(path, Permission.Search, out var entry);
            if (error == Error.None)
            {
                // Windows keeps the path as it was given; Unix finds it again from the directory.
                var given = Syntax.GetFullPath(
                    Tidy(path).ToString(),
                    GetCurrentPath() ?? StartPath
                );
                CurrentDirectory = (DirectoryNode)entry.Node;
                currentPath = Syntax.HasDrives ? Syntax.TrimEnd(given) : null;
            }

            return error;
        }
    }

    /// <summary>The current directory's path, or null if it has been deleted.</summary>
    public string? GetCurrentPath()
    {
        lock (Gate)
        {
            if (CurrentDirectory is null)
            {
                return StartPath;
            }

            if (CurrentDirectory.Links == 0)
            {
                return null;
            }

            return currentPath ??= CurrentDirectory.Entry.GetPath();
        }
    }

    private T[] List<T>(Entry directory, Func<Entry, T> describe)
    {
        var entries = ((DirectoryNode)directory.Node).List();
        if (IsForeign is not null)
        {
            entries = Array.FindAll(entries, entry => !IsForeign(entry.GetPath()));
        }

        if (ejected is not null)
        {
            entries = Array.FindAll(entries, entry => !IsEjected(entry.Node));
        }

        var listing = new T[entries.Length];
        for (var i = 0; i < listing.Length; i++)
        {
            listing[i] = describe(entries[i]);
        }

        if (settings.ShuffleSeed is { } seed)
        {
            new Random(seed).Shuffle(listing);
        }

        Visit(directory.Node);
        Notify(directory, Change.Read);
        return listing;
    }
}
