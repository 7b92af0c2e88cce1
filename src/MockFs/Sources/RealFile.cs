using Microsoft.Win32.SafeHandles;
using MockFs.Routing;
using MockFs.Storage;

namespace MockFs.Sources;

/// <summary>A real file's bytes. A small file is copied at its first read; a large one is read as needed, with no handle kept open.</summary>
internal sealed class RealFile(string path, Mount? standIn) : ByteSource
{
    private const int LargestCopied = 1024 * 1024;

    public override long Measure() => RealEntry.Read(path, followLinks: true, standIn)?.Length ?? throw Changed("is gone");

    public override ByteSource Pin()
    {
        if (Measure() > LargestCopied)
        {
            return this;
        }

        using var real = RealDisk.Enter(standIn);
        using var stream = new FileStream(Open(), FileAccess.Read, bufferSize: 0);
        var copy = new MemoryStream();
        stream.CopyTo(copy);
        return new Copy(copy.ToArray());
    }

    public override void Read(long offset, Span<byte> buffer)
    {
        using var real = RealDisk.Enter(standIn);
        using var handle = Open();
        while (!buffer.IsEmpty)
        {
            var count = RandomAccess.Read(handle, buffer, offset);
            offset += count > 0 ? count : throw Changed("has become shorter");
            buffer = buffer[count..];
        }
    }

    private SafeFileHandle Open() => File.OpenHandle(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);

    private IOException Changed(string how) =>
        new($"The real file '{path}', which the mock reads lazily, {how}. Mock.Load with lazy: false takes a copy at once.");

    private sealed class Copy(byte[] bytes) : ByteSource
    {
        public override long Measure() => bytes.Length;

        public override void Read(long offset, Span<byte> buffer) => bytes.AsSpan((int)offset, buffer.Length).CopyTo(buffer);
    }
}
