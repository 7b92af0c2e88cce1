namespace MockFs.Storage;

/// <summary>
/// Windows' paths on Unix, as Microsoft's "File path formats on Windows systems" describes them. Both separators are read, and
/// <c>/</c> is written. Drive C stands where the host's root does.
/// </summary>
/// <param name="hostFolders">The names in the host's root. The runtime and the tools use paths below those, in the same flow as the test.</param>
internal sealed class WindowsSyntax(string[] hostFolders) : Syntax
{
    public const string FirstDrive = "C:";

    /// <summary>What a name of the null device becomes.</summary>
    private const string DevicePrefix = "//./";
    private const string SharePrefix = "UNC";

    public override bool HasDrives => true;

    public static bool IsNullDevice(ReadOnlySpan<char> path) =>
        path[(path.LastIndexOfAny('/', '\\') + 1)..]
            .TrimEnd(". ")
            .Equals("NUL", StringComparison.OrdinalIgnoreCase);

    /// <summary>Whether Windows takes a path for no path at all.</summary>
    public static bool IsBlank(ReadOnlySpan<char> path) => !path.ContainsAnyExcept(' ');

    /// <summary>Whether a host's name would be read as another name, or as several.</summary>
    public static bool WouldMisread(ReadOnlySpan<char> name) =>
        name.Contains('\\') || name is [.., '.' or ' '];

    /// <summary>Where a drive or a share begins in a host's path, as one does after a Windows path was taken for a relative one. Else empty.</summary>
    public static ReadOnlySpan<char> FindRootIn(ReadOnlySpan<char> hostPath)
    {
        var rest = hostPath;
        while (!rest.IsEmpty && rest is not ['\\', '\\', ..] && !StartsAtDrive(rest))
        {
            var separator = rest.IndexOf('/');
            rest = separator < 0 ? [] : rest[(separator + 1)..];
        }

        return rest;
    }

    /// <summary>Turns the separators, and makes one of several. Two at the start, which begin a share, stay.</summary>
    public static string WithSingleSeparators(string path)
    {
        path = path.Replace('\\', '/');
        while (path.Length > 1)
        {
            var twice = path.IndexOf("//", 1, StringComparison.Ordinal);
            if (twice < 0)
            {
                break;
            }

            path = path.Remove(twice, 1);
        }

        return path;
    }

    /// <summary>Whether it is a full path of the host's, such as <c>/usr/lib</c>. On Windows it would lack a drive, but here it is left as it is.</summary>
    public bool IsHostPath(ReadOnlySpan<char> path)
    {
        if (path is not ['/', _, ..])
        {
            return false;
        }

        var length = path[1..].IndexOf('/');
        var first = length < 0 ? path[1..] : path.Slice(1, length);
        foreach (var folder in hostFolders)
        {
            if (first.SequenceEqual(folder))
            {
                return true;
            }
        }

        return false;
    }

    public override int RootLength(ReadOnlySpan<char> path)
    {
        if (HasDrive(path))
        {
            return path.Length > 2 && IsSeparator(path[2]) ? 3 : 2;
        }

        if (IsDeviceShare(path))
        {
            return EndOfName(path, EndOfName(path, 8) + 1);
        }

        if (IsDevice(path))
        {
            var end = EndOfName(path, 4);
            return end > 4 && end < path.Length ? end + 1 : end;
        }

        if (path.IsEmpty || !IsSeparator(path[0]))
        {
            return 0;
        }

        return IsShare(path) ? EndOfName(path, EndOfName(path, 2) + 1) : 1;
    }

    public override bool IsFullyQualified(ReadOnlySpan<char> path) =>
        IsShare(path)
        || IsDevice(path)
        || (HasDrive(path) && RootLength(path) == 3)
        || IsHostPath(path);

    public override string GetFullPath(string path, string basePath)
    {
        RefuseNull(path);
        if (IsBlank(path))
        {
            return basePath;
        }

        if (IsHostPath(path))
        {
            return Host.GetFullPath(path.Replace('\\', '/'), "/");
        }

        // Windows passes such a path on as it is.
        if (path is ['\\', '\\' or '?', '?', '\\', ..])
        {
            return path.Replace('\\', '/');
        }

        if (IsDevice(basePath) && !IsFullyQualified(path))
        {
            return BelowDevice(path, basePath);
        }

        path = Qualify(path, basePath);
        return !IsShare(path) && IsNullDevice(path)
            ? DevicePrefix + path.TrimEnd('.', ' ')[^3..]
            : Normalize(path);
    }

    public override ReadOnlySpan<char> WithOwnRoot(ReadOnlySpan<char> path)
    {
        if (IsHostPath(path))
        {
            return string.Concat(FirstDrive, path);
        }

        if (IsDeviceShare(path))
        {
            return string.Concat("//", path[8..]);
        }

        return IsDevice(path) && HasDrive(path[4..]) ? path[4..] : path;
    }

