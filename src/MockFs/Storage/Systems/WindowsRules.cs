using System.Buffers;

namespace MockFs.Storage;

/// <summary>NTFS as [MS-FSA] and the Win32 reference describe it: share modes and range locks bind everyone.</summary>
internal sealed class WindowsRules() : Rules(Traits.Windows)
{
    public const FileAttributes Protected = FileAttributes.Hidden | FileAttributes.System;

    private static readonly SearchValues<char> Illegal = SearchValues.Create("<>:\"\\|?*");

    public override bool CaseSensitive => false;

    public override bool DefersDelete => true;

    public override bool ReservingIsWriting => false;

    public override Error NameTooLong => Error.InvalidName;

    /// <summary>As Win32 does: a backslash separates, the path's end loses its dots and spaces, and any other name one dot.</summary>
    public override ReadOnlySpan<char> Tidy(ReadOnlySpan<char> path)
    {
        if (
            !path.Contains('\\')
            && path is not [.., '.' or ' ']
            && !path.Contains("./", StringComparison.Ordinal)
        )
        {
            return path;
        }

        var names = path.ToString().Split('/', '\\');
        for (var index = 0; index < names.Length; index++)
        {
            names[index] = names[index] switch
            {
                "." or ".." => names[index],
                var name when index == names.Length - 1 => name.TrimEnd('.', ' '),
                [.. var name, '.'] when !name.EndsWith('.') => name,
                var name => name,
            };
        }

        return string.Join('/', names);
    }

    /// <summary><see cref="FileMode.Create"/> replaces a file with its attributes, and so is refused for a hidden one.</summary>
    public static OpenRequest Superseding(in OpenRequest request) =>
        request with
        {
            Options = request.Options | OpenOptions.Supersede,
        };

    public override Error CheckName(ReadOnlySpan<char> name) =>
        name.ContainsAny(Illegal) || name.ContainsAnyInRange('\0', '\u001F')
            ? Error.InvalidName
            : Error.None;

    public override Error CheckOpen(Entry entry, in OpenRequest request)
    {
        var node = entry.Node;
        var changes =
            (request.Access & Access.Write) != 0
            || request.Has(OpenOptions.Truncate | OpenOptions.DeleteOnClose);
        var changesReadOnlyFile = changes && node is FileNode { Metadata.IsReadOnly: true };
        var dropsProtectedAttribute =
            request.Has(OpenOptions.Supersede)
            && (node.Metadata.Attributes & Protected & ~request.Attributes) != 0;
        if (entry.IsDeletePending || changesReadOnlyFile || dropsProtectedAttribute)
        {
            return Error.AccessDenied;
        }

        if (IsRefused(node, request.Access, request.Share))
        {
            return Error.SharingViolation;
        }

        return request.Has(OpenOptions.Truncate) && node is FileNode file
            ? CheckSetLength(file, 0)
            : Error.None;
    }

    public override Error CheckDelete(Volume volume, Entry entry)
    {
        var error = CheckOpenToDelete(volume, entry);
        if (error != Error.None)
        {
            return error;
        }

        var isMapped = entry.Node is FileNode { Mapping: not null };
        return entry.Node.Metadata.IsReadOnly || isMapped ? Error.AccessDenied : Error.None;
    }

    /// <summary>The source is opened before the destination is looked at.</summary>
    public override Error FirstMoveError(
        Volume volume,
        Error source,
        Entry? found,
        Error destination
    )
    {
        if (source != Error.None)
        {
            return source;
        }

        var error = found is null ? Error.NotFound : CheckOpenToDelete(volume, found);
        return error != Error.None ? error : destination;
    }

    public override Error CheckMove(
        Volume volume,
        Entry source,
        DirectoryNode destination,
        Entry? target,
        bool replace
    )
    {
        // The destination's directory is opened without sharing deletion, and the source is open to be deleted.
        if (destination == source.Node)
        {
            return Error.SharingViolation;
        }

        if (target is not null && target != source)
        {
            if (!replace)
            {
                return Error.Exists;
            }

            if (
                target.Node is DirectoryNode or { Opens: not null } or { Metadata.IsReadOnly: true }
            )
            {
                return Error.AccessDenied;
            }
        }

        var hasOpenContents =
            source.Node is DirectoryNode
            && (
                destination.Entry.IsBelow(source.Node)
                || volume.CurrentDirectory?.Entry.IsBelow(source.Node) == true
                || volume.OpenFiles.Any(file => file.Entry.IsBelow(source.Node))
            );
        return hasOpenContents ? Error.AccessDenied : Error.None;
    }

    /// <summary>A moved file is due for backup again.</summary>
    public override void AfterMove(Node node)
    {
        if (node is FileNode)
        {
            node.Metadata.Attributes |= Traits.FileAttributes;
        }
    }

    public override Error CheckTransfer(OpenFile file, long offset, long length) =>
        IsLocked(file.Node, except: file, offset, length) ? Error.LockViolation : Error.None;

    public override Error CheckSetLength(FileNode file, long length) =>
        file.Mapping is not null && length < file.Length ? Error.FileIsMapped : Error.None;

    /// <summary>The share modes have already decided, at the open.</summary>
    public override Error LockFile(OpenFile file, FileLock wanted) => Error.None;

    public override Error LockRange(OpenFile file, long offset, long length)
    {
        if (IsLocked(file.Node, except: null, offset, length))
        {
            return Error.LockViolation;
        }

        file.LockedRanges ??= [];
        file.LockedRanges.Add((offset, length));
        file.Node.Opens!.HasLockedRanges = true;
        return Error.None;
    }

    public override Error UnlockRange(OpenFile file, long offset, long length) =>
        file.LockedRanges?.Remove((offset, length)) == true ? Error.None : Error.NotLocked;

    /// <summary>A delete and a move both begin by opening the entry with the right to delete it.</summary>
    private static Error CheckOpenToDelete(Volume volume, Entry entry)
    {
        if (entry.IsDeletePending)
        {
            return Error.AccessDenied;
        }

        // A process holds its current directory open, without sharing deletion.
        var isInUse =
            entry.Node == volume.CurrentDirectory
            || IsRefused(entry.Node, Access.Delete, Access.All);
        return isInUse ? Error.SharingViolation : Error.None;
    }

    /// <summary>Each side must share what the other does. A handle that only reads attributes takes no part.</summary>
    private static bool IsRefused(Node node, Access access, Access share) =>
        access != Access.None
        && node.Opens is { } opens
        && ((access & opens.Unshared) | (opens.Used & ~share)) != Access.None;

    private static bool IsLocked(Node node, OpenFile? except, long offset, long length)
    {
        if (length <= 0 || node.Opens is not { HasLockedRanges: true } opens)
        {
            return false;
        }

        for (var other = opens.First; other is not null; other = other.Next)
        {
            if (other != except && other.LockedRanges is { } ranges)
            {
                foreach (var (start, count) in ranges)
                {
                    if (count > 0 && start - offset < length && offset - start < count)
                    {
                        return true;
                    }
                }
            }
        }

        return false;
    }
}
