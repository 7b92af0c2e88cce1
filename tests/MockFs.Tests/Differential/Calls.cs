using System.Text;
using CsCheck;
using MockFs.Tests.Conformance;

namespace MockFs.Tests.Differential;

/// <summary>Generates calls on <see cref="Paths"/>.</summary>
internal static class Calls
{
    private static readonly Gen<string> Modes = Gen.OneOfConst(
        "000",
        "100",
        "200",
        "300",
        "400",
        "500",
        "600",
        "700",
        "755",
        "644",
        "1777",
        "2755",
        "6755"
    );
    private static readonly Gen<DateTime> Times = Gen.OneOfConst(
        TimeTests.Past,
        TimeTests.Past.AddYears(5),
        TimeTests.Future
    );
    private static readonly Gen<int> Sizes = Gen.OneOfConst(0, 1, 3, 10, 4096, 5000, 70_000);
    private static readonly Gen<int> Streams = Gen.Int[0, 5];
    private static readonly Gen<byte> Seeds = Gen.Byte;

    /// <summary>Calls that build a tree for an overlay. That reads the disk with the process's own rights, so all stays readable.</summary>
    public static Gen<Call> Starting { get; } =
        Building(Gen.OneOfConst("500", "700", "755", "1777", "2755", "6755"));

    /// <summary>One call of any kind. Beside another process, what the tests see matters most.</summary>
    public static Gen<Call> Mixed { get; } =
        Gen.Frequency(
            (4, Building(Modes)),
            (4, Changing()),
            (8, Reading().Select(call => call with { OnlyReads = true })),
            (3, Opening()),
            (4, OnStreams())
        );

    /// <summary>Thirty calls. The first few build, so that the rest have something to meet.</summary>
    public static Gen<Call[]> Sequence { get; } =
        Gen.Select(
            Gen.Frequency((6, Building(Modes)), (1, Opening())).Array[7],
            Gen.Frequency(
                (5, Building(Modes)),
                (7, Changing()),
                (3, Reading().Select(call => call with { OnlyReads = true })),
                (2, Opening()),
                (3, OnStreams())
            ).Array[23],
            (first, rest) => first.Concat(rest).ToArray()
        );

    private static Gen<Call> Building(Gen<string> modes) =>
        Gen.Frequency(
            (
                4,
                Paths.Directory.Select(path => new Call(
                    $"Directory.CreateDirectory {path}",
                    [path],
                    p => Directory.CreateDirectory(p[path])
                ))
            ),
            (
                7,
                Gen.Select(Paths.File, Sizes, Seeds, (path, size, seed) =>
                    Call.Of($"File.WriteAllBytes {path} {size}", [path], p =>
                        File.WriteAllBytes(p[path], Bytes(size, seed))
                    )
                )
            ),
            (Disk.MakesLinks ? 3 : 0, Gen.Select(Paths.Link, Paths.Target, Gen.Bool, Link)),
            (
                2,
                Gen.Select(Paths.Any, modes, (path, mode) =>
                    Call.Of($"File.SetUnixFileMode {path} {mode}", [path], p =>
                        File.SetUnixFileMode(p[path], Mode(mode))
                    )
                )
            ),
            (
                1,
                Gen.Select(Paths.Any, Times, (path, time) =>
                    Call.Of($"File.SetLastWriteTimeUtc {path} {time.Year}", [path], p =>
                        File.SetLastWriteTimeUtc(p[path], time)
                    )
                )
            ),
            (
                1,
                Gen.Select(Paths.Any, Times, (path, time) =>
                    Call.Of($"File.SetLastAccessTimeUtc {path} {time.Year}", [path], p =>
                        File.SetLastAccessTimeUtc(p[path], time)
                    )
                )
            )
        );

