using System.Runtime.InteropServices;
using System.Text;

namespace MockFs.Routing;

/// <summary>Holds the path that a real call is given in place of its own, from when the stand-in returns until that call is made.</summary>
internal static class PathBuffers
{
    /// <summary>No call takes more than three paths.</summary>
    private const int Count = 4;

    [ThreadStatic]
    private static byte[]?[]? buffers;

    [ThreadStatic]
    private static int next;

    /// <summary>The address of the path, with a zero at its end.</summary>
    public static nint Hold(string path, Encoding encoding)
    {
        path += '\0';
        next = (next + 1) % Count;
        buffers ??= new byte[Count][];
        ref var buffer = ref buffers[next];
        var length = encoding.GetByteCount(path);
        if (buffer is null || buffer.Length < length)
        {
            buffer = GC.AllocateArray<byte>(length * 2, pinned: true);
        }

        encoding.GetBytes(path, buffer);
        return Marshal.UnsafeAddrOfPinnedArrayElement(buffer, 0);
    }
}
