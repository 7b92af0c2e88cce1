namespace MockFs.Storage;

/// <summary>Linux and macOS: any name will do, locks are advisory, and being open protects a file from nothing.</summary>
internal sealed class PosixRules(Traits traits, bool caseSensitive) : Rules(traits)
{
    public override bool CaseSensitive => caseSensitive;

    public override bool DefersDelete => false;

    public override bool ReservingIsWriting => true;

    public override Error NameTooLong => Error.NameTooLong;

    public override Error CheckName(ReadOnlySpan<char> name) =>
        name.Contains('\0') ? Error.InvalidName : Error.None;

    public override Error CheckOpen(Entry entry, in OpenRequest request) =>
        CheckLock(entry.Node, request.Lock);

    public override Error CheckDelete(Volume volume, Entry entry) => Error.None;

    /// <summary>Both parents are found before either last name is looked up.</summary>
    public override Error FirstMoveError(
        Volume volume,
        Error source,
        Entry? found,
        Error destination
    )
    {
        if (LacksParent(source))
        {
            return source;
        }

        if (LacksParent(destination))
        {
            return destination;
        }

        if (source != Error.None)
        {
            return source;
        }

        return found is null ? Error.NotFound : destination;

        // Here a name that is too long is always the last one.
        static bool LacksParent(Error error) => error is not (Error.None or Error.NameTooLong);
    }

    public override Error CheckMove(
        Volume volume,
        Entry source,
        DirectoryNode destination,
        Entry? target,
        bool replace
    )
    {
        if (!replace && target is not null && target != source)
        {
            return Error.Exists;
        }

        var movesIntoItself = destination == source.Node || destination.Entry.IsBelow(source.Node);
        if (movesIntoItself)
        {
            return Error.InvalidArgument;
        }

        var replacesAncestor = target is not null && source.IsBelow(target.Node);
        return replacesAncestor ? Error.NotEmpty : Error.None;
    }

    public override Error CheckTransfer(OpenFile file, long offset, long length) => Error.None;

    public override Error CheckSetLength(FileNode file, long length) => Error.None;

    public override Error LockFile(OpenFile file, FileLock wanted)
    {
        var opens = file.Node.Opens!;
        opens.ChangeLock(file, FileLock.None);
        var error = CheckLock(file.Node, wanted);
        opens.ChangeLock(file, error == Error.None ? wanted : FileLock.None);
        return error;
    }

    /// <summary>A range lock belongs to the process, so only another process can be in its way.</summary>
    public override Error LockRange(OpenFile file, long offset, long length)
    {
        if (file.Node.IsHeldByAnotherProcess)
        {
            return Error.SharingViolation;
        }

        // The ranges are noted only so that they can be locked again if the file is handed over to the disk.
        file.LockedRanges ??= [];
        file.LockedRanges.Remove((offset, length));
        file.LockedRanges.Add((offset, length));
        return Error.None;
    }

    public override Error UnlockRange(OpenFile file, long offset, long length)
    {
        file.LockedRanges?.RemoveAll(range =>
            range.Start >= offset && (length == 0 || range.Start - offset < length)
        );
        return Error.None;
    }

    private static Error CheckLock(Node node, FileLock wanted)
    {
        if (wanted == FileLock.None || node.Opens is not { } opens)
        {
            return Error.None;
        }

        var conflicts =
            opens.ExclusiveLocks > 0 || (wanted == FileLock.Exclusive && opens.SharedLocks > 0);
        return conflicts ? Error.SharingViolation : Error.None;
    }
}
