namespace MockFs.Storage;

/// <summary>
/// How a <see cref="Volume"/> operation ended. It draws every distinction that either Unix or Windows draws, and each
/// native edge turns it into its own number.
/// </summary>
internal enum Error
{
    None,
    NotFound,
    ParentNotFound,
    NotDirectory,
    ParentNotDirectory,
    IsDirectory,
    Exists,
    NotEmpty,
    AccessDenied,
    NotPermitted,
    LinkLoop,
    NameTooLong,
    InvalidName,
    InvalidArgument,
    WrongAccess,
    NoSpace,
    FileTooLarge,
    Busy,
    SharingViolation,
    LockViolation,
    NotLocked,
    FileIsMapped,
    CrossDevice,
    TooManyOpenFiles,
    ReadOnlyVolume,
    DeviceFailure,

    /// <summary>A bit that is set beside one of the errors above when a test asked for it.</summary>
    Injected = 1 << 8,

    /// <summary>A flag from an observer: the write that it fails is to store its first part.</summary>
    HalfWay = 1 << 9,
}
