using System.Runtime.CompilerServices;
using MockFs.Routing;
using MockFs.Storage;

namespace MockFs.Sqlite;

/// <summary>One of SQLite's files, open in a volume. Each error has the code that SQLite's own file system gives for it.</summary>
internal sealed class DatabaseFile(OpenFile file, string path, bool isLog)
{
    /// <summary>
    /// What SQLite opens a file for, and what it shares. It does not share deleting, and on Unix it
    /// takes no lock as .NET does.
    /// </summary>
    public const Access ReadAndWrite = Access.Read | Access.Write;

    private const UnixFileMode PrivateMode = UnixFileMode.UserRead | UnixFileMode.UserWrite;
    private const UnixFileMode UsualMode = Metadata.ReadBits | UnixFileMode.UserWrite;

    /// <summary><c>SQLITE_MAX_MMAP_SIZE</c>, as it is by default.</summary>
    private const long MostMapped = 0x7fff_0000;

    // Locks and indexes belong to the file and not to its name, so that connections contend through
    // any link.
    private static readonly ConditionalWeakTable<Node, FileLocks> AllLocks = [];
    private static readonly ConditionalWeakTable<Node, WalIndex> AllIndexes = [];

    private int resetsBefore = file.Volume.Resets;
    private bool usesLog = isLog;
    private long mapSize;

    /// <summary>Not zero if its log is to stay after the last connection closes.</summary>
    private int keepsWal;

    public Volume Volume => file.Volume;

    public string Path => path;

    public FileLocks Locks => field ??= AllLocks.GetValue(file.Node, node => new(Volume, node));

    public WalIndex Index => field ??= JoinIndex();

    /// <summary>
    /// Whether the mock has been reset since this file began to use a log. A reset takes the log
    /// away. A connection that went on, or only closed, would write the old one into the restored
    /// database.
    /// </summary>
    public bool IsCutOff => usesLog && resetsBefore != Volume.Resets;

    public UnixFileMode Mode => Volume.Stat(file).Metadata.Mode & Metadata.DirectoryMode;

    public long Length => Volume.Stat(file).Length;

    public bool HasMoved
    {
        get
        {
            lock (Volume.Gate)
            {
                if (file.Has(OpenOptions.DeleteOnClose))
                {
                    return false;
                }

                var error = Volume.Find(path, Follow.Always, out var entry, asOwner: true);
                return error != Error.None || entry.Node != file.Node;
            }
        }
    }

    /// <summary>A file that cannot be written is opened for reading, and the flags then say so.</summary>
    public static Code Open(
        Volume volume,
        string path,
        ref OpenFlags flags,
        out DatabaseFile opened
    )
    {
        var writes = (flags & OpenFlags.ReadWrite) != 0;
        var options =
            OpenOptions.RefuseDirectory
            | ((flags & OpenFlags.Create) != 0 ? OpenOptions.Create : 0)
            | ((flags & OpenFlags.Exclusive) != 0 ? OpenOptions.MustCreate : 0)
            | ((flags & OpenFlags.DeleteOnClose) != 0 ? OpenOptions.DeleteOnClose : 0);
        var exactMode = ExactModeOf(volume, path, flags);
        opened = null!;
        var request = new OpenRequest(writes ? ReadAndWrite : Access.Read, options, ReadAndWrite)
        {
            Mode = exactMode ?? UsualMode,
        };
        var error = volume.Open(path, request, out var file) & ~Error.Injected;
        if (error == Error.None && exactMode is not null)
        {
            SetModeIfNew(file, exactMode.Value);
        }

        var makesJournal = (flags & OpenFlags.Journals) != 0 && (flags & OpenFlags.Create) != 0;
        if (
            error == Error.AccessDenied
            && makesJournal
            && volume.Rules != Rules.Windows
            && volume.KindAt(path) is null
        )
        {
            return Code.ReadOnlyDirectory;
        }

        if (error != Error.None && writes && (flags & OpenFlags.Exclusive) == 0)
        {
            flags = (flags & ~(OpenFlags.ReadWrite | OpenFlags.Create)) | OpenFlags.ReadOnly;
            error = volume.Open(
                path,
                new(Access.Read, OpenOptions.RefuseDirectory, ReadAndWrite),
                out file
            );
        }

        if (error != Error.None)
        {
            return Code.CannotOpen;
        }

        opened = new(file, path, flags.HasFlag(OpenFlags.Log));
        return Code.Ok;
    }

