using MockFs.Storage;

namespace MockFs;

/// <summary>One thing that the code asked of the file system, and how it ended. Immutable.</summary>
public sealed class MockOperation
{
    private const string Success = "ok";

    internal MockOperation(FileOperation kind, string path, string? destination, string outcome)
    {
        Kind = kind;
        Path = path;
        Destination = destination;
        Outcome = outcome;
    }

    /// <summary>What was asked.</summary>
    public FileOperation Kind { get; }

    /// <summary>The full path.</summary>
    public string Path { get; }

    /// <summary>Where a move was to go, and null for anything else.</summary>
    public string? Destination { get; }

    /// <summary>Whether it worked.</summary>
    public bool Succeeded => Outcome == Success;

    /// <summary>How it ended, in words: <c>ok</c>, <c>not found</c>, <c>disk full (injected)</c>.</summary>
    public string Outcome { get; }

    /// <summary>Such as <c>Open /etc/app.json: not found</c>.</summary>
    public override string ToString() =>
        $"{Kind} {Path}{(Destination is null ? "" : $" -> {Destination}")}{(Succeeded ? "" : $": {Outcome}")}";

    internal static string Describe(Error error) =>
        error switch
        {
            Error.None => Success,
            _ when (error & Error.Injected) != 0 =>
                $"{Describe(error & ~Error.Injected)} (injected)",
            Error.NotFound or Error.ParentNotFound => "not found",
            Error.NotDirectory or Error.ParentNotDirectory => "not a directory",
            Error.IsDirectory => "is a directory",
            Error.Exists => "already exists",
            Error.NotEmpty => "not empty",
            Error.AccessDenied or Error.NotPermitted or Error.WrongAccess => "access denied",
            Error.LinkLoop => "too many links",
            Error.NameTooLong => "path too long",
            Error.InvalidName => "illegal name",
            Error.NoSpace => "disk full",
            Error.FileTooLarge => "file too large",
            Error.Busy or Error.SharingViolation or Error.LockViolation or Error.FileIsMapped =>
                "in use",
            Error.TooManyOpenFiles => "too many open files",
            Error.ReadOnlyVolume => "read-only file system",
            Error.CrossDevice => "on another drive",
            Error.DeviceFailure => "I/O error",
            _ => "not valid",
        };
}
