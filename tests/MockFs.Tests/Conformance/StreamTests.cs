using Microsoft.Win32.SafeHandles;

namespace MockFs.Tests.Conformance;

[TestClass]
public sealed class StreamTests
{
    private static readonly byte[] Digits = "0123456789"u8.ToArray();

    [TestMethod]
    public void Every_mode_and_access_opens_every_kind_of_path() =>
        Oracle.Compare(t =>
        {
            foreach (var mode in Enum.GetValues<FileMode>())
            {
                foreach (var access in Enum.GetValues<FileAccess>())
                {
                    var dir = $"{mode}-{access}";
                    t.Make($"{dir}/file", $"{dir}/locked", $"{dir}/dir/");
                    File.SetAttributes(t[$"{dir}/locked"], FileAttributes.ReadOnly);
                    foreach (
                        var name in new[]
                        {
                            "file",
                            "locked",
                            "dir",
                            "new",
                            "missing/x",
                            "file/x",
                            "file/",
                        }
                    )
                    {
                        t.Case = Situation.Of(t[$"{dir}/{name}"]);
                        t.Step(
                            () => new FileStream(t[$"{dir}/{name}"], mode, access),
                            $"new FileStream {name} {mode} {access}"
                        );
                    }
                }
            }
        });

    [TestMethod]
    public void Every_option_reads_and_writes() =>
        Oracle.Compare(t =>
        {
            foreach (
                var option in Enum.GetValues<FileOptions>()
                    .Where(option => option != FileOptions.Encrypted)
            )
            {
                var path = t[$"{option}"];
                using (
                    var stream = new FileStream(
                        path,
                        FileMode.Create,
                        FileAccess.ReadWrite,
                        FileShare.Read,
                        4,
                        option
                    )
                )
                {
                    stream.Write(Digits);
                    t.Step(
                        () =>
                            (
                                stream.IsAsync,
                                stream.Seek(3, SeekOrigin.Begin),
                                stream.ReadByte(),
                                File.Exists(path)
                            ),
                        $"use with {option}"
                    );
                }

                t.Step(() => File.Exists(path), $"exists after {option}");
            }
        });