    private static Gen<Call> Changing() =>
        Gen.OneOf(
            Paths.File.Select(path =>
                Call.Of($"File.Delete {path}", [path], p => File.Delete(p[path]))
            ),
            Paths.Directory.Select(path =>
                Call.Of($"Directory.Delete {path}", [path], p => Directory.Delete(p[path]))
            ),
            Paths.Directory.Select(path => new Call(
                $"Directory.Delete {path} recursive",
                [path],
                p => DeleteTree(p[path])
            )),
            Paths.File.Select(path =>
                Call.Of($"File.AppendAllText {path}", [path], p =>
                    File.AppendAllText(p[path], "more")
                )
            ),
            Gen.Select(Paths.File, Paths.File, Gen.Bool, (from, to, over) =>
                Call.Of($"File.Move {from} {to} overwrite:{over}", [from, to], p =>
                    File.Move(p[from], p[to], over)
                )
            ),
            Gen.Select(Paths.File, Paths.File, Gen.Bool, (from, to, over) =>
                Call.Of($"File.Copy {from} {to} overwrite:{over}", [from, to], p =>
                    File.Copy(p[from], p[to], over)
                )
            ),
            Gen.Select(Paths.Directory, Paths.Directory, (from, to) =>
                Call.Of($"Directory.Move {from} {to}", [from, to], p =>
                    Directory.Move(p[from], p[to])
                )
            ),
            Gen.Select(Paths.File, Paths.File, Paths.File, Gen.Bool, (from, to, backup, keeps) =>
                Call.Of(
                    $"File.Replace {from} {to} {(keeps ? backup : "null")}",
                    keeps ? [from, to, backup] : [from, to],
                    p => File.Replace(p[from], p[to], keeps ? p[backup] : null)
                )
            ),
            Gen.Select(
                Paths.Any,
                Gen.OneOfConst(FileAttributes.ReadOnly, FileAttributes.Normal),
                (path, attributes) =>
                    Call.Of($"File.SetAttributes {path} {attributes}", [path], p =>
                        File.SetAttributes(p[path], attributes)
                    )
            )
        );

    private static Gen<Call> Reading() =>
        Gen.OneOf(
            Paths.File.Select(path => new Call($"File.ReadAllText {path}", [path], p =>
                Encoding.Unicode.GetBytes(File.ReadAllText(p[path]))
            )),
            Paths.File.Select(path => new Call($"File.ReadAllBytes {path}", [path], p =>
                File.ReadAllBytes(p[path])
            )),
            Paths.Any.Select(path => new Call($"Exists {path}", [path], p =>
                (File.Exists(p[path]), Directory.Exists(p[path]), Path.Exists(p[path]))
            )),
            Paths.Any.Select(path => new Call($"FileInfo {path}", [path], p =>
                Describe(new FileInfo(p[path]))
            )),
            Paths.Directory.Select(path => new Call(
                $"Directory.GetFileSystemEntries {path}",
                [path],
                p => Directory.GetFileSystemEntries(p[path]).Order(StringComparer.Ordinal)
            )),
            Paths.Directory.Select(path => new Call(
                $"Directory.GetFiles {path} recursive",
                [path],
                p =>
                    Directory
                        .GetFiles(
                            p[path],
                            "*",
                            new EnumerationOptions
                            {
                                RecurseSubdirectories = true,
                                MaxRecursionDepth = 2,
                            }
                        )
                        .Order(StringComparer.Ordinal)
            )),
            Gen.Select(Paths.Link, Gen.Bool, (path, final) =>
                new Call($"File.ResolveLinkTarget {path} final:{final}", [path], p =>
                    File.ResolveLinkTarget(p[path], final)
                )
            )
        );

    private static Gen<Call> Opening() =>
        Gen.Select(
            Paths.File,
            Gen.Select(Gen.Enum<FileMode>(), Gen.Enum<FileAccess>(), (mode, access) => (
                    Mode: mode,
                    Access: mode switch
                    {
                        // .NET refuses the other pairs before it asks the disk.
                        FileMode.Append => FileAccess.Write,
                        FileMode.Open or FileMode.OpenOrCreate => access,
                        _ => access | FileAccess.Write,
                    }
                )),
            Gen.OneOfConst(
                FileShare.None,
                FileShare.Read,
                FileShare.ReadWrite,
                FileShare.ReadWrite | FileShare.Delete
            ),
            Gen.OneOfConst(
                FileOptions.None,
                FileOptions.None,
                FileOptions.Asynchronous,
                FileOptions.DeleteOnClose
            ),
            (path, way, share, options) =>
                new Call(
                    $"new FileStream {path} {way.Mode} {way.Access} ({share}) {options}",
                    [path],
                    p =>
                        p.Keep(
                            new FileStream(
                                p[path],
                                way.Mode,
                                way.Access,
                                share,
                                bufferSize: 0,
                                options
                            ),
                            share,
                            options
                        )
                )
        );

