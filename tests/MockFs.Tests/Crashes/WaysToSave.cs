using System.IO.MemoryMappedFiles;

namespace MockFs.Tests.Crashes;

/// <summary>A way is safe if every crash leaves the old content or the new.</summary>
internal sealed record Way(
    string Name,
    bool IsSafeFromKills,
    bool IsSafeFromPowerLoss,
    params Action[] Steps
);

/// <summary>Ways to give "file", in the current directory, new content. Each verdict is argued from the rules in docs/crashes.md.</summary>
/// <param name="content">The new content, of several sectors.</param>
/// <param name="pause">Is called after each operation.</param>
internal sealed class WaysToSave(byte[] content, Action pause)
{
    private const bool Safe = true;
    private const bool Unsafe = false;

    public Way[] All =>
        [
            // The open empties the file, and that is a finished operation.
            new("write in place", Unsafe, Unsafe, () => Write("file")),
            new("write in place and flush", Unsafe, Unsafe, () => WriteAndFlush("file")),
            new(
                "copy a flushed file over it",
                Unsafe,
                Unsafe,
                () => WriteAndFlush("temp"),
                () => File.Copy("temp", "file", overwrite: true)
            ),
            // Between the two calls there is no file.
            new(
                "delete, then move",
                Unsafe,
                Unsafe,
                () => WriteAndFlush("temp"),
                () => File.Delete("file"),
                MoveIntoPlace
            ),
            // A kill can cut the write short, and a power loss keeps any of its sectors.
            new("overwrite with one write", Unsafe, Unsafe, () =>
                Use("file", FileMode.Open, stream => stream.Write(content))
            ),
            // A kill keeps the bytes before the rename. A power loss can keep the rename without them.
            new("move without a flush", Safe, Unsafe, () => Write("temp"), MoveIntoPlace),
            new(
                "move after flushing only the stream's buffer",
                Safe,
                Unsafe,
                FlushOnlyTheBuffer,
                MoveIntoPlace
            ),
            new(
                "flush after the move",
                Safe,
                Unsafe,
                () => Write("temp"),
                MoveIntoPlace,
                () => Flush("file")
            ),
            new(
                "move a copy of a flushed file",
                Safe,
                Unsafe,
                () => WriteAndFlush("first"),
                () => File.Copy("first", "temp"),
                MoveIntoPlace
            ),
            new(
                "flush below a writer that still buffers",
                Safe,
                Unsafe,
                FlushTooEarly,
                MoveIntoPlace
            ),
            // Each of these saves only its own range.
            new(
                "write through the last part, then move",
                Safe,
                Unsafe,
                () => Write("temp"),
                WriteLastByteThrough,
                MoveIntoPlace
            ),
            new(
                "flush a view of the first part, then move",
                Safe,
                Unsafe,
                () => Write("temp"),
                FlushViewOfFirstByte,
                MoveIntoPlace
            ),
            // The bytes are saved before the rename, and the rename is atomic.
            new("flush, then move", Safe, Safe, () => WriteAndFlush("temp"), MoveIntoPlace),
            new(
                "flush, move, then flush",
                Safe,
                Safe,
                () => WriteAndFlush("temp"),
                MoveIntoPlace,
                () => Flush("file")
            ),
            new(
                "flush, then replace",
                Safe,
                Safe,
                () => WriteAndFlush("temp"),
                () => File.Replace("temp", "file", null)
            ),
            new("write through, then move", Safe, Safe, WriteThrough, MoveIntoPlace),
            new("flush a handle, then move", Safe, Safe, WriteBackwards, MoveIntoPlace),
            new(
                "write asynchronously, flush, then move",
                Safe,
                Safe,
                WriteAsynchronously,
                MoveIntoPlace
            ),
            new("flush a view, then move", Safe, Safe, WriteThroughAView, MoveIntoPlace),
            new(
                "flush a copy, then move",
                Safe,
                Safe,
                () => Write("first"),
                () => File.Copy("first", "temp"),
                () => Flush("temp"),
                MoveIntoPlace
            ),
        ];

    public void Save(string name)
    {
        foreach (var step in All.Single(way => way.Name == name).Steps)
        {
            step();
            pause();
        }
    }

    private static void MoveIntoPlace() => File.Move("temp", "file", overwrite: true);

    private static void Flush(string path)
    {
        using var stream = File.OpenWrite(path);
        stream.Flush(flushToDisk: true);
    }

    private static void FlushViewOfFirstByte()
    {
        using var map = MemoryMappedFile.CreateFromFile("temp");
        using var view = map.CreateViewAccessor(0, 1);
        view.Flush();
    }

    private void Use(
        string path,
        FileMode mode,
        Action<FileStream> use,
        FileOptions options = FileOptions.None
    )
    {
        using var stream = new FileStream(
            path,
            mode,
            FileAccess.ReadWrite,
            FileShare.None,
            4096,
            options
        );
        pause();
        use(stream);
    }

    private void Write(string path) => File.WriteAllBytes(path, content);

    private void WriteAndFlush(string path) => Use(path, FileMode.Create, stream =>
        {
            stream.Write(content);
            pause();
            stream.Flush(flushToDisk: true);
        });

    private void FlushOnlyTheBuffer() => Use("temp", FileMode.Create, stream =>
        {
            stream.Write(content);
            stream.Flush();
        });

    private void FlushTooEarly() => Use("temp", FileMode.Create, stream =>
        {
            using var writer = new StreamWriter(stream, bufferSize: 2 * content.Length);
            writer.Write(new string((char)content[0], content.Length));
            stream.Flush(flushToDisk: true);
        });

    private void WriteThrough() =>
        Use("temp", FileMode.Create, stream => stream.Write(content), FileOptions.WriteThrough);

    private void WriteLastByteThrough() =>
        Use(
            "temp",
            FileMode.Open,
            stream =>
                RandomAccess.Write(stream.SafeFileHandle, content.AsSpan(^1), content.Length - 1),
            FileOptions.WriteThrough
        );

    private void WriteBackwards() => Use("temp", FileMode.Create, stream =>
        {
            var half = content.Length / 2;
            RandomAccess.Write(stream.SafeFileHandle, content.AsSpan(half), half);
            pause();
            RandomAccess.Write(stream.SafeFileHandle, content.AsSpan(..half), 0);
            pause();
            RandomAccess.FlushToDisk(stream.SafeFileHandle);
        });

    private void WriteAsynchronously() =>
        Use(
            "temp",
            FileMode.Create,
            stream =>
            {
                stream.WriteAsync(content).AsTask().GetAwaiter().GetResult();
                stream.Flush(flushToDisk: true);
            },
            FileOptions.Asynchronous
        );

    private void WriteThroughAView()
    {
        using var map = MemoryMappedFile.CreateFromFile(
            "temp",
            FileMode.CreateNew,
            null,
            content.Length
        );
        using var view = map.CreateViewAccessor(0, content.Length);
        view.WriteArray(0, content, 0, content.Length);
        pause();
        view.Flush();
    }
}
