namespace MockFs.Tests.Support;

/// <summary>A fresh, uniquely named folder on the real disk, which is the only kind of place where a test may write.</summary>
internal sealed class RealFolder : IDisposable
{
    public RealFolder() =>
        Path = Mock.Bypass(() => Directory.CreateTempSubdirectory("mockfs-real-").FullName);

    public string Path { get; }

    public string this[string relativePath] => System.IO.Path.GetFullPath(relativePath, Path);

    /// <summary>Writes a real file and its parents, and returns its path.</summary>
    public string Write(string relativePath, string text) =>
        Mock.Bypass(() =>
        {
            Directory.CreateDirectory(System.IO.Path.GetDirectoryName(this[relativePath]));
            File.WriteAllText(this[relativePath], text);
            return this[relativePath];
        });

    public string Read(string relativePath) =>
        Mock.Bypass(() => File.ReadAllText(this[relativePath]));

    public bool Has(string relativePath) =>
        Mock.Bypass(() => System.IO.Path.Exists(this[relativePath]));

    public void Dispose() =>
        Mock.Bypass(() =>
        {
            // A test may have left something shut or read-only. Links are not followed.
            var pending = new Stack<FileSystemInfo>([new DirectoryInfo(Path)]);
            while (pending.TryPop(out var item))
            {
                if (item.LinkTarget is not null)
                {
                    continue;
                }

                if (OperatingSystem.IsWindows())
                {
                    item.Attributes = FileAttributes.Normal;
                }
                else if (item is DirectoryInfo)
                {
                    item.UnixFileMode =
                        UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute;
                }

                foreach (var child in (item as DirectoryInfo)?.GetFileSystemInfos() ?? [])
                {
                    pending.Push(child);
                }
            }

            Directory.Delete(Path, recursive: true);
        });
}
