using System.Buffers;
using Microsoft.Win32.SafeHandles;
using MockFs.OnDisk;
using MockFs.Routing;
using MockFs.Storage;

namespace MockFs.Suite;

/// <summary>One version of a real file, as the content of its copy in memory. Reading is refused once the disk has another version.</summary>
internal sealed class DiskBytes(string path, DiskEntry version) : ByteSource
{
    private const int PieceLength = 64 * 1024;

    public override bool MayChange => true;

    public override long Measure() => version.Length;

    public override void Read(long offset, Span<byte> buffer)
    {
        using var handle = TryOpen();
        Read(handle, offset, buffer);
    }

    public override ByteSource Lease() => TryOpen() is { } handle ? new Reader(this, handle) : this;

    /// <summary>All the bytes, in memory. Null if they cannot be had any more.</summary>
    public Content? TryLoad()
    {
        using var handle = TryOpen();
        var content = new Content();
        var buffer = ArrayPool<byte>.Shared.Rent(PieceLength);
        var isWhole = handle is not null;
        while (isWhole && content.Length < version.Length)
        {
            var length = (int)Math.Min(PieceLength, version.Length - content.Length);
            var piece = buffer.AsSpan(0, length);
            isWhole = TryRead(handle!, content.Length, piece);
            content.Write(content.Length, piece, long.MaxValue);
        }

        ArrayPool<byte>.Shared.Return(buffer);
        return isWhole ? content : null;
    }

    private SafeFileHandle? TryOpen()
    {
        try
        {
            return RealDisk.Run(() => Disk.Open(path));
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }

    private void Read(SafeFileHandle? handle, long offset, Span<byte> buffer)
    {
        if (handle is not null && TryRead(handle, offset, buffer))
        {
            return;
        }

        var isUnchanged = version.IsSameVersion(Disk.Host.Look(path));
        var conflict = isUnchanged ? Conflict.Unreadable(path) : Conflict.BytesChanged(path);
        Refusals.ThrowIfReceived(path, conflict.Message);
        throw new IOException(conflict.Message);
    }

    private bool TryRead(SafeFileHandle handle, long offset, Span<byte> buffer)
    {
        while (!buffer.IsEmpty)
        {
            var count = RandomAccess.Read(handle, buffer, offset);
            if (count <= 0)
            {
                return false;
            }

            buffer = buffer[count..];
            offset += count;
        }

        return version.IsSameVersion(Disk.Host.Look(handle.DangerousGetHandle()));
    }

    private sealed class Reader(DiskBytes file, SafeFileHandle handle) : ByteSource, IDisposable
    {
        public override long Measure() => file.Measure();

        public override void Read(long offset, Span<byte> buffer) =>
            file.Read(handle, offset, buffer);

        public void Dispose() => handle.Dispose();
    }
}
