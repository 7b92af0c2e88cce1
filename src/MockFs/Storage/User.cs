namespace MockFs.Storage;

/// <summary>One <c>rwx</c> triple of a mode.</summary>
[Flags]
internal enum Permission
{
    None = 0,
    Search = 1,
    Write = 2,
    Read = 4,
}

/// <summary>Who acts on a volume. Unless privileged, even user 0 is held to the modes.</summary>
internal readonly record struct User(int Id, int GroupId, bool IsPrivileged)
{
    /// <summary>The groups that it is in besides <see cref="GroupId"/>.</summary>
    public int[]? OtherGroups { get; init; }

    public bool Owns(Node node) => IsPrivileged || node.Metadata.UserId == Id;

    public bool May(Node node, Permission wanted)
    {
        var shift =
            node.Metadata.UserId == Id ? 6
            : IsIn(node.Metadata.GroupId) ? 3
            : 0;
        return ((Permission)((int)node.Metadata.Mode >> shift) & wanted) == wanted || IsPrivileged;
    }

    public Error MayAddTo(DirectoryNode directory) =>
        directory.Links == 0 ? Error.NotFound
        : directory.Drive.IsReadOnly ? Error.ReadOnlyVolume
        : May(directory, Permission.Write | Permission.Search) ? Error.None
        : Error.AccessDenied;

    public Error MayRemove(Entry entry)
    {
        var directory = entry.Parent!;
        return !May(directory, Permission.Write | Permission.Search) ? Error.AccessDenied
            : (directory.Metadata.Mode & UnixFileMode.StickyBit) != 0
            && !Owns(directory)
            && !Owns(entry.Node)
                ? Error.NotPermitted
            : Error.None;
    }

    private bool IsIn(int group) =>
        group == GroupId || (OtherGroups is not null && Array.IndexOf(OtherGroups, group) >= 0);
}
