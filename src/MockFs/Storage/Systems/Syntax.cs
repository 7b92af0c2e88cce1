namespace MockFs.Storage;

/// <summary>
/// How a volume's paths are written. <see cref="Path"/> answers for the calling flow, which may be in another mock, so whatever
/// depends on where a path starts is asked here.
/// </summary>
internal abstract class Syntax
{
    public static Syntax Host { get; } =
        OperatingSystem.IsWindows() ? new WindowsHost() : new Unix();

    /// <summary>Whether paths start at a drive or a share, rather than at one root.</summary>
    public abstract bool HasDrives { get; }

    /// <summary>Whether .NET has already dropped the dots and spaces that Windows drops, and turned the separators.</summary>
    public virtual bool IsTidiedByHost => false;

    /// <summary><c>\\?\C:\a</c> is <c>C:\a</c>, and <c>\\?\UNC\server\share</c> is <c>\\server\share</c>.</summary>
    public static ReadOnlySpan<char> WithoutDevicePrefix(ReadOnlySpan<char> path) =>
        path switch
        {
            ['\\', '\\' or '?', '?' or '.', '\\', _, ':', '\\', ..] => path[4..],
            ['\\', '\\' or '?', '?' or '.', '\\', 'U' or 'u', 'N' or 'n', 'C' or 'c', '\\', ..] =>
                string.Concat(@"\", path[7..]),
            _ => path,
        };

    public abstract int RootLength(ReadOnlySpan<char> path);

    public abstract bool IsFullyQualified(ReadOnlySpan<char> path);

    /// <summary>As <see cref="Path.GetFullPath(string, string)"/>.</summary>
    public abstract string GetFullPath(string path, string basePath);

    /// <summary>The path with its root spelt as the volume has it.</summary>
    public virtual ReadOnlySpan<char> WithOwnRoot(ReadOnlySpan<char> path) => path;

    /// <summary>The host's name for the same place as a full path. Null if the host has none.</summary>
    public virtual string? ToHost(string fullPath) => fullPath;

    /// <summary>A path that is meant for the real disk, as the host writes it. A relative one stays relative.</summary>
    /// <exception cref="ArgumentException">The host has no such place.</exception>
    public virtual string SpellForHost(string path) => path;

    public bool IsSeparator(char character) => character == '/' || (character == '\\' && HasDrives);

    public ReadOnlySpan<char> RootOf(ReadOnlySpan<char> path) => path[..RootLength(path)];

    public bool EndsInSeparator(ReadOnlySpan<char> path) => !path.IsEmpty && IsSeparator(path[^1]);

    /// <summary>Without a last separator, unless that belongs to the root.</summary>
    public ReadOnlySpan<char> TrimEnd(ReadOnlySpan<char> path) =>
        EndsInSeparator(path) && path.Length > RootLength(path) ? path[..^1] : path;

    public string TrimEnd(string path) =>
        EndsInSeparator(path) && path.Length > RootLength(path) ? path[..^1] : path;

    /// <summary>The directory that a full path is in. Null for a root.</summary>
    public string? ParentOf(string fullPath)
    {
        var root = RootLength(fullPath);
        var end = fullPath.Length;
        if (end <= root)
        {
            return null;
        }

        do
        {
            end--;
        } while (end > root && !IsSeparator(fullPath[end]));

        return fullPath[..end];
    }

    /// <summary>The names of a path, without the empty ones and <c>.</c>, and without each that a <c>..</c> goes back over.</summary>
    protected static List<string> WithoutDots(string[] names)
    {
        var kept = new List<string>(names.Length);
        foreach (var name in names)
        {
            if (name is not ("" or "." or ".."))
            {
                kept.Add(name);
            }
            else if (name == ".." && kept.Count > 0)
            {
                kept.RemoveAt(kept.Count - 1);
            }
        }

        return kept;
    }

    protected static void RefuseNull(string path)
    {
        ArgumentNullException.ThrowIfNull(path);
        if (path.Contains('\0'))
        {
            throw new ArgumentException("Null character in path.", nameof(path));
        }
    }

    private sealed class Unix : Syntax
    {
        public override bool HasDrives => false;

        public override int RootLength(ReadOnlySpan<char> path) => path is ['/', ..] ? 1 : 0;

        public override bool IsFullyQualified(ReadOnlySpan<char> path) => path is ['/', ..];

        public override string GetFullPath(string path, string basePath)
        {
            RefuseNull(path);
            path = IsFullyQualified(path) ? path : Path.Join(basePath, path);
            if (
                !path.Contains("/.", StringComparison.Ordinal)
                && !path.Contains("//", StringComparison.Ordinal)
            )
            {
                return path;
            }

            var names = WithoutDots(path.Split('/'));
            var end = names.Count > 0 && EndsInSeparator(path) ? "/" : "";
            return $"/{string.Join('/', names)}{end}";
        }
    }

    /// <summary>On Windows no mock changes what <see cref="Path"/> does with roots.</summary>
    private sealed class WindowsHost : Syntax
    {
        public override bool HasDrives => true;

        public override bool IsTidiedByHost => true;

        public override int RootLength(ReadOnlySpan<char> path) => Path.GetPathRoot(path).Length;

        public override bool IsFullyQualified(ReadOnlySpan<char> path) =>
            Path.IsPathFullyQualified(path);

        public override string GetFullPath(string path, string basePath) =>
            Path.GetFullPath(path, basePath);

        public override ReadOnlySpan<char> WithOwnRoot(ReadOnlySpan<char> path) =>
            WithoutDevicePrefix(path);
    }
}
