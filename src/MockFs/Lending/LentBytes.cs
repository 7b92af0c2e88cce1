using Microsoft.Win32.SafeHandles;
using MockFs.OnDisk;
using MockFs.Routing;
using MockFs.Storage;

namespace MockFs.Lending;

/// <summary>
/// Reads the files of a real folder for the mock, whatever their modes, and knows which of them SQLite has open. On Unix, closing
/// any handle on a file drops all of the process's locks on it, so one on such a database stays open until SQLite is done. Thread-safe.
/// </summary>
internal sealed class LentBytes
{
    private const string IndexSuffix = "-shm";

    private readonly List<string> databases = [];
    private readonly Dictionary<Identity, SafeFileHandle> keptOpen = [];

    /// <summary>The path of a database that is open, if there is one.</summary>
    public string? OpenDatabase
    {
        get
        {
            lock (databases)
            {
                return databases.FirstOrDefault();
            }
        }
    }

    /// <summary>See <see cref="ILoan.TrackDatabase"/>.</summary>
    public IDisposable TrackDatabase(string path)
    {
        lock (databases)
        {
            databases.Add(path);
        }

        return new Ending(() =>
        {
            lock (databases)
            {
                databases.Remove(path);
                if (databases.Count == 0)
                {
                    keptOpen.Values.ToList().ForEach(handle => handle.Dispose());
                    keptOpen.Clear();
                }
            }
        });
    }

    /// <summary>Whether a file is the shared memory of an open database, which is locked and holds no data.</summary>
    public bool IsIndex(string path) =>
        path.EndsWith(IndexSuffix, StringComparison.Ordinal) && IsOpen(path[..^IndexSuffix.Length]);

    /// <summary>A file's bytes, or null if they are the same as some others. A change can keep a file's time and length.</summary>
    public Content? ReadUnlessSame(Surveyed file, Content? others, OpenedModes modes)
    {
        if (file.Proof is not null)
        {
            modes.OpenToRead(file.Path, file.Real);
        }

        var isKept = IsOpen(file.Path) || IsIndex(file.Path);
        var handle = isKept ? KeepOpen(file) : TryOpen(file.Path);
        using var closing = isKept ? null : handle;
        if (handle is null)
        {
            // A child has just removed it.
            return others is null ? new() : null;
        }

        var bytes = Content.Of(new HandleBytes(handle), RandomAccess.GetLength(handle));
        return others is not null && bytes.HasSameBytes(others.Clone())
            ? null
            : bytes.CopyToMemory();
    }

    private static SafeFileHandle? TryOpen(string path)
    {
        try
        {
            return RealDisk.Run(() => Disk.Open(path));
        }
        catch (IOException exception)
            when (exception is FileNotFoundException or DirectoryNotFoundException)
        {
            return null;
        }
    }

    private bool IsOpen(string path)
    {
        lock (databases)
        {
            return databases.Contains(path, FullPaths.Comparer);
        }
    }

    private SafeFileHandle? KeepOpen(Surveyed file)
    {
        lock (databases)
        {
            if (!keptOpen.ContainsKey(file.Real.Identity) && TryOpen(file.Path) is { } handle)
            {
                keptOpen[file.Real.Identity] = handle;
            }

            return keptOpen.GetValueOrDefault(file.Real.Identity);
        }
    }

    /// <summary>Its length is the one at first. If a child shortens the file meanwhile, the rest reads as zeros.</summary>
    private sealed class HandleBytes(SafeFileHandle handle) : ByteSource
    {
        private readonly long length = RandomAccess.GetLength(handle);

        public override long Measure() => length;

        public override void Read(long offset, Span<byte> buffer)
        {
            while (
                !buffer.IsEmpty && RandomAccess.Read(handle, buffer, offset) is > 0 and var count
            )
            {
                buffer = buffer[count..];
                offset += count;
            }

            buffer.Clear();
        }
    }
}
