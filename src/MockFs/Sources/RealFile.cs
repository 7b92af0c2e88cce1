using System.Buffers;
using Microsoft.Win32.SafeHandles;
using MockFs.OnDisk;
using MockFs.Routing;
using MockFs.Storage;

namespace MockFs.Sources;

/// <summary>A real file's bytes. A small file is copied once more than its head is read; a large one is read as needed.</summary>
internal sealed class RealFile(string path, bool throughSuite = true) : ByteSource
{
    private const int LargestCopied = 1024 * 1024;

    /// <summary>What a <see cref="FileStream"/> asks for at first.</summary>
    private const int HeadLength = 4096;

    /// <summary>
    /// How many real files are kept open, in the whole process. Further readers open theirs for each call.
    /// </summary>
    private const int MostHeldOpen = 32;

    private static int heldOpen;

    public override bool MayChange => true;

    public override long Measure() =>
        RealEntry.Read(path, followLinks: true, throughSuite)?.Length ?? throw Changed("is gone");

    public override ByteSource Pin(long length, long end)
    {
        if (length > LargestCopied)
        {
            return this;
        }

        using var handle = Open();
        length = RandomAccess.GetLength(handle);
        if (length > LargestCopied)
        {
            return this;
        }

        // A kernel's file has bytes though its length is zero.
        if (length == 0)
        {
            using var stream = new FileStream(handle, FileAccess.Read, bufferSize: 0);
            var all = new MemoryStream();
            stream.CopyTo(all);
            return new Copy(all.ToArray(), all.Length, null);
        }

        var isHead = end <= HeadLength && length > HeadLength;
        var bytes = GC.AllocateUninitializedArray<byte>(isHead ? HeadLength : (int)length);
        var count = ReadAtLeast(handle, 0, bytes, bytes.Length);
        return isHead && count == HeadLength
            ? new Copy(bytes, length, this)
            : new Copy(bytes, count, null);
    }

    public override void Read(long offset, Span<byte> buffer)
    {
        using var handle = Open();
        Fill(handle, offset, buffer, buffer.Length);
    }

    public override ByteSource Lease()
    {
        // A handle would keep a file in the suite's overlay from being deleted under Windows' rules.
        if (SuiteDisk.Mount is null && Volatile.Read(ref heldOpen) < MostHeldOpen)
        {
            return new Reader(this, Open());
        }

        return this;
    }

    /// <summary>Returns less than <paramref name="least"/> only at the end of the file.</summary>
    private static int ReadAtLeast(SafeFileHandle handle, long offset, Span<byte> buffer, int least)
    {
        var total = 0;
        while (total < least)
        {
            var count = RandomAccess.Read(handle, buffer[total..], offset + total);
            if (count == 0)
            {
                break;
            }

            total += count;
        }

        return total;
    }

    private int Fill(SafeFileHandle handle, long offset, Span<byte> buffer, int least)
    {
        var count = ReadAtLeast(handle, offset, buffer, least);
        return count >= least ? count : throw Changed("has become shorter");
    }

    private SafeFileHandle Open()
    {
        try
        {
            return RealDisk.Run(() => Disk.Open(path), throughSuite);
        }
        catch (IOException exception)
            when (exception is FileNotFoundException or DirectoryNotFoundException)
        {
            throw Changed("is gone");
        }
    }

    private IOException Changed(string how) =>
        new(
            $"The real file '{path}', which the mock reads lazily, {how}. Mock.Load with lazy: false takes a copy at once."
        );

    /// <summary>All the bytes, or only the head if there is a <paramref name="rest"/>.</summary>
    private sealed class Copy(byte[] bytes, long total, RealFile? rest) : ByteSource
    {
        public override bool IsPartlyPinned => rest is not null;

        public override long Measure() => total;

        public override ByteSource Pin(long length, long end) =>
            rest is null || end <= HeadLength ? this : rest.Pin(length, end);

        public override void Read(long offset, Span<byte> buffer) =>
            bytes.AsSpan((int)offset, buffer.Length).CopyTo(buffer);
    }

    /// <summary>Keeps the file open for one of the mock's handles, and reads ahead of short calls that come in order.</summary>
    private sealed class Reader : ByteSource, IDisposable
    {
        private const int WindowLength = 64 * 1024;

        private readonly RealFile file;
        private readonly SafeFileHandle handle;
        private readonly byte[] window = ArrayPool<byte>.Shared.Rent(WindowLength);
        private long windowStart;
        private int windowCount;
        private long next = -1;

        public Reader(RealFile file, SafeFileHandle handle)
        {
            this.file = file;
            this.handle = handle;
            Interlocked.Increment(ref heldOpen);
        }

        public override long Measure() => file.Measure();

        public override void Read(long offset, Span<byte> buffer)
        {
            var isInOrder = offset == next;
            next = offset + buffer.Length;
            if (offset < windowStart || next > windowStart + windowCount)
            {
                if (!isInOrder || buffer.Length > WindowLength / 4)
                {
                    file.Fill(handle, offset, buffer, buffer.Length);
                    return;
                }

                // The window is empty if the read throws.
                windowStart = offset;
                windowCount = 0;
                windowCount = file.Fill(handle, offset, window, buffer.Length);
            }

            window.AsSpan((int)(offset - windowStart), buffer.Length).CopyTo(buffer);
        }

        public void Dispose()
        {
            handle.Dispose();
            ArrayPool<byte>.Shared.Return(window);
            Interlocked.Decrement(ref heldOpen);
        }
    }
}