    /// <summary>On Unix, SQLite gives the files beside a database that one's mode, whatever the umask.</summary>
    public static void SetModeIfNew(OpenFile file, UnixFileMode mode)
    {
        if (
            file.WasCreated
            && file.Volume.Rules != Rules.Windows
            && file.Volume.Stat(file).Metadata.Mode != mode
        )
        {
            file.Volume.CopyMetadata(file, new() { Mode = mode });
        }
    }

    /// <summary>The system gives no lock for writing on a file that is open for reading.</summary>
    public Code Lock(LockLevel level) =>
        level > LockLevel.Shared && (file.Access & Access.Write) == 0
            ? Code.LockError
            : Locks.Raise(this, level);

    /// <summary>Returns the new setting. A negative one only asks.</summary>
    public int SetKeepsWal(int wanted)
    {
        if (wanted >= 0)
        {
            keepsWal = wanted;
        }

        return keepsWal;
    }

    /// <summary>Returns the old limit. A negative one only asks.</summary>
    public long ExchangeMapSize(long wanted)
    {
        var old = mapSize;
        mapSize = wanted < 0 ? old : Math.Min(wanted, MostMapped);
        return old;
    }

    public Code Read(Span<byte> buffer, long offset)
    {
        if (!Handles.MayRead(file))
        {
            return Code.ReadError;
        }

        var error = Volume.Read(file, offset, buffer, out var count) & ~Error.Injected;
        if (error != Error.None)
        {
            return error == Error.DeviceFailure && Volume.Rules != Rules.Windows
                ? Code.CorruptFileSystem
                : Code.ReadError;
        }

        buffer[count..].Clear();
        return count == buffer.Length ? Code.Ok : Code.ShortRead;
    }

    public Code Write(ReadOnlySpan<byte> bytes, long offset) =>
        (Volume.Write(file, offset, bytes, out var count) & ~Error.Injected) switch
        {
            Error.None when count == bytes.Length => Code.Ok,
            Error.None or Error.NoSpace => Code.Full,
            _ => Code.WriteError,
        };

    public Code Truncate(long length) =>
        Volume.SetLength(file, length) == Error.None ? Code.Ok : Code.TruncateError;

    public Code Sync() => Volume.Flush(file) == Error.None ? Code.Ok : Code.SyncError;

    public Code Close()
    {
        Locks.Lower(this, LockLevel.None);
        Handles.Close(file);
        return Code.Ok;
    }

    /// <summary>Null for a file that gets the usual mode, less the umask.</summary>
    private static UnixFileMode? ExactModeOf(Volume volume, string path, OpenFlags flags)
    {
        if (flags.HasFlag(OpenFlags.DeleteOnClose))
        {
            return PrivateMode;
        }

        if ((flags & (OpenFlags.MainJournal | OpenFlags.Log)) == 0 || volume.Rules == Rules.Windows)
        {
            return null;
        }

        lock (volume.Gate)
        {
            var database = path.AsSpan(0, Math.Max(0, path.LastIndexOf('-')));
            return volume.Find(database, Follow.Always, out var entry, asOwner: true) == Error.None
                ? entry.Node.Metadata.Mode & Metadata.DirectoryMode
                : null;
        }
    }

    private WalIndex JoinIndex()
    {
        lock (Volume.Gate)
        {
            usesLog = true;
            resetsBefore = Volume.Resets;
            if (!AllIndexes.TryGetValue(file.Node, out var index) || index.Resets != Volume.Resets)
            {
                index = new(Volume.Resets);
                AllIndexes.AddOrUpdate(file.Node, index);
            }

            return index;
        }
    }
}
