using MockFs.Routing;
using MockFs.UnixApi;

namespace MockFs.Unix;

/// <summary>
/// What System.IO.Pipes calls. A named pipe is a Unix socket on the real disk, and its server
/// deletes whatever has that path, when it starts and when it ends. See <see cref="UnixEdge"/>.
/// </summary>
internal static unsafe class PipeCalls
{
    private const string PipePrefix = "CoreFxPipe_";

    public static int? Unlink(ref byte* name)
    {
        var text = System.Runtime.InteropServices.Marshal.PtrToStringUTF8((nint)name)!;
        var isOnDisk = Native.LStat(text, out var status) == 0;

        // Such a socket is left over from a server that was killed, and every process may take it over.
        if (isOnDisk && status.IsSocket && HasPlainPipeName(text))
        {
            return null;
        }

        using var path = new MockPath(
            ref name,
            Intent.Remove,
            stackalloc char[MockPath.BufferSize]
        );
        if (path.Volume is not { } volume)
        {
            return null;
        }

        if (isOnDisk && path.Mount is not null)
        {
            Refusals.Refuse(
                text,
                $"MockFs refused to delete '{text}' from the real disk to make room for a named pipe, which only the disk can hold. "
                    + "Give the pipe another name, or make the path real with Mock.Bypass, Passthrough or a MockFsAllow item."
            );
            return Errno.Fail(Pal.EROFS);
        }

        return volume.KindAt(text) is null
            ? Errno.Fail(Pal.ENOENT)
            : Errno.Result(volume.Unlink(text));
    }

    /// <summary>Whether it is where .NET puts a pipe that was given a name and not a path.</summary>
    private static bool HasPlainPipeName(string path) =>
        Path.GetDirectoryName(path) == KnownFolders.Temp
        && Path.GetFileName(path).StartsWith(PipePrefix, StringComparison.Ordinal);
}
