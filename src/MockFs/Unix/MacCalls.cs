using MockFs.Routing;
using MockFs.Storage;
using MockFs.UnixApi;

namespace MockFs.Unix;

/// <summary>What only macOS imports. See <see cref="UnixEdge"/>.</summary>
internal static unsafe class MacCalls
{
    /// <summary>Declines as a clone across volumes does, so that .NET copies through handles.</summary>
    public static int? CloneFile(ref byte* oldName, ref byte* newName, int flags)
    {
        using var from = new MockPath(ref oldName, Intent.Read, default);
        using var to = new MockPath(ref newName, Intent.Change, default);
        return from.Volume is null && to.Volume is null ? null : Errno.Fail(Pal.EXDEV);
    }

    /// <summary>.NET sets one attribute this way: the creation time, of a link itself.</summary>
    public static int? SetAttrList(
        ref byte* name,
        void* list,
        TimeSpec* time,
        nint size,
        nuint options
    ) => MetadataCalls.Set(ref name, Follow.IfSlash, new() { CreationTime = time->Ticks });

    public static int? FSetAttrList(
        ref int fd,
        void* list,
        TimeSpec* time,
        nint size,
        nuint options
    )
    {
        nint handle = fd;
        var result = MetadataCalls.Set(ref handle, new() { CreationTime = time->Ticks });
        fd = (int)handle;
        return result;
    }
}
