using System.Buffers;
using System.Text;
using System.Text.Unicode;
using MockFs.Storage;

namespace MockFs.Routing;

/// <summary>
/// The two System.IO calls that are answered whole. For a small file, most of the time of <see cref="File.ReadAllText(string)"/>
/// and <see cref="File.WriteAllText(string, string)"/> goes to a handle, a stream and buffers. These make the same operations on the
/// volume without them. They give up at any error, so that .NET meets it again and reports it, and are skipped while a mock
/// records, injects failures or has lent a folder.
/// </summary>
internal static class Shortcuts
{
    // .NET would read this much in one call too, so a watcher hears the same.
    private const int LongestFile = 4096;

    private static readonly OpenRequest ForReading = new(
        Access.Read,
        OpenOptions.RefuseDirectory,
        Share: Access.Read
    )
    {
        Lock = FileLock.Shared,
    };
    private static readonly OpenRequest ForWriting = new(
        Access.Write,
        OpenOptions.Create | OpenOptions.TruncateLater | OpenOptions.RefuseDirectory,
        Share: Access.Read
    )
    {
        Lock = FileLock.Shared,
    };

    public static string? ReadAllText(string? path)
    {
        using var route = RouteOf(ref path, Intent.Read);
        if (route.Mount is not { } mount)
        {
            return null;
        }

        Span<byte> buffer = stackalloc byte[LongestFile];
        return TryRead(mount, path!, buffer, out var length) ? Decode(buffer[..length]) : null;
    }

    /// <summary>Makes the calls of .NET on Unix.</summary>
    public static bool TryWriteAllText(string? path, string? text)
    {
        if (text is not { Length: > 0 and <= LongestFile })
        {
            return false;
        }

        using var route = RouteOf(ref path, Intent.Write);
        if (route.Mount is not { } mount)
        {
            return false;
        }

        var volume = mount.Volume;
        if (volume.Rules != Rules.Host || volume.MayRunOutOfSpace(LongestFile))
        {
            return false;
        }

        Span<byte> buffer = stackalloc byte[LongestFile];
        var encoding = Utf8.FromUtf16(
            text,
            buffer,
            out _,
            out var length,
            replaceInvalidSequences: false
        );
        if (
            encoding != OperationStatus.Done
            || mount.Open(path, ForWriting, out var file) != Error.None
        )
        {
            return false;
        }

        try
        {
            return volume.SetLength(file, 0) == Error.None
                && volume.Write(file, 0, buffer[..length], out var written) == Error.None
                && written == length;
        }
        finally
        {
            Handles.Close(file);
        }
    }

    /// <summary>Makes the path full, and routes it. The route has no mount if the shortcut does not apply.</summary>
    private static Route RouteOf(ref string? path, Intent intent)
    {
        if (Router.Active is not { Volume.Observer: null, Loans: null } mount)
        {
            return default;
        }

        var isInvalid = string.IsNullOrWhiteSpace(path) || path.Contains('\0');
        if (isInvalid || (intent == Intent.Read && mount.Overlay?.MayKnow(path) == false))
        {
            return default;
        }

        // Windows' prefixes and devices are for its native edge to understand.
        path = Path.GetFullPath(path!);
        var isSpecial =
            path is ['\\', ..]
            || (mount.Volume.Rules == Rules.Windows && WindowsSyntax.IsNullDevice(path));
        return isSpecial ? default : mount.RouteIfOwn(path, intent);
    }

    private static bool TryRead(Mount mount, string path, Span<byte> buffer, out int length)
    {
        length = 0;
        var volume = mount.Volume;
        lock (volume.Gate)
        {
            if (
                !IsPlainSmallFile(mount, path)
                || volume.Open(path, ForReading, out var file) != Error.None
            )
            {
                return false;
            }

            try
            {
                // A lazy file may have grown since its length was taken.
                return volume.Read(file, 0, buffer, out length) == Error.None
                    && length < buffer.Length;
            }
            finally
            {
                volume.Close(file);
            }
        }
    }

    /// <summary>A computed file would run the test's code under the volume's lock, and the copy of a real one has a real lock to take.</summary>
    private static bool IsPlainSmallFile(Mount mount, string path) =>
        mount.Volume.Find(path, Follow.Always, out var entry) == Error.None
        && entry.Node is FileNode { Generator: null, Length: < LongestFile }
        && mount.Overlay?.MayBeLockedOnDisk(entry) != true;

    /// <summary>Whatever may start with a byte-order mark is left to a reader.</summary>
    private static string Decode(ReadOnlySpan<byte> bytes) =>
        bytes is [0 or 0xEF or 0xFE or 0xFF, ..]
            ? new StreamReader(new MemoryStream(bytes.ToArray())).ReadToEnd()
            : Encoding.UTF8.GetString(bytes);
}
