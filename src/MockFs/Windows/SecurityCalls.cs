using System.Security.AccessControl;
using MockFs.Routing;
using MockFs.Storage;
using MockFs.WindowsApi;

namespace MockFs.Windows;

/// <summary>Reading and setting a file's <see cref="AccessControl"/>. Each call returns its error code. See <see cref="WindowsEdge"/>.</summary>
internal static unsafe class SecurityCalls
{
    private const int FileObject = 1;

    /// <summary>.NET reads only the whole descriptor, and not the pointers to its parts.</summary>
    public static int? GetNamedSecurityInfoW(
        ref char* name,
        int type,
        SecurityInfos parts,
        nint owner,
        nint group,
        nint access,
        nint audit,
        nint* descriptor
    )
    {
        using var path = type == FileObject ? new MockPath(ref name, Intent.Read) : default;
        if (path.Volume is not { } volume)
        {
            return null;
        }

        var error = volume.Stat(path.Text, Follow.Never, out var info);
        return error == Error.None ? Give(info, parts, descriptor) : (int)LastError.ToWin32(error);
    }

    public static int? GetSecurityInfo(
        ref nint handle,
        int type,
        SecurityInfos parts,
        nint owner,
        nint group,
        nint access,
        nint audit,
        nint* descriptor
    )
    {
        using var use = new HandleUse(ref handle);
        return FileHandle.Find(handle) is { } file
            ? Give(file.Volume.Stat(file.File), parts, descriptor)
            : null;
    }

    public static int? SetNamedSecurityInfoW(
        ref char* name,
        int type,
        uint parts,
        nint owner,
        nint group,
        nint access,
        nint audit
    )
    {
        using var path = type == FileObject ? new MockPath(ref name, Intent.Change) : default;
        if (path.Volume is not { } volume || !OperatingSystem.IsWindows())
        {
            return null;
        }

        lock (volume.Gate)
        {
            var exists = volume.Find(path.Text, Follow.Never, out var entry) == Error.None;
            var stored = exists ? entry.Node.Metadata.AccessControl : null;
            var changed = AccessControl.Change(stored, parts, owner, group, access, audit);
            return (int)
                LastError.ToWin32(
                    volume.SetMetadata(path.Text, Follow.Never, new() { AccessControl = changed })
                );
        }
    }

    public static int? SetSecurityInfo(
        ref nint handle,
        int type,
        uint parts,
        nint owner,
        nint group,
        nint access,
        nint audit
    )
    {
        using var use = new HandleUse(ref handle);
        if (
            FileHandle.Find(handle) is not { Volume: var volume, File: var file }
            || !OperatingSystem.IsWindows()
        )
        {
            return null;
        }

        lock (volume.Gate)
        {
            var changed = AccessControl.Change(
                file.Node.Metadata.AccessControl,
                parts,
                owner,
                group,
                access,
                audit
            );
            return (int)
                LastError.ToWin32(volume.SetMetadata(file, new() { AccessControl = changed }));
        }
    }

    /// <summary>The descriptor that a call gives to what it makes, if any.</summary>
    internal static byte[]? DescriptorIn(SecurityAttributes* security) =>
        security is not null && security->Descriptor != 0 && OperatingSystem.IsWindows()
            ? AccessControl.Create(security->Descriptor)
            : null;

    private static int Give(in NodeInfo info, SecurityInfos parts, nint* descriptor)
    {
        *descriptor = OperatingSystem.IsWindows()
            ? AccessControl.Give(info.Metadata.AccessControl, parts)
            : 0;
        return (int)Win32Error.Success;
    }
}
