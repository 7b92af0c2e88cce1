namespace Notes.Tests;

internal static class Scratch
{
    /// <summary>Where the tests write. The disk has no such folder, so even a test that lost its mock could harm nothing.</summary>
    public static string Folder { get; } =
        Path.Join(Path.GetTempPath(), $"mockfs-sample-{Guid.NewGuid():N}");
}
