using System.Text;
using MockFs.Storage;

namespace MockFs.OnDisk;

/// <summary>The single files that MockFs writes for its own ends.</summary>
internal static class OwnFiles
{
    /// <summary>Makes a folder and its parents, unless they are there, and returns its full path.</summary>
    public static string MakeFolders(string path) =>
        RealDisk.Run(() => Directory.CreateDirectory(path).FullName);

    /// <summary>Copies a stream to a file in a fresh temp folder, and returns that file's path.</summary>
    public static string SaveInTemp(Stream source, string folderPrefix, string name)
    {
        var folder = RealDisk.Run(() => Directory.CreateTempSubdirectory(folderPrefix).FullName);
        using var copy = RealDisk.Run(() => File.Open(Path.Join(folder, name), FileMode.CreateNew));
        source.CopyTo(copy);
        return copy.Name;
    }

    /// <summary>Copies a stream to a new file, which lasts for as long as it is being used. Call it on the <see cref="RealDisk"/>.</summary>
    public static void UseOnce(Stream source, string path, Action use)
    {
        var file = new FileStream(path, FileMode.CreateNew, FileAccess.Write);
        try
        {
            using (file)
            {
                source.CopyTo(file);
            }

            use();
        }
        finally
        {
            File.Delete(path);
        }
    }

    /// <summary>Makes and removes a folder and a file of one name, so that any watcher of a folder hears something. Returns that name.</summary>
    public static string? Flash(string folder)
    {
        var marker = Staging.ScratchIn(folder);
        var failure = Disk.Try(() =>
        {
            NewEntries.CreateFolder(marker);
            Directory.Delete(marker);
            UseOnce(new MemoryStream([0]), marker, () =>
                File.SetAttributes(marker, FileAttributes.Temporary)
            );
        });
        return failure is null ? Path.GetFileName(marker) : null;
    }

    /// <summary>Rewrites a text file that the user has named, and that other processes may rewrite at the same moment.</summary>
    /// <param name="path">The file.</param>
    /// <param name="change">Is given the text and its write time, and returns the new text.</param>
    public static void Rewrite(string path, Func<string, DateTime, string> change) =>
        RealDisk.Run(() =>
        {
            MakeFolders(Path.GetDirectoryName(path)!);
            var patience = new Patience();
            while (!TryRewrite(path, change))
            {
                if (patience.IsOver)
                {
                    throw new IOException($"Another process has held it for {patience}.");
                }

                Thread.Sleep(1);
            }
        });

    /// <summary>False if another process is at it.</summary>
    private static bool TryRewrite(string path, Func<string, DateTime, string> change)
    {
        const int SharingViolation = unchecked((int)0x8007_0020);
        FileStream file;
        try
        {
            file = new(path, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None, 0);
        }
        catch (IOException exception) when (exception.HResult == SharingViolation)
        {
            return false;
        }

        using (file)
        {
            // On Windows the open file is its own lock. Elsewhere the library's own files take none.
            IDisposable? held = null;
            if (!OperatingSystem.IsWindows() && !Disk.Host.TryLock(path, true, out held))
            {
                return false;
            }

            using (held)
            {
                var old = file.CanSeek ? new StreamReader(file).ReadToEnd() : "";
                var text = change(old, File.GetLastWriteTimeUtc(file.SafeFileHandle));
                if (old.Length > 0)
                {
                    file.SetLength(0);
                }

                file.Write(Encoding.UTF8.GetBytes(text));
                return true;
            }
        }
    }
}
