using System.Text;

namespace MockFs.Storage;

/// <summary>The plain facts of one system's <see cref="Rules"/>. The defaults are Linux's.</summary>
internal sealed record Traits
{
    public static Traits Linux { get; } = new();

    public static Traits MacOS { get; } =
        new()
        {
            Format = "apfs",
            MaxLinks = 32,
            MaxPathLength = 1023,
            CountsNameBytes = false,
            IgnoresNormalization = true,
            KeepsCreationTime = true,
            CopiesCreationTime = true,
            CanHide = true,
        };

    public static Traits Windows { get; } =
        new()
        {
            Format = "NTFS",
            MaxLinks = 63,
            MaxPathLength = 32767,
            CountsNameBytes = false,
            CountsPathBytes = false,
            HasAttributes = true,
            CanHide = true,
            KeepsCreationTime = true,
            TunnelsCreationTime = true,
            WritingIsAccess = true,
            ListingOrder = StringComparer.OrdinalIgnoreCase,
        };

    public string Format { get; init; } = "ext4";

    /// <summary>How many symbolic links one path may lead through.</summary>
    public int MaxLinks { get; init; } = 40;

    public int MaxPathLength { get; init; } = 4095;

    /// <summary>Whether a name's limit is in UTF-8 bytes, rather than UTF-16 units.</summary>
    public bool CountsNameBytes { get; init; } = true;

    public bool CountsPathBytes { get; init; } = true;

    /// <summary>Whether a changed file gets <c>Archive</c>, and <c>ReadOnly</c> on a directory is only a label.</summary>
    public bool HasAttributes { get; init; }

    /// <summary>Whether <c>Hidden</c> can be set. On Linux only a dot hides a name.</summary>
    public bool CanHide { get; init; }

    /// <summary>Whether a program can read a creation time. On Linux .NET cannot.</summary>
    public bool KeepsCreationTime { get; init; }

    public bool CopiesCreationTime { get; init; }

    /// <summary>Whether a file takes over the creation time of one that just had its name. See <see cref="Tunnel"/>.</summary>
    public bool TunnelsCreationTime { get; init; }

    /// <summary>Whether a write moves the access time too.</summary>
    public bool WritingIsAccess { get; init; }

    /// <summary>Whether the composed and the decomposed spelling of a name are one name.</summary>
    public bool IgnoresNormalization { get; init; }

    /// <summary>The order in which the disk lists names, if programs can have come to rely on one.</summary>
    public StringComparer? ListingOrder { get; init; }

    /// <summary>What a new or changed file has.</summary>
    public FileAttributes FileAttributes => HasAttributes ? FileAttributes.Archive : 0;

    public bool IsNameTooLong(ReadOnlySpan<char> name) => Exceeds(name, 255, CountsNameBytes);

    public bool IsPathTooLong(ReadOnlySpan<char> path) =>
        Exceeds(path, MaxPathLength, CountsPathBytes);

    /// <summary>A UTF-16 unit makes at most three bytes.</summary>
    private static bool Exceeds(ReadOnlySpan<char> text, int limit, bool countsBytes) =>
        text.Length * 3 > limit
        && (countsBytes ? Encoding.UTF8.GetByteCount(text) : text.Length) > limit;
}
