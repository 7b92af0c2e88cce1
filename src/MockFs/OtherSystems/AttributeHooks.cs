using System.Reflection;
using Microsoft.Win32.SafeHandles;
using MockFs.Routing;
using MockFs.Storage;
using MockFs.Unix;
using MockFs.UnixApi;

namespace MockFs.OtherSystems;

/// <summary>
/// Lets .NET on Unix show and set the attributes of another system: all of Windows', or macOS's <c>Hidden</c>. The hooks are on
/// its <c>FileStatus</c>, and <c>____fileCache</c> is that one's copy of the last <c>stat</c>. See <see cref="PathHooks"/>.
/// </summary>
internal static class AttributeHooks
{
    private const FileAttributes Missing = (FileAttributes)(-1);

    /// <summary>The attributes that .NET does not refuse to set.</summary>
    private const FileAttributes Known = (FileAttributes)0x2_FFF7;

    public static void GetAttributes(ref FileStatus ____fileCache, ref FileAttributes __result) =>
        __result = __result == Missing ? Missing : ____fileCache.Correct(__result);

    public static bool IsFileSystemEntryHidden(
        ReadOnlySpan<char> __0,
        ReadOnlySpan<char> __1,
        ref bool __result
    )
    {
        if (Router.Active?.Volume is not { Traits.CanHide: true } volume)
        {
            return true;
        }

        lock (volume.Gate)
        {
            if (volume.Find(__0, Follow.Never, out var entry, asOwner: true) != Error.None)
            {
                return true;
            }

            var isHiddenByName = !volume.Traits.HasAttributes && __1 is ['.', ..];
            __result =
                isHiddenByName || entry.Node.Metadata.Attributes.HasFlag(FileAttributes.Hidden);
            return false;
        }
    }

    public static bool SetAttributes(
        SafeFileHandle? __0,
        string? __1,
        FileAttributes __2,
        bool __3,
        ref int ____state
    )
    {
        if ((__2 & ~Known) != 0)
        {
            return true;
        }

        if (TrySet(__0, __1, __2) is not { } error)
        {
            return true;
        }

        // .NET's number for a status that has to be read again.
        ____state = 0;
        if (error != Error.None)
        {
            throw ExceptionFor(error, __1, isDirectory: __3);
        }

        return false;
    }

    /// <summary>Null leaves it to .NET, which knows how to report a missing file, and how to set a mode.</summary>
    private static Error? TrySet(SafeFileHandle? handle, string? path, FileAttributes attributes)
    {
        if (handle is not null)
        {
            return
                Handles.Find(handle.DangerousGetHandle())
                    is OpenFile { Volume.Traits.CanHide: true } file
                ? file.Volume.SetMetadata(file, ChangeTo(attributes, file.Volume))
                : null;
        }

        if (Router.Active is not { Volume: { Traits.CanHide: true } volume } mount)
        {
            return null;
        }

        using var route = mount.RouteIfOwn(path, Intent.Alter);
        var isInMock = route.Mount is not null && volume.KindAt(path) is not null;
        var follow = volume.Traits.HasAttributes ? Follow.Never : Follow.Always;
        return isInMock ? volume.SetMetadata(path, follow, ChangeTo(attributes, volume)) : null;
    }

    private static MetadataChange ChangeTo(FileAttributes attributes, Volume volume)
    {
        var kept = volume.Traits.HasAttributes
            ? Metadata.Settable
            : FileAttributes.Hidden | FileAttributes.ReadOnly;
        return new() { Attributes = attributes & kept };
    }

    /// <summary>The exception that .NET would throw if the system gave it this error.</summary>
    private static Exception ExceptionFor(Error error, string? path, bool isDirectory)
    {
        const BindingFlags Any =
            BindingFlags.Static | BindingFlags.Instance | BindingFlags.NonPublic;
        var interop = typeof(File).Assembly.GetType("Interop")!;
        var number = Native.ToPlatformError(Errno.ToPal(error));
        var info = Activator.CreateInstance(
            interop.GetNestedType("ErrorInfo", Any)!,
            Any,
            null,
            [number],
            null
        );
        return (Exception)
            interop
                .GetMethod("GetExceptionForIoErrno", Any)!
                .Invoke(null, [info, path, isDirectory])!;
    }
}
