namespace MockFs.UnixApi;

/// <summary>System.Native's portable error numbers.</summary>
internal enum Pal
{
    Success = 0,
    EACCES = 0x10002,
    EAGAIN = 0x10006,
    EBADF = 0x10008,
    EBUSY = 0x1000A,
    EEXIST = 0x10014,
    EFBIG = 0x10016,
    EILSEQ = 0x10019,
    EINVAL = 0x1001C,
    EIO = 0x1001D,
    EISDIR = 0x1001F,
    ELOOP = 0x10020,
    EMFILE = 0x10021,
    ENAMETOOLONG = 0x10025,
    ENODEV = 0x1002C,
    ENOENT = 0x1002D,
    ENOLCK = 0x1002F,
    ENOSPC = 0x10034,
    ENOTDIR = 0x10039,
    ENOTEMPTY = 0x1003A,
    EOVERFLOW = 0x10040,
    EPERM = 0x10042,
    ERANGE = 0x10047,
    EROFS = 0x10048,
    ETXTBSY = 0x1004E,
    EXDEV = 0x1004F,
}
