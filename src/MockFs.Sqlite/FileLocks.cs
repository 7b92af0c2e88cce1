using MockFs.Storage;

namespace MockFs.Sqlite;

/// <summary>The locks on one database: any number of readers, and one writer who goes from reserved through pending to exclusive.</summary>
internal sealed class FileLocks(Volume volume, Node node)
{
    private readonly HashSet<DatabaseFile> readers = [];
    private DatabaseFile? writer;
    private LockLevel writerLevel;

    public bool IsReserved => writer is not null;

    public Code Raise(DatabaseFile file, LockLevel wanted)
    {
        lock (volume.Gate)
        {
            readers.RemoveWhere(reader => reader.IsCutOff);
            if (writer is { IsCutOff: true })
            {
                writer = null;
            }

            if (wanted <= LevelOf(file))
            {
                return Code.Ok;
            }

            // A pending writer keeps new readers out, so that it cannot starve.
            var isBlocked =
                writer is not null
                && writer != file
                && (wanted > LockLevel.Shared || writerLevel >= LockLevel.Pending);
            if (isBlocked || node.IsHeldByAnotherProcess)
            {
                return Code.Busy;
            }

            readers.Add(file);
            if (wanted > LockLevel.Shared)
            {
                writer = file;
                writerLevel =
                    wanted == LockLevel.Exclusive && readers.Count > 1 ? LockLevel.Pending : wanted;
            }

            return wanted == LockLevel.Exclusive && writerLevel != wanted ? Code.Busy : Code.Ok;
        }
    }

    public Code Lower(DatabaseFile file, LockLevel wanted)
    {
        lock (volume.Gate)
        {
            if (writer == file)
            {
                writer = null;
            }

            if (wanted == LockLevel.None)
            {
                readers.Remove(file);
            }

            return Code.Ok;
        }
    }

    private LockLevel LevelOf(DatabaseFile file)
    {
        if (writer == file)
        {
            return writerLevel;
        }

        return readers.Contains(file) ? LockLevel.Shared : LockLevel.None;
    }
}
