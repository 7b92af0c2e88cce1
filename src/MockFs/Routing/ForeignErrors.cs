using MockFs.Storage;

namespace MockFs.Routing;

/// <summary>
/// Gives a mock with another system's rules that system's HResults and messages. .NET keeps the host's error number in a plain
/// <see cref="IOException"/>; the exceptions that have a type of their own are the same everywhere.
/// </summary>
internal static class ForeignErrors
{
    public const int Win32 = unchecked((int)0x8007_0000);

    /// <summary>
    /// One row for each error. A null message means that .NET words it the same on every system. An error
    /// that only Windows' rules give has no Unix number, so it borrows one that no mock gives otherwise.
    /// </summary>
    private static readonly Row[] Table =
    [
        new(4, "The system cannot open the file.", 24, 24, "Too many open files"),
        new(
            17,
            "The system cannot move the file to a different disk drive.",
            18,
            18,
            "Invalid cross-device link"
        ),
        new(19, "The media is write protected.", 30, 30, "Read-only file system"),
        new(32, null, 11, 35, null),
        new(
            33,
            "The process cannot access the file because another process has locked a portion of the file.",
            37,
            77,
            "No locks available"
        ),
        new(80, null, 17, 17, null),
        new(183, null, 17, 17, null),
        new(112, "There is not enough space on the disk.", 28, 28, "No space left on device"),
        new(
            123,
            "The filename, directory name, or volume label syntax is incorrect.",
            84,
            92,
            "Invalid or incomplete multibyte or wide character"
        ),
        new(145, "The directory is not empty.", 39, 66, "Directory not empty"),
        new(158, "The segment is already unlocked.", 19, 19, "No such device"),
        new(
            1117,
            "The request could not be performed because of an I/O device error.",
            5,
            5,
            "Input/output error"
        ),
        new(
            1224,
            "The requested operation cannot be performed on a file with a user-mapped section open.",
            26,
            26,
            "Text file busy"
        ),
        new(
            1921,
            "The name of the file cannot be resolved by the system.",
            40,
            62,
            "Too many levels of symbolic links"
        ),
    ];

    public static Exception Translate(Exception original, string? path)
    {
        var rules = Router.Active?.Volume.Rules;
        if (rules is null || rules == Rules.Host || original.GetType() != typeof(IOException))
        {
            return original;
        }

        if (Array.Find(Table, row => row.CodeFor(Rules.Host) == original.HResult) is not { } found)
        {
            return original;
        }

        var message = rules == Rules.Windows ? found.WindowsMessage : found.UnixMessage;
        if (message is not null && !string.IsNullOrEmpty(path))
        {
            message = $"{message} : '{path}'";
        }

        return new IOException(message ?? original.Message, found.CodeFor(rules));
    }

    private sealed record Row(
        int Windows,
        string? WindowsMessage,
        int Linux,
        int MacOS,
        string? UnixMessage
    )
    {
        public int CodeFor(Rules rules) =>
            rules == Rules.Windows ? Win32 | Windows
            : rules == Rules.MacOS ? MacOS
            : Linux;
    }
}
