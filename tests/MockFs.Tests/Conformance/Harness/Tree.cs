namespace MockFs.Tests.Conformance;

/// <summary>Describes all that is below a directory, a line for each entry, through System.IO alone.</summary>
internal static class Tree
{
    private const int MaxContent = 1 << 20;

    public static List<string> Describe(string root) =>
        Walk(root, entry =>
            (
                KnownDifferences.Creation(entry.CreationTimeUtc),
                entry.LastWriteTimeUtc,
                Disk.AccessTime(entry.LastAccessTimeUtc)
            )
        );

    /// <summary>With exact write times, to show that one tree has not changed. Reading may move its access times.</summary>
    public static List<string> Fingerprint(string root) =>
        Walk(root, entry => entry.LastWriteTimeUtc.Ticks);

    private static List<string> Walk(string root, Func<FileSystemInfo, object> times)
    {
        List<string> lines = [];
        Visit(new DirectoryInfo(root));
        return lines;

        void Visit(FileSystemInfo entry)
        {
            var line = $"{entry.FullName}: {Text.Of((entry.Attributes, entry.UnixFileMode))}";
            if (entry.LinkTarget is { } target)
            {
                // A listing follows links, so the access time that it saw for this one depends on its order.
                lines.Add($"{line} {Text.Of(entry.LastWriteTimeUtc)} link to {target}");
                return;
            }

            line += $" {Text.Of(times(entry))}";
            var mode = entry.UnixFileMode;
            var open = OperatingSystem.IsWindows()
                ? mode
                : mode
                    | UnixFileMode.UserRead
                    | (entry is DirectoryInfo ? UnixFileMode.UserExecute : 0);
            SetMode(entry, mode, open);
            lines.Add(
                entry is FileInfo file ? $"{line} {Text.Of((file.Length, Read(file)))}" : line
            );
            foreach (
                var child in (entry as DirectoryInfo)
                    ?.GetFileSystemInfos()
                    .OrderBy(child => child.Name, StringComparer.Ordinal)
                    .ToList()
                    ?? []
            )
            {
                Visit(child);
            }

            SetMode(entry, open, mode);
        }
    }

    private static void SetMode(FileSystemInfo entry, UnixFileMode from, UnixFileMode to)
    {
        if (from != to)
        {
            entry.UnixFileMode = to;
        }
    }

    /// <summary>Of a huge sparse file, only the end.</summary>
    private static byte[] Read(FileInfo file)
    {
        using var stream = file.OpenRead();
        var bytes = new byte[Math.Min(stream.Length, MaxContent)];
        stream.Seek(-bytes.Length, SeekOrigin.End);
        stream.ReadExactly(bytes);
        return bytes;
    }
}
