using MockFs.Routing;
using MockFs.Storage;

namespace MockFs.Unix;

/// <summary>What only macOS imports. See <see cref="UnixEdge"/>.</summary>
internal static unsafe class MacCalls
{
    /// <summary>Declines as a clone across volumes does, so that .NET copies through handles.</summary>
    public static int? CloneFile(byte* source, byte* target, int flags) =>
        new MockPath(source, Intent.Read, default).Volume is null
        && new MockPath(target, Intent.Change, default).Volume is null
            ? null
            : Errno.Fail(Pal.EXDEV);

    /// <summary>.NET sets one attribute this way: the creation time, of a link itself.</summary>
    public static int? SetAttrList(
        byte* name,
        void* list,
        TimeSpec* time,
        nint size,
        nuint options
    ) => MetadataCalls.Set(name, Follow.IfSlash, new() { CreationTime = time->Ticks });

    public static int? FSetAttrList(int fd, void* list, TimeSpec* time, nint size, nuint options) =>
        MetadataCalls.Set(fd, new() { CreationTime = time->Ticks });
}
