using System.Runtime.InteropServices;
using MockFs.Storage;

namespace MockFs.Sqlite;

/// <summary>
/// The memory that a database's connections share in WAL mode, and its locks. SQLite builds it again from the log whenever a
/// first connection opens, so the <c>-shm</c> file in the mock has only its name and length.
/// </summary>
/// <param name="resets">How often the volume had been reset when it was made.</param>
internal sealed unsafe class WalIndex(int resets)
{
    private readonly List<nint> regions = [];

    /// <summary>For each connection, a bit for each slot that it holds.</summary>
    private readonly Dictionary<DatabaseFile, (int Shared, int Exclusive)> users = [];
    private OpenFile? file;

    public int Resets => resets;

    public Code Map(DatabaseFile user, int region, int size, bool mayExtend, out nint address)
    {
        address = 0;
        lock (user.Volume.Gate)
        {
            if (file is null && !Open(user))
            {
                return Code.CannotOpen;
            }

            users.TryAdd(user, default);
            if (mayExtend && region >= regions.Count)
            {
                while (regions.Count <= region)
                {
                    regions.Add((nint)NativeMemory.AllocZeroed((nuint)size));
                }

                _ = user.Volume.SetLength(file!, (long)regions.Count * size);
            }

            address = regions.ElementAtOrDefault(region);
            return Code.Ok;
        }
    }

    public Code Lock(DatabaseFile user, int first, int count, SlotFlags flags)
    {
        var slots = ((1 << count) - 1) << first;
        var isExclusive = (flags & SlotFlags.Exclusive) != 0;
        lock (user.Volume.Gate)
        {
            var own = users.GetValueOrDefault(user);
            if ((flags & SlotFlags.Unlock) != 0)
            {
                users[user] = (own.Shared & ~slots, own.Exclusive & ~slots);
                return Code.Ok;
            }

            foreach (var (other, held) in users)
            {
                var conflicting = isExclusive ? held.Exclusive | held.Shared : held.Exclusive;
                if (other != user && (slots & conflicting) != 0)
                {
                    return Code.Busy;
                }
            }

            users[user] = isExclusive
                ? (own.Shared, own.Exclusive | slots)
                : (own.Shared | slots, own.Exclusive);
            return Code.Ok;
        }
    }

    public Code Leave(DatabaseFile user, bool deletes)
    {
        lock (user.Volume.Gate)
        {
            if (users.Remove(user) && users.Count == 0 && file is { } last)
            {
                foreach (var region in regions)
                {
                    NativeMemory.Free((void*)region);
                }

                regions.Clear();
                file = null;
                user.Volume.Close(last);
                if (deletes && !user.IsCutOff)
                {
                    user.Volume.Unlink(PathOf(user));
                }
            }

            return Code.Ok;
        }
    }

    private static string PathOf(DatabaseFile user) => user.Path + "-shm";

    private bool Open(DatabaseFile user)
    {
        var request = new OpenRequest(
            DatabaseFile.ReadAndWrite,
            OpenOptions.Create | OpenOptions.RefuseDirectory,
            DatabaseFile.ReadAndWrite
        );
        var isOpen = user.Volume.Open(PathOf(user), request, out var opened) == Error.None;
        if (isOpen)
        {
            DatabaseFile.SetModeIfNew(opened, user.Mode);
        }
        else
        {
            // A read-only index is as good, since nothing is kept in the file.
            request = new(Access.Read, OpenOptions.RefuseDirectory, DatabaseFile.ReadAndWrite);
            isOpen = user.Volume.Open(PathOf(user), request, out opened) == Error.None;
        }

        if (!isOpen)
        {
            return false;
        }

        // The lock is let go while a test's Before runs, so another connection may have come first.
        if (file is not null)
        {
            user.Volume.Close(opened);
        }

        file ??= opened;
        return true;
    }
}
