namespace MockFs.Storage;

/// <summary>
/// The decisions on which file systems disagree. A <see cref="Volume"/> asks its rules, with its lock held,
/// and never looks at the system that it runs on. Plain facts are in <see cref="Traits"/>, and how paths are
/// written is in <see cref="Syntax"/>.
/// </summary>
internal abstract class Rules(Traits traits)
{
    public static Rules Linux { get; } = new PosixRules(Traits.Linux, caseSensitive: true);

    public static Rules MacOS { get; } = new PosixRules(Traits.MacOS, caseSensitive: false);

    public static Rules Windows { get; } = new WindowsRules();

    public static Rules Host { get; } =
        OperatingSystem.IsWindows() ? Windows
        : OperatingSystem.IsMacOS() ? MacOS
        : Linux;

    public Traits Traits { get; } = traits;

    public abstract bool CaseSensitive { get; }

    /// <summary>Whether delete-on-close belongs to the file and waits for its last handle. Otherwise .NET deletes by path, at once.</summary>
    public abstract bool DefersDelete { get; }

    /// <summary>Whether reserving space moves the write time, and so tells watchers.</summary>
    public abstract bool ReservingIsWriting { get; }

    public abstract Error NameTooLong { get; }

    /// <summary>
    /// Changes a path as the system's API would before the file system sees it. The host's API has not done
    /// that.
    /// </summary>
    public virtual ReadOnlySpan<char> Tidy(ReadOnlySpan<char> path) => path;

    public abstract Error CheckName(ReadOnlySpan<char> name);

    public abstract Error CheckOpen(Entry entry, in OpenRequest request);

    public abstract Error CheckDelete(Volume volume, Entry entry);

    /// <summary>Which error a move reports when either path cannot be walked, or its source is missing.</summary>
    public abstract Error FirstMoveError(
        Volume volume,
        Error source,
        Entry? found,
        Error destination
    );

    /// <summary>Asked before the permissions. <paramref name="target"/> is what the move would replace.</summary>
    public abstract Error CheckMove(
        Volume volume,
        Entry source,
        DirectoryNode destination,
        Entry? target,
        bool replace
    );

    public virtual void AfterMove(Node node) { }

    /// <summary>Whether a range may be read or written.</summary>
    public abstract Error CheckTransfer(OpenFile file, long offset, long length);

    public abstract Error CheckSetLength(FileNode file, long length);

    public abstract Error LockFile(OpenFile file, FileLock wanted);

    public abstract Error LockRange(OpenFile file, long offset, long length);

    public abstract Error UnlockRange(OpenFile file, long offset, long length);
}