    public override string? ToHost(string fullPath)
    {
        var path = WithOwnRoot(fullPath);
        if (!path.StartsWith(FirstDrive, StringComparison.OrdinalIgnoreCase))
        {
            return null;
        }

        var onHost = path[FirstDrive.Length..].ToString().Replace('\\', '/');
        return IsHostPath(onHost) ? onHost : null;
    }

    public override string SpellForHost(string path)
    {
        if (RootLength(path) == 0 || path is ['/', not '/', ..] or "/")
        {
            return path.Replace('\\', '/');
        }

        return ToHost(GetFullPath(path, $"{FirstDrive}/"))
            ?? throw new ArgumentException(
                $"'{path}' names no place on the real disk. With WindowsPaths, only the host's own folders on drive C do: C:\\tmp\\a is /tmp/a."
            );
    }

    private static bool HasDrive(ReadOnlySpan<char> path) =>
        path is [var letter, ':', ..] && char.IsAsciiLetter(letter);

    private static bool StartsAtDrive(ReadOnlySpan<char> path) =>
        HasDrive(path) && path is [_, _, '/' or '\\', ..];

    private static bool IsShare(ReadOnlySpan<char> path) => path is ['/' or '\\', '/' or '\\', ..];

    private static bool IsDevice(ReadOnlySpan<char> path) =>
        path
            is ['/' or '\\', '/' or '\\', '.' or '?', '/' or '\\', ..]
                or ['\\', '?', '?', '\\', ..];

    private static bool IsDeviceShare(ReadOnlySpan<char> path) =>
        IsDevice(path)
        && path is [_, _, _, _, _, _, _, '/' or '\\', ..]
        && path[4..].StartsWith(SharePrefix);

    private static int EndOfName(ReadOnlySpan<char> path, int start)
    {
        var length = start < path.Length ? path[start..].IndexOfAny('/', '\\') : -1;
        return length < 0 ? path.Length : start + length;
    }

    /// <summary>A name in the middle of a path loses one dot at its end, unless it has several.</summary>
    private static string WithoutLoneDot(string name) =>
        name.EndsWith('.') && !name.EndsWith("..", StringComparison.Ordinal) ? name[..^1] : name;

    private string Qualify(string path, string basePath)
    {
        if (IsFullyQualified(path))
        {
            return path;
        }

        var start = WithOwnRoot(basePath);
        if (IsSeparator(path[0]))
        {
            return Path.Join(RootOf(start), path.AsSpan(1));
        }

        if (!HasDrive(path))
        {
            return $"{basePath}/{path}";
        }

        // A mock has a current directory on one drive only. On the others it is the root.
        var isSameDrive = start.StartsWith(path.AsSpan(0, 2), StringComparison.OrdinalIgnoreCase);
        if (!isSameDrive)
        {
            return path.Insert(2, "/");
        }

        return path.Length == 2 ? start.ToString() : $"{start}/{path[2..]}";
    }

    /// <summary>.NET does not ask Windows about a path that starts from a device's. It only takes out the dots that stand alone.</summary>
    private string BelowDevice(string path, string basePath)
    {
        var joined = JoinToDevice(path, basePath).Replace('\\', '/');
        var root = RootOf(joined).ToString();
        var names = WithoutDots(joined[root.Length..].Split('/'));
        var end = names.Count > 0 && EndsInSeparator(path) ? "/" : "";
        return Path.Join(root, string.Join('/', names) + end);
    }

    private string JoinToDevice(string path, string basePath)
    {
        if (IsSeparator(path[0]))
        {
            return $"{RootOf(basePath)}/{path}";
        }

        if (!HasDrive(path))
        {
            return $"{basePath}/{path}";
        }

        var isSameDrive = basePath[DevicePrefix.Length..]
            .StartsWith(path[..2], StringComparison.OrdinalIgnoreCase);
        return isSameDrive
            ? $"{basePath}/{path[2..]}"
            : basePath[..DevicePrefix.Length] + path.Insert(2, "/");
    }

    private string Normalize(string path)
    {
        path = path.Replace('\\', '/');

        // In a device's path ".." can go back over the drive.
        var rootLength = IsDevice(path) ? DevicePrefix.Length : RootLength(path);
        var root = path[..rootLength];
        var names = WithoutDots(path[rootLength..].Split('/'));
        var endsInSeparator = path.EndsWith('/');
        for (var index = 0; index < names.Count; index++)
        {
            var isLast = index == names.Count - 1 && !endsInSeparator;
            names[index] = isLast ? names[index].TrimEnd('.', ' ') : WithoutLoneDot(names[index]);
        }

        var rest = string.Join('/', names) + (endsInSeparator && names.Count > 0 ? "/" : "");
        var needsSeparator = !root.EndsWith('/') && (names.Count > 0 || endsInSeparator);
        return needsSeparator ? $"{root}/{rest}" : root + rest;
    }
}
