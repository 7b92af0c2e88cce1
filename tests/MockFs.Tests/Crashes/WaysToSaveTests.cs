using System.IO.MemoryMappedFiles;

namespace MockFs.Tests.Crashes;

/// <summary>A save is safe if every crash leaves the old content or the new. Each verdict is argued from the rules in docs/crashes.md.</summary>
[TestClass]
public class WaysToSaveTests
{
    private const bool Safe = true,
        Unsafe = false;

    // Three sectors each.
    private static readonly byte[] Old = [.. Enumerable.Repeat((byte)'o', 10_000)];
    private static readonly byte[] New = [.. Enumerable.Repeat((byte)'n', 10_000)];

    private static readonly (string Way, bool Kill, bool PowerLoss, Action Save)[] Table =
    [
        // The open empties the file, and that is a finished operation.
        ("write in place", Unsafe, Unsafe, () => File.WriteAllBytes("file", New)),
        ("write in place and flush", Unsafe, Unsafe, () => WriteAndFlush("file")),
        (
            "copy a flushed file over it",
            Unsafe,
            Unsafe,
            Steps(() => WriteAndFlush("temp"), () => File.Copy("temp", "file", overwrite: true))
        ),
        // Between the two calls there is no file.
        (
            "delete, then move",
            Unsafe,
            Unsafe,
            Steps(() => WriteAndFlush("temp"), () => File.Delete("file"), MoveIntoPlace)
        ),
        // A kill can cut the write short, and a power loss keeps any of its three sectors.
        ("overwrite with one write", Unsafe, Unsafe, () =>
            Use("file", FileMode.Open, stream => stream.Write(New))
        ),
        // A kill keeps the bytes before the rename. A power loss can keep the rename and the length without them.
        (
            "move without a flush",
            Safe,
            Unsafe,
            Steps(() => File.WriteAllBytes("temp", New), MoveIntoPlace)
        ),
        (
            "move after flushing only the stream's buffer",
            Safe,
            Unsafe,
            Steps(() => Use("temp", FileMode.Create, stream =>
                    {
                        stream.Write(New);
                        stream.Flush();
                    }), MoveIntoPlace)
        ),
        (
            "flush after the move",
            Safe,
            Unsafe,
            Steps(
                () => File.WriteAllBytes("temp", New),
                MoveIntoPlace,
                () => Use("file", FileMode.Open, stream => stream.Flush(true))
            )
        ),
        (
            "move a copy of a flushed file",
            Safe,
            Unsafe,
            Steps(() => WriteAndFlush("first"), () => File.Copy("first", "temp"), MoveIntoPlace)
        ),
        (
            "flush below a writer that still buffers",
            Safe,
            Unsafe,
            Steps(FlushTooEarly, MoveIntoPlace)
        ),
        // The bytes are saved before the rename, and the rename is atomic.
        ("flush, then move", Safe, Safe, Steps(() => WriteAndFlush("temp"), MoveIntoPlace)),
        (
            "flush, then replace",
            Safe,
            Safe,
            Steps(() => WriteAndFlush("temp"), () => File.Replace("temp", "file", null))
        ),
        (
            "write through, then move",
            Safe,
            Safe,
            Steps(
                () =>
                    Use(
                        "temp",
                        FileMode.Create,
                        stream => stream.Write(New),
                        FileOptions.WriteThrough
                    ),
                MoveIntoPlace
            )
        ),
        (
            "flush a handle, then move",
            Safe,
            Safe,
            Steps(
                () => Use("temp", FileMode.Create, stream => WriteBackwards(stream.SafeFileHandle)),
                MoveIntoPlace
            )
        ),
        (
            "write asynchronously, flush, then move",
            Safe,
            Safe,
            Steps(
                () => Use("temp", FileMode.Create, WriteAsynchronously, FileOptions.Asynchronous),
                MoveIntoPlace
            )
        ),
        ("flush a view, then move", Safe, Safe, Steps(WriteThroughAView, MoveIntoPlace)),
        (
            "flush a copy, then move",
            Safe,
            Safe,
            Steps(
                () => File.WriteAllBytes("first", New),
                () => File.Copy("first", "temp"),
                () => Use("temp", FileMode.Open, stream => stream.Flush(true)),
                MoveIntoPlace
            )
        ),
    ];

    public static IEnumerable<(string Way, CrashKind Kind, bool IsSafe)> Cases =>
        Table.SelectMany(row =>
            new[]
            {
                (row.Way, CrashKind.Kill, row.Kill),
                (row.Way, CrashKind.PowerLoss, row.PowerLoss),
            }
        );

    [TestMethod]
    [DynamicData(nameof(Cases))]
    public void Each_way_gets_its_verdict(string way, CrashKind kind, bool isSafe)
    {
        using var box = new Sandbox(new() { ["file"] = Old }, new() { Crashable = true });
        Table.Single(row => row.Way == way).Save();
        box.Fs.ReadAllBytes("file").ShouldBe(New);

        if (isSafe)
        {
            var result = Check();
            (result.IsComplete, result.Runs >= 2).ShouldBe((true, true));
        }
        else
        {
            Should
                .Throw<MockCheckException>(Check)
                .InnerException.ShouldBeOfType<ShouldAssertException>();
        }

        MockCheck Check() =>
            box.Fs.CheckCrashes(
                _ =>
                    (
                        File.Exists("file")
                        && File.ReadAllBytes("file") is var bytes
                        && (bytes.SequenceEqual(Old) || bytes.SequenceEqual(New))
                    ).ShouldBeTrue(),
                new() { Kind = kind }
            );
    }

    private static Action Steps(params Action[] steps) =>
        () => Array.ForEach(steps, step => step());

    private static void MoveIntoPlace() => File.Move("temp", "file", overwrite: true);

    private static void Use(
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
        use(stream);
    }

    private static void WriteAndFlush(string path) => Use(path, FileMode.Create, stream =>
        {
            stream.Write(New);
            stream.Flush(flushToDisk: true);
        });

    private static void FlushTooEarly() => Use("temp", FileMode.Create, stream =>
        {
            using var writer = new StreamWriter(stream, bufferSize: 20_000);
            writer.Write(new string('n', New.Length));
            stream.Flush(flushToDisk: true);
        });

    private static void WriteBackwards(Microsoft.Win32.SafeHandles.SafeFileHandle handle)
    {
        RandomAccess.Write(handle, New.AsSpan(5000), 5000);
        RandomAccess.Write(handle, New.AsSpan(..5000), 0);
        RandomAccess.FlushToDisk(handle);
    }

    private static void WriteAsynchronously(FileStream stream)
    {
        stream.WriteAsync(New).AsTask().GetAwaiter().GetResult();
        stream.Flush(flushToDisk: true);
    }

    private static void WriteThroughAView()
    {
        using var map = MemoryMappedFile.CreateFromFile(
            "temp",
            FileMode.CreateNew,
            null,
            New.Length
        );
        using var view = map.CreateViewAccessor(0, New.Length);
        view.WriteArray(0, New, 0, New.Length);
        view.Flush();
    }
}