    private static Gen<Call> OnStreams() =>
        Gen.OneOf(
            Gen.Select(Streams, Sizes, Seeds, (choice, size, seed) =>
                OnStream(choice, $"Write {size}", stream => stream.Write(Bytes(size, seed)))
            ),
            Gen.Select(Streams, Sizes, (choice, size) =>
                new Call($"stream {choice}: Read {size}", [], p =>
                    p.Use(choice, stream => Read(stream, size))
                )
            ),
            Gen.Select(Streams, Sizes, Gen.Enum<SeekOrigin>(), (choice, offset, origin) =>
                OnStream(choice, $"Seek {offset} {origin}", stream => stream.Seek(offset, origin))
            ),
            Gen.Select(Streams, Sizes, (choice, size) =>
                OnStream(choice, $"SetLength {size}", stream => stream.SetLength(size))
            ),
            Gen.Select(Streams, Modes, (choice, mode) =>
                OnStream(choice, $"SetUnixFileMode {mode}", stream =>
                    File.SetUnixFileMode(stream.SafeFileHandle, Mode(mode))
                )
            ),
            Gen.Select(Streams, Times, (choice, time) =>
                OnStream(choice, $"SetLastWriteTimeUtc {time.Year}", stream =>
                    File.SetLastWriteTimeUtc(stream.SafeFileHandle, time)
                )
            ),
            Streams.Select(choice => OnStream(choice, "Dispose", stream => stream.Dispose()))
        );

    private static Call OnStream(int choice, string name, Action<FileStream> use) =>
        new($"stream {choice}: {name}", [], p => p.Use(choice, stream =>
            {
                use(stream);
                return stream.CanSeek
                    ? (
                        stream.Position,
                        stream.Length,
                        File.GetLastWriteTimeUtc(stream.SafeFileHandle)
                    )
                    : "closed";
            })) { Stream = choice };

    public static Call Link(string path, string target, bool toDirectory) =>
        new(
            $"{(toDirectory ? "Directory" : "File")}.CreateSymbolicLink {path} {target}",
            [path],
            p =>
            {
                var text = target.StartsWith('/') ? p[target[1..]] : Trial.Native(target);
                return toDirectory
                    ? Directory.CreateSymbolicLink(p[path], text)
                    : File.CreateSymbolicLink(p[path], text);
            }
        );

    /// <summary>When several entries cannot be deleted, the order of the listing decides whose error is thrown.</summary>
    private static string DeleteTree(string path)
    {
        try
        {
            Directory.Delete(path, recursive: true);
            return "done";
        }
        catch (Exception exception)
            when (exception.Message.Contains(
                    Path.TrimEndingDirectorySeparator(path) + Path.DirectorySeparatorChar,
                    StringComparison.Ordinal
                ) && !exception.Message.Contains($"{path}'", StringComparison.Ordinal)
            )
        {
            return "something in it could not be deleted";
        }
    }

    private static object Describe(FileInfo info) =>
        (
            info.Attributes,
            info.UnixFileMode,
            KnownDifferences.Creation(info.CreationTimeUtc),
            info.LastWriteTimeUtc,
            Disk.AccessTime(info.LastAccessTimeUtc),
            info.Exists && info.LinkTarget is null ? info.Length : 0,
            info.LinkTarget
        );

    private static byte[] Read(FileStream stream, int size)
    {
        var buffer = new byte[size];
        return buffer[..stream.Read(buffer)];
    }

    public static byte[] Bytes(int size, int seed)
    {
        var bytes = new byte[size];
        for (var index = 0; index < size; index++)
        {
            bytes[index] = (byte)(seed + (index % 251));
        }

        return bytes;
    }
}
