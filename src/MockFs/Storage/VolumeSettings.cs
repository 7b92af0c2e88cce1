namespace MockFs.Storage;

/// <summary>How a <see cref="Volume"/> behaves.</summary>
internal readonly record struct VolumeSettings(
    Rules Rules,
    Syntax Syntax,
    bool CaseSensitive,
    User User,
    UnixFileMode Umask,
    TimeProvider Clock,
    long Capacity,
    int MaxOpenFiles,
    int? ShuffleSeed
);
