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

    public bool May(Node node, Permission wanted) =>
        (GrantedBy(node.Metadata) & wanted) == wanted || IsPrivileged;

    public Error MayAddTo(DirectoryNode directory)
    {
        if (directory.Links == 0)
        {
            return Error.NotFound;
        }

        if (directory.Drive.IsReadOnly)
        {
            return Error.ReadOnlyVolume;
        }

        return May(directory, Permission.Write | Permission.Search)
            ? Error.None
            : Error.AccessDenied;
    }

    public Error MayRemove(Entry entry)
    {
        var directory = entry.Parent!;
        if (!May(directory, Permission.Write | Permission.Search))
        {
            return Error.AccessDenied;
        }

        var isSticky = (directory.Metadata.Mode & UnixFileMode.StickyBit) != 0;
        return isSticky && !Owns(directory) && !Owns(entry.Node) ? Error.NotPermitted : Error.None;
    }

    /// <summary>The mode, shifted so that the triple for this user is in the lowest bits.</summary>
    private Permission GrantedBy(in Metadata metadata)
    {
        const int OwnerShift = 6;
        const int GroupShift = 3;
        var mode = (int)metadata.Mode;
        if (metadata.UserId == Id)
        {
            return (Permission)(mode >> OwnerShift);
        }

        return (Permission)(IsIn(metadata.GroupId) ? mode >> GroupShift : mode);
    }

    private bool IsIn(int group) =>
        group == GroupId || (OtherGroups is not null && Array.IndexOf(OtherGroups, group) >= 0);
}
