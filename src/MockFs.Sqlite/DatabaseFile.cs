using System.Runtime.CompilerServices;
using MockFs.Routing;
using MockFs.Storage;

namespace MockFs.Sqlite;

/// <summary>One of SQLite's files, open in a volume. Each error has the code that SQLite's own file system gives for it.</summary>
internal sealed class DatabaseFile(OpenFile file, string path)
{
    /// <summary>SQLite shares neither deleting nor, on Unix, the lock that .NET takes.</summary>
    public const Access ReadAndWrite = Access.Read | Access.Write;

    private const UnixFileMode Mode = Metadata.ReadBits | UnixFileMode.UserWrite;

    // They belong to the file and not to its name, so that connections contend through any link.
    private static readonly ConditionalWeakTable<Node, FileLocks> AllLocks = [];
    private static readonly ConditionalWeakTable<Node, WalIndex> AllIndexes = [];

    public Volume Volume => file.Volume;

    public string Path => path;

    public FileLocks Locks => field ??= AllLocks.GetValue(file.Node, node => new(Volume, node));

    public WalIndex Index => field ??= AllIndexes.GetOrCreateValue(file.Node);

    public long Length => Volume.Stat(file).Length;

    /// <summary>Whether its log is to stay after the last connection closes, as SQLite's number.</summary>
    public int KeepsWal { get; set; }

    public bool HasMoved
    {
        get
        {
            lock (Volume.Gate)
            {
                return !file.Has(OpenOptions.DeleteOnClose)
                    && (
                        Volume.Find(path, Follow.Always, out var entry, asOwner: true) != Error.None
                        || entry.Node != file.Node
                    );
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
        opened = null!;
        var error =
            volume.Open(
                path,
                new(writes ? ReadAndWrite : Access.Read, options, ReadAndWrite) { Mode = Mode },
                out var file
            ) & ~Error.Injected;
        if (
            error == Error.AccessDenied
            && (flags & OpenFlags.Journals) != 0
            && (flags & OpenFlags.Create) != 0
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

        opened = error == Error.None ? new(file, path) : null!;
        return error == Error.None ? Code.Ok : Code.CannotOpen;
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
}
