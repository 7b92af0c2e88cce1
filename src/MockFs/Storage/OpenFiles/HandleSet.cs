namespace MockFs.Storage;

/// <summary>The handles that are open on one node. It counts what they hold, so that a new one is checked against all at once.</summary>
internal sealed class HandleSet
{
    private Tally used;
    private Tally unshared;

    /// <summary>The head of a chain that goes on through <see cref="OpenFile.Next"/>.</summary>
    public OpenFile? First { get; private set; }

    public int SharedLocks { get; private set; }

    public int ExclusiveLocks { get; private set; }

    /// <summary>How many of them act as another process's.</summary>
    public int Foreign { get; private set; }

    /// <summary>Whether any of them has locked a range.</summary>
    public bool HasLockedRanges { get; set; }

    /// <summary>Each kind of access that any of them has.</summary>
    public Access Used => used.Any;

    /// <summary>What any of them forbids to the others. A handle that only reads attributes takes no part.</summary>
    public Access Unshared => unshared.Any;

    public void Add(OpenFile file)
    {
        file.Next = First;
        First?.Previous = file;
        First = file;
        Count(file, 1);
    }

    public void Remove(OpenFile file)
    {
        if (file == First)
        {
            First = file.Next;
        }

        file.Previous?.Next = file.Next;
        file.Next?.Previous = file.Previous;
        file.Previous = null;
        file.Next = null;
        Count(file, -1);
    }

    public void ChangeLock(OpenFile file, FileLock held)
    {
        Count(file, -1);
        file.Lock = held;
        Count(file, 1);
    }

    /// <summary>Counts a handle in, with a step of 1, or out, with -1.</summary>
    private void Count(OpenFile file, int step)
    {
        used.Add(file.Access, step);
        unshared.Add(file.Access == Access.None ? Access.None : ~file.Share, step);
        SharedLocks += file.Lock == FileLock.Shared ? step : 0;
        ExclusiveLocks += file.Lock == FileLock.Exclusive ? step : 0;
        Foreign += file.IsForeign ? step : 0;
    }

    private struct Tally
    {
        private int reads;
        private int writes;
        private int deletes;

        public readonly Access Any =>
            (reads > 0 ? Access.Read : 0)
            | (writes > 0 ? Access.Write : 0)
            | (deletes > 0 ? Access.Delete : 0);

        public void Add(Access access, int step)
        {
            reads += (access & Access.Read) != 0 ? step : 0;
            writes += (access & Access.Write) != 0 ? step : 0;
            deletes += (access & Access.Delete) != 0 ? step : 0;
        }
    }
}