    [TestMethod]
    public void Every_constructor_gives_the_same_stream() =>
        Oracle.Compare(t =>
        {
            var path = t["file"];
            t.Make("file");
            t.Step(() => new FileStream(path, FileMode.Open));
            t.Step(() =>
                new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.Inheritable)
            );
            t.Step(() => new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.Read, 0));
            t.Step(() =>
                new FileStream(
                    path,
                    FileMode.Open,
                    FileAccess.Read,
                    FileShare.Read,
                    1,
                    useAsync: true
                )
            );
            t.Step(() => new FileStream(File.OpenHandle(path), FileAccess.Read));
            t.Step(() => new FileStream(File.OpenHandle(path), FileAccess.Read, 0));
            t.Step(() =>
                new FileStream(
                    File.OpenHandle(path, options: FileOptions.Asynchronous),
                    FileAccess.Read,
                    0,
                    isAsync: true
                )
            );
            t.Step(() =>
                new FileStream(t.Hold(File.OpenHandle(path)), FileAccess.Read, 0, isAsync: true)
            );
            t.Step(() =>
                new FileStream(t.Hold(File.OpenHandle(path)), FileAccess.Write, 0).WriteByte(1)
            );
            t.Step(() =>
                new FileStream(
                    t["reserved"],
                    new FileStreamOptions
                    {
                        Mode = FileMode.CreateNew,
                        Access = FileAccess.Write,
                        PreallocationSize = 100_000,
                    }
                )
            );
        });

    [TestMethod]
    [Obsolete("Calls obsolete members.")]
    public void A_raw_handle_can_be_wrapped_again() =>
        Oracle.Compare(t =>
        {
            t.Make("file");
            var owner = t.Hold(File.OpenRead(t["file"]));
            t.Step(() => new FileStream(owner.Handle, FileAccess.Read, ownsHandle: false));
            t.Step(() => new FileStream(owner.Handle, FileAccess.Read, ownsHandle: false, 1));
            t.Step(() =>
                new FileStream(owner.Handle, FileAccess.Read, ownsHandle: false, 1, isAsync: false)
            );
            t.Step(() =>
                new SafeFileHandle(owner.SafeFileHandle.DangerousGetHandle(), ownsHandle: false)
            );
            t.Step(() => new SafeFileHandle().IsInvalid);
            t.Step(() => owner.ReadByte());

            var given = File.OpenHandle(t["file"]);
            given.SetHandleAsInvalid();
            t.Step(() => new FileStream(given.DangerousGetHandle(), FileAccess.Read));
            t.Step(() => File.Open(t["file"], FileMode.Open, FileAccess.Read, FileShare.Read));
        });

    [TestMethod]
    [DataRow(0, FileOptions.None)]
    [DataRow(4, FileOptions.None)]
    [DataRow(4096, FileOptions.None)]
    [DataRow(0, FileOptions.Asynchronous)]
    [DataRow(4096, FileOptions.Asynchronous)]
    public void A_stream_reads_writes_seeks_and_resizes(int bufferSize, FileOptions options) =>
        Oracle.Compare(t =>
        {
            var stream = t.Hold(
                new FileStream(
                    t["file"],
                    FileMode.CreateNew,
                    FileAccess.ReadWrite,
                    FileShare.Read,
                    bufferSize,
                    options
                )
            );
            var buffer = new byte[6];
            t.Step(() => stream.Write(Digits, 1, 8));
            t.Step(() => stream.Write(Digits.AsSpan(5)));
            t.Step(() => stream.WriteByte(7));
            t.Step(() => stream.WriteAsync(Digits, 0, 3, CancellationToken.None));
            t.Step(() => stream.WriteAsync(Digits.AsMemory(8)).AsTask());
            t.Step(() => stream.EndWrite(stream.BeginWrite(Digits, 0, 2, null, null)));
            t.Step(() => new FileInfo(t["file"]).Length);
            t.Step(() => stream.Seek(-20, SeekOrigin.Current));
            t.Step(() => stream.Flush());
            t.Step(() =>
                (
                    stream.Name,
                    stream.Position,
                    stream.Length,
                    stream.CanRead,
                    stream.CanWrite,
                    stream.CanSeek
                )
            );
            t.Step(() => (stream.Read(buffer, 1, 2), buffer));
            t.Step(() => (stream.Read(buffer), buffer));
            t.Step(async () =>
                (await stream.ReadAsync(buffer, 0, 3, CancellationToken.None), buffer)
            );
            t.Step(async () => (await stream.ReadAsync(buffer), buffer));
            t.Step(() => (stream.EndRead(stream.BeginRead(buffer, 0, 6, null, null)), buffer));
            t.Step(() => stream.ReadByte());
            t.Step(() => stream.Seek(-1, SeekOrigin.Begin));
            t.Step(() => stream.Seek(70_000, SeekOrigin.End));
            t.Step(() => (stream.ReadByte(), stream.Length));
            t.Step(() => stream.WriteByte(9));
            t.Step(() => stream.FlushAsync(CancellationToken.None));
            t.Step(() => stream.SetLength(5));
            t.Step(() => stream.SetLength(30));
            t.Step(() => stream.SetLength(-1));
            t.Step(() => stream.Flush(flushToDisk: true));
            t.Step(() => stream.Position);

            var copy = new MemoryStream();
            t.Step(() => stream.Position = 2);
            t.Step(() => stream.CopyTo(copy, 7));
            t.Step(() => stream.Position = 1);
            t.Step(() => stream.CopyToAsync(copy, 7, CancellationToken.None));
            t.Step(() => copy.ToArray());
            t.Step(() => stream.DisposeAsync().AsTask());
            t.Step(() => stream.ReadByte());
        });

    [TestMethod]
    [DataRow(FileMode.Create)]
    [DataRow(FileMode.Truncate)]
    [DataRow(FileMode.Open)]
    [DataRow(FileMode.Append)]
    public void A_short_write_to_a_longer_file_leaves_what_the_mode_says(FileMode mode) =>
        Oracle.Compare(t =>
        {
            File.WriteAllBytes(t["file"], Digits);
            var stream = t.Hold(new FileStream(t["file"], mode, FileAccess.Write));
            t.Step(() => stream.Write("ab"u8));
            t.Step(() => stream.Seek(1, SeekOrigin.Begin));
            t.Step(() => stream.Flush());
            t.Step(() => (stream.Position, stream.Length));
            t.Step(() => stream.SetLength(9));
            t.Step(() => stream.ReadByte());
        });

    [TestMethod]
    public void Two_streams_on_one_file_take_turns() =>
        Oracle.Compare(t =>
        {
            var (first, second) = (Open(), Open());
            foreach (
                var (writer, reader) in new[] { (first, second), (second, first), (first, second) }
            )
            {
                writer.Write(Digits);
                t.Step(() => (reader.ReadByte(), reader.Length));
                writer.Flush();
                t.Step(() => (reader.ReadByte(), reader.Length, reader.Position));
            }

            t.Step(() => first.SetLength(2));
            t.Step(() => second.WriteByte(1));

            FileStream Open() =>
                t.Hold(
                    new FileStream(
                        t["file"],
                        FileMode.OpenOrCreate,
                        FileAccess.ReadWrite,
                        FileShare.ReadWrite
                    )
                );
        });

    [TestMethod]
    public void RandomAccess_reads_and_writes_at_offsets() =>
        Oracle.Compare(t =>
        {
            foreach (var options in new[] { FileOptions.None, FileOptions.Asynchronous })
            {
                foreach (var access in Enum.GetValues<FileAccess>())
                {
                    t.Case = $"{options} {access}";
                    t.Make($"{options}-{access}");
                    var handle = t.Hold(
                        File.OpenHandle(
                            t[$"{options}-{access}"],
                            FileMode.Open,
                            access,
                            options: options
                        )
                    );
                    var (a, b) = (new byte[4], new byte[40]);
                    t.Step(() => RandomAccess.Write(handle, Digits, 2));
                    t.Step(() => RandomAccess.Write(handle, ReadOnlySpan<byte>.Empty, 500));
                    t.Step(() =>
                        RandomAccess.Write(handle, [Digits, default, Digits.AsMemory(7)], 30)
                    );
                    t.Step(() => RandomAccess.WriteAsync(handle, Digits, 50).AsTask());
                    t.Step(() =>
                        RandomAccess.WriteAsync(handle, [Digits.AsMemory(5), Digits], 55).AsTask()
                    );
                    t.Step(() => RandomAccess.GetLength(handle));
                    t.Step(() => (RandomAccess.Read(handle, a, 1), a));
                    t.Step(() => RandomAccess.Read(handle, a, 1000));
                    t.Step(() => RandomAccess.Read(handle, Span<byte>.Empty, 0));
                    t.Step(() => RandomAccess.Read(handle, a, -1));
                    t.Step(() => (RandomAccess.Read(handle, [a, default, b], 40), a, b));
                    t.Step(async () => (await RandomAccess.ReadAsync(handle, a, 3), a));
                    t.Step(async () => (await RandomAccess.ReadAsync(handle, [a, b], 0), a, b));
                    t.Step(() => RandomAccess.SetLength(handle, 60));
                    t.Step(() => RandomAccess.FlushToDisk(handle));
                    t.Step(() => (handle.IsAsync, handle.IsInvalid));
                    handle.Dispose();
                    t.Step(() => RandomAccess.GetLength(handle));
                }
            }
        });
}
