using MockFs.Routing;
using MockFs.Storage;
using MockFs.WindowsApi;

namespace MockFs.Windows;

/// <summary>Reading and setting attributes, times and lengths. A path names a link itself. See <see cref="WindowsEdge"/>.</summary>
internal static unsafe class MetadataCalls
{
    public static int? GetFileAttributesExW(ref char* name, int level, AttributeData* data)
    {
        using var path = new MockPath(ref name, Intent.Read, Reach.LinkItself);
        if (path.Volume is not { } volume)
        {
            return null;
        }

        var error = volume.Stat(path.Text, Follow.Never, out var info);
        if (error == Error.None)
        {
            *data = Attributes.DataOf(info);
        }

        return LastError.ResultForFile(error);
    }

    public static int? SetFileAttributesW(ref char* name, FileAttributes wanted) =>
        Change(ref name, current => Attributes.After(current, wanted));

    /// <summary>Only the attribute changes. The user who encrypted a file would read it as before anyway.</summary>
    public static int? EncryptFileW(ref char* name) =>
        Change(ref name, current => current | FileAttributes.Encrypted);

    public static int? DecryptFileW(ref char* name, int reserved) =>
        Change(ref name, current => current & ~FileAttributes.Encrypted);

    public static int? GetFileInformationByHandle(ref nint handle, HandleInformation* information)
    {
        using var use = new HandleUse(ref handle);

        if (FileHandle.Find(handle) is not { } file)
        {
            return null;
        }

        if (!Handles.MayRead(file.File))
        {
            return LastError.Result(Win32Error.IODevice);
        }

        var info = file.Volume.Stat(file.File);
        var data = Attributes.DataOf(info);
        *information = new(
            data.Attributes,
            data.CreationTime,
            data.AccessTime,
            data.WriteTime,
            DriveCalls.VolumeNumber + (uint)info.Drive,
            data.LengthHigh,
            data.LengthLow,
            info.Links,
            (uint)(info.Id >> 32),
            (uint)info.Id
        );
        return LastError.Result(Win32Error.Success);
    }

    public static int? GetFileInformationByHandleEx(
        ref nint handle,
        InformationClass kind,
        StandardInformation* information,
        int size
    )
    {
        using var use = new HandleUse(ref handle);

        if (FileHandle.Find(handle) is not { } file)
        {
            return null;
        }

        if (kind != InformationClass.Standard)
        {
            return LastError.Result(Win32Error.InvalidParameter);
        }

        if (!Handles.MayRead(file.File))
        {
            return LastError.Result(Win32Error.IODevice);
        }

        var info = file.Volume.Stat(file.File);
        *information = new(
            info.Length,
            info.Length,
            info.Links,
            Convert.ToByte(file.File.Entry.IsDeletePending),
            Convert.ToByte(info.Kind == EntryKind.Directory)
        );
        return LastError.Result(Win32Error.Success);
    }

    public static int? SetFileInformationByHandle(
        ref nint handle,
        InformationClass kind,
        void* information,
        int size
    )
    {
        using var use = new HandleUse(ref handle);
        if (FileHandle.Find(handle) is not { } file)
        {
            return null;
        }

        var error = kind switch
        {
            InformationClass.Basic when !file.MayWriteAttributes => Error.WrongAccess,
            InformationClass.Basic => SetBasic(file, *(BasicInformation*)information),
            InformationClass.Allocation => file.Volume.Allocate(file.File, *(long*)information),
            InformationClass.EndOfFile => SetLength(file, *(long*)information),
            _ => Error.InvalidArgument,
        };
        return LastError.Result(error);
    }

    private static Error SetLength(FileHandle file, long length)
    {
        lock (file.Volume.Gate)
        {
            var writeTime = file.File.Node.Metadata.WriteTime;
            var error = file.Volume.SetLength(file.File, length);
            file.RestoreWriteTime(writeTime);
            return error;
        }
    }

    private static Error SetBasic(FileHandle file, BasicInformation wanted)
    {
        lock (file.Volume.Gate)
        {
            var error = file.Volume.SetMetadata(
                file.File,
                new()
                {
                    Attributes =
                        wanted.Attributes == 0
                            ? null
                            : Attributes.After(file.File.Node.Info.Attributes, wanted.Attributes),
                    CreationTime = Attributes.ToTicks(wanted.CreationTime),
                    AccessTime = Attributes.ToTicks(wanted.AccessTime),
                    WriteTime = Attributes.ToTicks(wanted.WriteTime),
                }
            );
            file.KeepsWriteTime |= error == Error.None && wanted.WriteTime > 0;
            return error;
        }
    }

    private static int? Change(ref char* name, Func<FileAttributes, FileAttributes> change)
    {
        using var path = new MockPath(ref name, Intent.Change);
        if (path.Volume is not { } volume)
        {
            return null;
        }

        Error error;
        lock (volume.Gate)
        {
            var exists = volume.Find(path.Text, Follow.Never, out var entry) == Error.None;
            var attributes = change(exists ? entry.Node.Info.Attributes : 0);
            error = attributes.HasFlag(FileAttributes.Directory | FileAttributes.Temporary)
                ? Error.InvalidArgument
                : volume.SetMetadata(path.Text, Follow.Never, new() { Attributes = attributes });
        }

        return LastError.ResultForFile(error);
    }
}
