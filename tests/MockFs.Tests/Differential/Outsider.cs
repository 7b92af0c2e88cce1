using System.Runtime.InteropServices;
using CsCheck;
using MockFs.Tests.Conformance;

namespace MockFs.Tests.Differential;

/// <summary>Generates what another process does to the disk. Each call is one change, or fails and changes nothing.</summary>
internal static class Outsider
{
    private static readonly Gen<string> Files = Gen.OneOfConst(
        "f",
        "f",
        "g",
        "a/f",
        "b/f",
        "a/b/f",
        "l",
        "l/f"
    );
    private static readonly Gen<string> Folders = Gen.OneOfConst("a", "a", "b", "a/b");
    private static readonly Gen<string> Any = Gen.OneOf(Files, Folders);

    public static Gen<Call> Change { get; } =
        Gen.Frequency(
                (
                    4,
                    Folders.Select(path =>
                        Call.Of($"mkdir {path}", [path], p => MakeFolder(p[path]))
                    )
                ),
                (
                    6,
                    Gen.Select(Files, Gen.OneOfConst(0, 3, 3, 5000), Gen.Byte, (path, size, seed) =>
                        Call.Of($"write {path} {size}", [path], p =>
                            Write(p[path], Calls.Bytes(size, seed), FileMode.Create)
                        )
                    )
                ),
                (
                    3,
                    Files.Select(path =>
                        Call.Of($"append {path}", [path], p =>
                            Write(p[path], [1, 2], FileMode.Append)
                        )
                    )
                ),
                (2, Files.Select(path => Call.Of($"rm {path}", [path], p => Remove(p[path])))),
                (
                    1,
                    Folders.Select(path =>
                        Call.Of($"rm -r {path}", [path], p =>
                            Directory.Delete(p[path], recursive: true)
                        )
                    )
                ),
                (
                    2,
                    Gen.Select(Files, Files, (from, to) =>
                        Call.Of($"mv {from} {to}", [from, to], p =>
                            File.Move(p[from], p[to], overwrite: true)
                        )
                    )
                ),
                (
                    1,
                    Gen.Select(Folders, Folders, (from, to) =>
                        Call.Of($"mv {from} {to}", [from, to], p => Directory.Move(p[from], p[to]))
                    )
                ),
                (
                    Disk.MakesLinks ? 3 : 0,
                    Gen.Select(Paths.Link, Paths.Target, Gen.Bool, Calls.Link)
                ),
                (
                    // Wine moves one name of a file over another, and no source says whether Windows does.
                    Disk.IsWine
                        ? 0
                        : 2,
                    Gen.Select(Files, Files, (from, to) =>
                        Call.Of($"ln {from} {to}", [from, to], p => HardLink(p[from], p[to]))
                    )
                ),
                (
                    OperatingSystem.IsWindows() ? 0 : 1,
                    Gen.Select(Any, Gen.OneOfConst("700", "750", "775"), (path, mode) =>
                        Call.Of($"chmod {mode} {path}", [path], p =>
                            ChangeMode(p[path], Mode(mode))
                        )
                    )
                ),
                (1, Files.Select(path => new Call($"lock {path}", [path], p => Lock(p, path))))
            )
            .Select(call => call with { Name = $"outsider: {call.Name}", IsOutsiders = true });

    /// <summary>Makes a second name for a file. Before .NET 11, System.IO cannot.</summary>
    public static void HardLink(string existing, string path)
    {
        var isMade = OperatingSystem.IsWindows()
            ? CreateHardLinkW(path, existing, 0)
            : Link(existing, path) == 0;
        if (!isMade)
        {
            throw new IOException("The link could not be made.");
        }
    }

    private static void MakeFolder(string path)
    {
        if (!Directory.Exists(Path.GetDirectoryName(path)))
        {
            throw new DirectoryNotFoundException();
        }

        Directory.CreateDirectory(path);
    }

    private static void Write(string path, byte[] bytes, FileMode mode)
    {
        using var stream = new FileStream(path, mode, FileAccess.Write, FileShare.ReadWrite);
        stream.Write(bytes);
    }

    private static void Remove(string path) =>
        File.Delete(File.Exists(path) ? path : throw new FileNotFoundException());

    /// <summary>To set the mode that the disk has already would leave no trace there.</summary>
    private static void ChangeMode(string path, UnixFileMode mode) =>
        File.SetUnixFileMode(
            path,
            File.GetUnixFileMode(path) != mode ? mode : throw new IOException("No change.")
        );

    private static string Lock(Player player, string path)
    {
        var stream = new FileStream(player[path], FileMode.Open, FileAccess.Read, FileShare.None);
        player.Keep(stream, FileShare.None, FileOptions.None);
        return "done";
    }

    [DllImport("libc", EntryPoint = "link", CharSet = CharSet.Ansi, BestFitMapping = false)]
    private static extern int Link(string existing, string path);

    [DllImport("kernel32", CharSet = CharSet.Unicode)]
    private static extern bool CreateHardLinkW(string path, string existing, nint security);
}
