using System.Runtime.InteropServices;
using MockFs.Routing;
using MockFs.Storage;
using MockFs.UnixApi;

namespace MockFs.Unix;

/// <summary>
/// A short cut for the commonest reads under the suite's overlay, which costs no more than the real
/// call. Each method makes that call first, and keeps its answer if memory cannot have another. It
/// returns null if the path must be routed after all.
/// </summary>
internal static unsafe class UntouchedFiles
{
    private static readonly int NoEntry = Native.ToPlatformError(Pal.ENOENT);

    /// <summary>Set during <see cref="File.Replace(string, string, string)"/>, the one caller that tells a missing folder from a file in its place.</summary>
    [field: ThreadStatic]
    public static bool NeedsExactMiss { get; set; }

    /// <summary>For both <c>stat</c> and <c>lstat</c>, which differ only for a link.</summary>
    public static int? Stat(byte* name, FileStatus* status)
    {
        if (Router.Active?.Overlay is not { } overlay || *name != '/')
        {
            return null;
        }

        var path = MockPath.Decode(name, stackalloc char[MockPath.BufferSize]);
        if (overlay.MayKnow(path))
        {
            return null;
        }

        if (Native.LStat(name, status) == 0)
        {
            return status->Kind == EntryKind.Symlink || overlay.Knows(status->Inode) ? null : 0;
        }

        // If memory has a file where the path needs a folder, the answer must be ENOTDIR.
        var isMissing =
            Marshal.GetLastSystemError() == NoEntry
            && !NeedsExactMiss
            && !overlay.MayLeadElsewhere(path);
        return isMissing ? Errno.Fail(Pal.ENOENT) : null;
    }

    public static nint? Open(byte* name, OpenFlags flags, in OpenRequest request)
    {
        if (Router.Active?.Overlay is not { } overlay || *name != '/')
        {
            return null;
        }

        var path = Marshal.PtrToStringUTF8((nint)name)!;
        if (overlay.MayKnow(path))
        {
            return null;
        }

        var fd = Native.Open(name, flags | OpenFlags.NoFollow, 0);
        return fd >= 0 && TryKeep(new(overlay, fd, path, request)) ? fd : null;
    }

    /// <summary>Closes the handle and returns false if a test has just changed its file.</summary>
    public static bool TryKeep(RealHandle handle)
    {
        var isKept = handle.Overlay.TryTrack(handle);
        if (!isKept)
        {
            _ = Native.Close(handle.Value);
        }

        return isKept;
    }
}
