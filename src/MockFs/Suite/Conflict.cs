namespace MockFs.Suite;

/// <summary>Why the overlay cannot give the answer that the disk would, in the words of its refusal.</summary>
internal sealed record Conflict(string Path, string Message)
{
    private const string ShareIt =
        "The tests' changes are in memory, where no other process sees them, so the two cannot both be shown. "
        + "If the tests share this place with another process, list its folder in a MockFsAllow item, or make their changes inside Mock.Bypass.";

    private const string MakeItReal =
        "To use it on the real disk, list it in a MockFsAllow item, or do so inside Mock.Bypass.";

    public static Conflict MadeTwice(string path) =>
        Clash(path, "the tests made it, and another process has since made it on the real disk");

    public static Conflict Changed(string path) =>
        Clash(
            path,
            "the tests changed, moved or deleted it, and another process has since changed it on the real disk"
        );

    public static Conflict Removed(string path) =>
        Clash(
            path,
            "the tests changed it or what is in it, and another process has since removed or replaced it on the real disk"
        );

    public static Conflict Moved(string path, string oldPath) =>
        Clash(
            path,
            $"the tests changed it as '{oldPath}', and another process has since given it this name on the real disk"
        );

    public static Conflict ChangedInside(string path, string inner) =>
        Clash(
            path,
            $"the tests moved or deleted this folder, and another process has since made or changed '{inner}' on the real disk"
        );

    public static Conflict LostWhileOpen(string path) =>
        Clash(
            path,
            "the tests have it open to change it, and another process has since removed or replaced it on the real disk"
        );

    public static Conflict Locked(string path) =>
        Clash(
            path,
            "the tests moved or replaced it, and another process holds a lock on the real file"
        );

    public static Conflict BytesChanged(string path) =>
        Clash(
            path,
            "the tests changed or moved this file, but memory holds only what they wrote, and another process has since changed the rest on the real disk"
        );

    public static Conflict Unreadable(string path) =>
        Limit(path, "the overlay needs to know what it holds, and this process may not read it");

    public static Conflict Special(string path) =>
        Limit(path, "it is a device, a pipe or a socket, which cannot be written to in memory");

    public static Conflict Mapped(string path) =>
        Limit(
            path,
            "a memory-mapped view of the real file is open, and would not show a write that is kept in memory. Dispose that view first"
        );

    private static Conflict Clash(string path, string what) =>
        new(path, $"MockFs cannot answer for '{path}' under MockFsDisk=Overlay: {what}. {ShareIt}");

    private static Conflict Limit(string path, string what) =>
        new(
            path,
            $"MockFs cannot answer for '{path}' under MockFsDisk=Overlay: {what}. {MakeItReal}"
        );
}
