using System.Runtime.InteropServices;

namespace MockFs.Tests.Conformance;

/// <summary>What the real disk, and this process's rights on it, are like. Each fact is found once, by trying.</summary>
internal static class Disk
{
    public static bool IsWine { get; } =
        OperatingSystem.IsWindows()
        && NativeLibrary.TryGetExport(NativeLibrary.Load("ntdll.dll"), "wine_get_version", out _);

    public static bool MakesLinks { get; } =
        Probe(path => File.CreateSymbolicLink(path, "target").LinkTarget == "target");

    /// <summary>Whether modes do not bind this process. Root is bound by them once it has given up its capabilities.</summary>
    public static bool IsPrivileged { get; } =
        !OperatingSystem.IsWindows()
        && Probe(path =>
        {
            File.WriteAllText(path, "x");
            File.SetUnixFileMode(path, UnixFileMode.None);
            return File.ReadAllText(path) == "x";
        });

    public static UnixFileMode Umask { get; } =
        OperatingSystem.IsWindows()
            ? new MockOptions().Umask
            : Probe(path => ~Directory.CreateDirectory(path).UnixFileMode & Mode("777"));

    /// <summary>Whether reads move access times as Linux's default, relatime, does: only the first since a change.</summary>
    private static bool HasRelativeAccessTimes { get; } =
        OperatingSystem.IsLinux()
        && Probe(path =>
        {
            return Moves(DateTime.UtcNow.AddYears(-1)) && !Moves(DateTime.UtcNow.AddYears(1));

            bool Moves(DateTime time)
            {
                File.WriteAllText(path, "x");
                File.SetLastAccessTimeUtc(path, time);
                File.ReadAllText(path);
                return File.GetLastAccessTimeUtc(path).Year != time.Year;
            }
        });

    /// <summary>An access time that a read may have moved, or null where that depends on how the disk is mounted.</summary>
    public static DateTime? AccessTime(DateTime time) => HasRelativeAccessTimes ? time : null;

    private static T Probe<T>(Func<string, T> attempt) =>
        Mock.Bypass(() =>
        {
            using var folder = new RealFolder();
            try
            {
                return attempt(folder["probe"]);
            }
            catch (Exception exception)
                when (exception is IOException or UnauthorizedAccessException)
            {
                return default;
            }
        });
}
