using System.IO.Enumeration;
using System.Runtime.InteropServices;
using MockFs.Storage;
using MockFs.WindowsApi;

namespace MockFs.OnDisk;

/// <summary>The <see cref="Disk"/> of Windows.</summary>
internal sealed unsafe class WindowsDisk : Disk
{
    public override DiskEntry? Look(string path, out bool isUnknown)
    {
        var handle = Open(path, Rights.ReadAttributes, SharesAll, out var error);
        isUnknown = error is Win32Error.AccessDenied or Win32Error.SharingViolation;
        if (error != Win32Error.Success)
        {
            return null;
        }

        var entry = Look(handle);
        _ = Native.CloseHandle(handle);
        var mayBeLink = entry?.Metadata.Attributes?.HasFlag(FileAttributes.ReparsePoint) == true;
        if (!mayBeLink || ReadLink(path) is not { } target)
        {
            return entry;
        }

        return entry! with
        {
            Id = entry.Id with { Kind = EntryKind.Symlink },
            LinkTarget = target,
            IsDirectoryLink = entry.IsDirectory,
        };
    }

    public override DiskEntry? Look(nint handle)
    {
        HandleInformation file;
        BasicInformation basic;
        if (
            Native.GetFileInformationByHandle(handle, &file) == 0
            || Native.GetFileInformationByHandleEx(
                handle,
                InformationClass.Basic,
                &basic,
                sizeof(BasicInformation)
            ) == 0
        )
        {
            return null;
        }

        var isDirectory = file.Attributes.HasFlag(FileAttributes.Directory);
        var id = new FileId(
            file.VolumeNumber,
            ((long)file.IdHigh << 32) | file.IdLow,
            isDirectory ? EntryKind.Directory : EntryKind.File
        );
        var metadata = new MetadataChange
        {
            Attributes = file.Attributes,
            CreationTime = Attributes.ToTicks(file.CreationTime),
            WriteTime = Attributes.ToTicks(file.WriteTime),
            AccessTime = Attributes.ToTicks(file.AccessTime),
        };
        var length = isDirectory ? 0 : ((long)file.LengthHigh << 32) | file.LengthLow;
        return new(id, length, Attributes.ToTicks(basic.ChangeTime) ?? 0, metadata)
        {
            Birth = metadata.CreationTime ?? 0,
            Links = file.Links,
        };
    }

    public override long PositionOf(nint handle) =>
        Native.SetFilePointerEx(handle, 0, out var position, SeekOrigin.Current) != 0
            ? position
            : 0;

    public override bool TryLock(string path, bool isExclusive, out IDisposable? held)
    {
        var share = isExclusive ? FileShare.None : SharesAll;
        var handle = Open(path, Rights.GenericRead, share, out var error);
        held = error == Win32Error.Success ? new HeldLock(handle) : null;
        return error != Win32Error.SharingViolation;
    }

    public override bool HasWriter(string path) =>
        !IsInUse(path, Rights.Delete, SharesAll)
        && IsInUse(path, Rights.GenericRead, FileShare.Read | FileShare.Delete);

    protected override List<(string Name, NodeInfo Info)> Read(string directory) =>
        [
            .. new FileSystemEnumerable<Listed>(directory, Describe, Everything).Select(entry =>
                (entry.Name, entry.Info)
            ),
        ];

    private static Listed Describe(ref FileSystemEntry entry)
    {
        var isLink =
            entry.Attributes.HasFlag(FileAttributes.ReparsePoint)
            && ReadLink(entry.ToFullPath()) is not null;
        var plainKind = entry.IsDirectory ? EntryKind.Directory : EntryKind.File;
        var kind = isLink ? EntryKind.Symlink : plainKind;
        var metadata = new MetadataChange
        {
            Attributes = entry.Attributes,
            CreationTime = entry.CreationTimeUtc.UtcTicks,
            WriteTime = entry.LastWriteTimeUtc.UtcTicks,
            AccessTime = entry.LastAccessTimeUtc.UtcTicks,
        };
        var real = new DiskEntry(new(0, 0, kind), entry.Length, metadata.WriteTime.Value, metadata)
        {
            IsDirectoryLink = isLink && entry.IsDirectory,
        };
        return new(entry.FileName.ToString(), real.ToInfo());
    }

    private static bool IsInUse(string path, Rights rights, FileShare share)
    {
        var handle = Open(path, rights, share, out var error);
        if (error == Win32Error.Success)
        {
            _ = Native.CloseHandle(handle);
        }

        return error == Win32Error.SharingViolation;
    }

    private static nint Open(string path, Rights rights, FileShare share, out Win32Error error)
    {
        var handle = Native.CreateFileW(
            Native.LongPath(path),
            rights,
            share,
            0,
            FileMode.Open,
            OpenFlags.BackupSemantics | OpenFlags.OpenReparsePoint,
            0
        );
        error =
            handle == Native.InvalidHandle
                ? (Win32Error)Marshal.GetLastSystemError()
                : Win32Error.Success;
        return handle;
    }

    /// <summary>Null for a reparse point that is no link, such as a cloud file or a mounted volume.</summary>
    private static string? ReadLink(string path)
    {
        try
        {
            var target = RealDisk.Run(() => new FileInfo(path).LinkTarget);
            return target?.Contains("Volume{", StringComparison.Ordinal) == false ? target : null;
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }

    /// <summary>A class, since an enumerator of a new value type would have to be patched first.</summary>
    private sealed record Listed(string Name, NodeInfo Info);

    private sealed class HeldLock(nint handle) : IDisposable
    {
        public void Dispose() => _ = Native.CloseHandle(handle);
    }
}
