namespace MockFs.OnDisk;

/// <summary>
/// Gets past the modes and attributes that a test or a child has left on a run's own entries, as their owner may. Disposing it
/// shuts those again that are still there.
/// </summary>
internal sealed class OpenedModes : IDisposable
{
    private readonly List<(string Path, DiskEntry Before)> opened = [];
    private readonly Dictionary<Identity, UnixFileMode> modesNow = [];

    public void OpenToRead(string path, DiskEntry real)
    {
        if (!OperatingSystem.IsWindows())
        {
            Open(path, real, UnixFileMode.UserRead);
        }
    }

    public void OpenToWrite(string path, DiskEntry real) =>
        Open(path, real, UnixFileMode.UserRead | UnixFileMode.UserWrite);

    public void Dispose()
    {
        foreach (var (path, before) in Enumerable.Reverse(opened))
        {
            // The path may lead to another entry by now, or a child may have set a mode of its own.
            if (Disk.Host.Look(path) is not { } now || now.Identity != before.Identity)
            {
                continue;
            }

            if (OperatingSystem.IsWindows())
            {
                Set(path, now.Metadata.Attributes!.Value | FileAttributes.ReadOnly);
            }
            else if (now.Metadata.Mode == modesNow[before.Identity])
            {
                Set(path, before.Metadata.Mode!.Value);
            }
        }
    }

    private static void Set(string path, FileAttributes attributes) =>
        Disk.Try(() => File.SetAttributes(path, attributes));

    private static void Set(string path, UnixFileMode mode) =>
        Disk.Try(() =>
        {
            if (!OperatingSystem.IsWindows())
            {
                File.SetUnixFileMode(path, mode);
            }
        });

    /// <summary>If that fails, so does the call that needed it, with the disk's own error.</summary>
    private void Open(string path, DiskEntry real, UnixFileMode bits)
    {
        var isOpened = modesNow.TryGetValue(real.Identity, out var mode);
        mode = isOpened ? mode : real.Metadata.Mode ?? 0;
        var wanted = mode | bits | (real.IsDirectory ? UnixFileMode.UserExecute : 0);
        var isShut = OperatingSystem.IsWindows() ? real.IsReadOnly && !isOpened : wanted != mode;
        if (!isShut || real.LinkTarget is not null)
        {
            return;
        }

        if (Disk.Host.Look(path)?.Identity != real.Identity)
        {
            return;
        }

        if (!isOpened)
        {
            opened.Add((path, real));
        }

        modesNow[real.Identity] = wanted;
        if (OperatingSystem.IsWindows())
        {
            Set(path, real.Metadata.Attributes!.Value & ~FileAttributes.ReadOnly);
        }
        else
        {
            Set(path, wanted);
        }
    }
}
