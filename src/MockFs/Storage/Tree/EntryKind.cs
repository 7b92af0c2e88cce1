namespace MockFs;

/// <summary>What a name in a directory stands for.</summary>
[Flags]
public enum EntryKind
{
    /// <summary>A regular file.</summary>
    File = 1,

    /// <summary>A directory.</summary>
    Directory = 2,

    /// <summary>A symbolic link.</summary>
    Symlink = 4,

    /// <summary>Any kind, as a filter.</summary>
    All = File | Directory | Symlink,
}
